#include "diagnose/rehearsal.h"

#include "board.h"
#include "diagnose/graft.h"
#include "observe/readings.h"

/* The others are sampled at just the analyser's rate, each at the phase that its seed gives. */
#define SEEDS_FOR_ONE_DRIFTING 4

struct tap {
    const struct engine *engine;
    struct sampler *sampler;
    unsigned number;
    bool shows_floating;
};

static bool is_interrupted(const struct wirewrap *board)
{
    return board->options.interrupt && *board->options.interrupt;
}

void rehearsal_run_to(struct wirewrap *board, picos end)
{
    struct engine *engine = board_engine(board);
    wirewrap_run(board, end - engine_now(engine));
    if (engine_now(engine) < end)
        wirewrap_start(board, NULL);
    while (engine_now(engine) < end && !is_interrupted(board))
        engine->ops->run(engine, MIN(end, engine_now(engine) + MILLISECONDS));
}

static void tap_changed(void *context, net_id net, level value)
{
    (void)net;
    const struct tap *tap = context;
    if (tap->shows_floating)
        value = value == LEVEL_Z ? LEVEL_1 : LEVEL_0;
    uint16_t word = samples_put(tap->sampler->word, tap->number, value);
    if (word != tap->sampler->word)
        sampler_advance(tap->sampler, engine_now(tap->engine));
    tap->sampler->word = word;
}

static void attach_view(struct engine *engine, const struct view *view, struct entry entry,
                        struct sampler *sampler)
{
    const struct fault *fault = entry.fault;
    bool is_locked = view->is_sampled && entry.seed % SEEDS_FOR_ONE_DRIFTING;
    *sampler = sampler_new(engine->pool, view->period * (is_locked ? 1 : DRIFT));
    for (unsigned index = 0; index < view->count; index++) {
        const struct channel *channel = &view->channels[index];
        struct tap *tap = POOL_NEW(engine->pool, struct tap, 1);
        *tap = (struct tap){engine, sampler, index, channel->shows_floating};
        level stuck = fault ? graft_probed_level(engine->design, fault, channel->pin) : LEVEL_Z;
        tap_changed(tap, channel->net,
                    stuck ? stuck : engine->ops->net_level(engine, channel->net));
        if (!stuck && !net_is_rail(channel->net))
            engine_watch(engine, channel->net, (struct watcher){tap_changed, tap});
    }
}

static void record_samples(struct wirewrap *board, const struct evidence *evidence,
                           struct entry entry, GByteArray *bytes)
{
    struct sampler *samplers = POOL_NEW(board->pool, struct sampler, evidence->count);
    for (unsigned view = 0; view < evidence->count; view++)
        attach_view(board->engine, &evidence->views[view], entry, &samplers[view]);
    rehearsal_run_to(board, entry.duration);
    for (unsigned view = 0; view < evidence->count; view++) {
        sampler_advance(&samplers[view], entry.duration);
        const GArray *runs = samplers[view].runs;
        uint32_t count = runs->len;
        g_byte_array_append(bytes, (const guint8 *)&count, sizeof count);
        g_byte_array_append(bytes, (const guint8 *)runs->data, count * (guint)sizeof(struct run));
    }
}

static void record_readings(struct wirewrap *board, picos duration, GByteArray *bytes)
{
    guint count = board->design->nets->len;
    struct logic_probe **probes = POOL_NEW(board->pool, struct logic_probe *, count);
    picos from = duration - duration / 4;
    rehearsal_run_to(board, from);
    for (net_id net = 0; net < count; net++)
        probes[net] = readings_attach(board->engine, net, from);
    rehearsal_run_to(board, duration);
    struct net_reading *kept = POOL_NEW(board->pool, struct net_reading, count);
    for (net_id net = 0; net < count; net++) {
        struct reading reading = readings_take(probes[net]);
        double time = (double)MAX(reading.to - reading.from, 1);
        double pulses = (double)MIN(reading.rises, reading.falls);
        /* Bursts would give a counter's cycles too high a rate. */
        bool is_steady = reading.hertz > 0 && reading.longest_period < 2 * reading.shortest_period;
        kept[net].hertz = (float)(is_steady ? reading.hertz : pulses * SECONDS / time);
        kept[net].is_high = (double)reading.time_at[LEVEL_0] < time / 2;
        kept[net].floats = (double)reading.time_at[LEVEL_Z] > time / 2;
    }
    g_byte_array_append(bytes, (const guint8 *)kept, count * (guint)sizeof *kept);
}

GByteArray *rehearse(struct wirewrap *board, const struct dictionary_plan *plan, struct entry entry)
{
    GByteArray *bytes =
        pool_keep(board->pool, g_byte_array_new(), (GDestroyNotify)g_byte_array_unref);
    struct engine *engine = board_engine(board);
    engine->reports->ignored = true;
    if (entry.fault)
        graft_apply(engine, entry.fault, plan->options.corner);
    wirewrap_start(board, plan->script);
    if (entry.kind == ENTRY_SAMPLES)
        record_samples(board, plan->evidence, entry, bytes);
    else
        record_readings(board, entry.duration, bytes);
    return bytes;
}
