#include "live/history.h"

#include "observe/dump.h"
#include "observe/probes.h"

#define FEWEST_CHANGES 1024
#define MOST_CHANGES ((size_t)1 << 21)

struct kept_change {
    picos time;
    net_id net;
    level value;
};

struct history_keeper {
    struct engine *engine;
    const GArray *probes;
    picos length, start;
    level *levels; /* by net, as of `start` */
    struct kept_change *ring;
    size_t first, count, capacity;
};

/* A dump watches an engine, so the changes are played to it as one. */
struct playback {
    struct engine engine;
    const level *levels;
    picos now;
};

static struct kept_change *change_at(const struct history_keeper *keeper, size_t index)
{
    return &keeper->ring[(keeper->first + index) & (keeper->capacity - 1)];
}

static void forget_up_to(struct history_keeper *keeper, picos time)
{
    keeper->start = MAX(keeper->start, time);
    for (; keeper->count && change_at(keeper, 0)->time <= time; keeper->first++, keeper->count--)
        keeper->levels[change_at(keeper, 0)->net] = change_at(keeper, 0)->value;
}

static void grow(struct history_keeper *keeper)
{
    size_t capacity = MAX(2 * keeper->capacity, FEWEST_CHANGES);
    struct kept_change *ring = g_new(struct kept_change, capacity);
    for (size_t index = 0; index < keeper->count; index++)
        ring[index] = *change_at(keeper, index);
    g_free(keeper->ring);
    keeper->ring = ring;
    keeper->first = 0;
    keeper->capacity = capacity;
}

static void net_changed(void *context, net_id net, level value)
{
    struct history_keeper *keeper = context;
    picos now = engine_now(keeper->engine);
    forget_up_to(keeper,
                 keeper->count == MOST_CHANGES ? change_at(keeper, 0)->time : now - keeper->length);
    if (keeper->count == keeper->capacity)
        grow(keeper);
    *change_at(keeper, keeper->count++) = (struct kept_change){now, net, value};
}

static void free_ring(void *object)
{
    g_free(((struct history_keeper *)object)->ring);
}

struct history_keeper *history_keep(struct engine *engine, const GArray *probes, picos length)
{
    struct pool *pool = engine->pool;
    guint nets = engine->design->nets->len;
    struct history_keeper *keeper = POOL_NEW(pool, struct history_keeper, 1);
    *keeper = (struct history_keeper){.engine = engine,
                                      .probes = probes,
                                      .length = length,
                                      .start = engine_now(engine),
                                      .levels = POOL_NEW(pool, level, nets)};
    bool *watched = POOL_NEW(pool, bool, nets);
    for (guint index = 0; index < probes->len; index++) {
        const GArray *bits = g_array_index(probes, struct probe, index).nets;
        for (guint bit = 0; bit < bits->len; bit++) {
            net_id net = g_array_index(bits, net_id, bit);
            keeper->levels[net] = engine->ops->net_level(engine, net);
            if (!watched[net])
                engine_watch(engine, net, (struct watcher){net_changed, keeper});
            watched[net] = true;
        }
    }
    return pool_keep(pool, keeper, free_ring);
}

static level first_level(const struct engine *engine, net_id net)
{
    const struct playback *playback = (const struct playback *)engine;
    return playback->levels[net];
}

static void set_watched(struct engine *engine, net_id net, bool watched)
{
    (void)engine;
    (void)net;
    (void)watched;
}

static void play(struct playback *playback, const struct kept_change *change)
{
    playback->now = change->time;
    engine_net_changed(&playback->engine, change->net, change->value);
}

bool history_dump(struct history_keeper *keeper, const char *path, picos *from,
                  struct problems *problems)
{
    static const struct engine_ops ops = {.net_level = first_level, .set_watched = set_watched};
    const struct design *design = keeper->engine->design;
    struct pool *pool = pool_new();
    forget_up_to(keeper, engine_now(keeper->engine) - keeper->length);
    struct playback playback = {.levels = keeper->levels, .now = keeper->start};
    engine_init(&playback.engine, &ops, design, pool);
    playback.engine.now = &playback.now;
    /* Only logic levels are kept. */
    playback.engine.voltages = POOL_NEW(pool, struct voltage *, design->nets->len);
    *from = keeper->start;

    struct dump *dump = dump_open(&playback.engine, path, keeper->probes, problems);
    for (size_t index = 0; dump && index < keeper->count; index++)
        play(&playback, change_at(keeper, index));
    playback.now = engine_now(keeper->engine);
    bool written = dump && dump_close(dump, problems);
    pool_free(pool);
    return written;
}
