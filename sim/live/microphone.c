#include "live/microphone.h"

#include <math.h>

#define SAMPLE ((double)SECONDS / MICROPHONE_RATE)
#define LOUDNESS 6000
/* A cone comes back to rest under a steady current, in some milliseconds. */
#define RETURN_PER_SAMPLE 0.005
#define MOST_SAMPLES (10 * MICROPHONE_RATE)

struct microphone {
    const struct engine *engine;
    bool is_high, was_taken;
    double rest;         /* the level that gives no sound */
    double summed_to;    /* a time */
    double filled, high; /* of the sample that is being made, as shares of it */
    GArray *samples;     /* int16_t */
};

static bool is_silent(const struct microphone *self)
{
    double mean = self->filled > 0 ? self->high / self->filled : self->is_high;
    return fabs(self->is_high - self->rest) * LOUDNESS < 1 &&
           fabs(mean - self->rest) * LOUDNESS < 1;
}

/* Each sample is the mean level over its time. */
static void catch_up(struct microphone *self)
{
    if (self->was_taken)
        g_array_set_size(self->samples, 0);
    self->was_taken = false;
    double now = (double)engine_now(self->engine);
    double left = (now - self->summed_to) / SAMPLE;
    self->summed_to = now;
    while (left > 0 && !is_silent(self)) {
        double part = fmin(left, 1 - self->filled);
        self->high += self->is_high ? part : 0;
        self->filled += part;
        if (part == left && self->filled < 1)
            break;
        left -= part;
        int16_t sample = (int16_t)lround((self->high - self->rest) * LOUDNESS);
        if (self->samples->len < MOST_SAMPLES)
            g_array_append_val(self->samples, sample);
        self->rest += (self->high - self->rest) * RETURN_PER_SAMPLE;
        self->filled = self->high = 0;
    }
}

static void net_changed(void *context, net_id net, level value)
{
    (void)net;
    struct microphone *self = context;
    catch_up(self);
    self->is_high = value == LEVEL_X ? self->is_high : value != LEVEL_0;
}

struct microphone *microphone_new(struct engine *engine, net_id net)
{
    struct microphone *self = POOL_NEW(engine->pool, struct microphone, 1);
    bool is_high = engine->ops->net_level(engine, net) != LEVEL_0;
    *self = (struct microphone){.engine = engine,
                                .is_high = is_high,
                                .rest = is_high,
                                .summed_to = (double)engine_now(engine),
                                .samples = pool_array(engine->pool, sizeof(int16_t))};
    engine_watch(engine, net, (struct watcher){net_changed, self});
    return self;
}

size_t microphone_take(struct microphone *self, picos longest, const int16_t **samples)
{
    catch_up(self);
    self->was_taken = is_silent(self) || self->samples->len * SAMPLE >= (double)longest;
    *samples = (const int16_t *)self->samples->data;
    return self->was_taken ? self->samples->len : 0;
}
