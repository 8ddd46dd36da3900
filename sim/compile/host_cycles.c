/* Skips cycles of a synchronous board: see pass_cycles.c.
 *
 * A skip starts just before a rise of the oscillator, after a whole cycle that nothing disturbed.
 * The stored bits take their last values at once, the oscillator waits, and ordinary events carry
 * those values through the gates meanwhile. One ordinary cycle follows before anything can look at
 * the board or change it, so that the timing checks know every edge that they could ask for.
 */
#include "compile/cycles.h"
#include "compile/host.h"
#include "kernel/queue.h"

/* A few cycles at each end of a skip are ordinary, so it should be long; but an interrupt waits. */
#define STRIDE_CYCLES 16384
#define LONGEST_REST_CYCLES 4096
/* The bits after a cycle that someone would see are not used, nor those before it. */
#define GENERATIONS 3

struct skipper {
    struct compiled *host;
    const struct cycles *cycles;
    struct chip_source *oscillator;
    picos period;     /* rounded up */
    int64_t least;    /* cycles in a skip */
    picos calm_until; /* from a rise before the last on, only the oscillator acts till then */
    picos resting_until;
    int64_t rest_cycles; /* after the next failure */

    bool watchers_known, is_blocked;
    GArray *seen_bits; /* uint32_t: those that a watched net is made from */
    uint32_t *bits[GENERATIONS], *kept;
    struct store **stores; /* by bit */
};

static const struct cycle_bit *bit_at(const struct skipper *self, guint index)
{
    return &g_array_index(self->cycles->bits, struct cycle_bit, index);
}

void skipper_notice(struct skipper *self, bool disturbed)
{
    if (!self)
        return;
    self->watchers_known = false;
    self->calm_until = disturbed ? 0 : self->calm_until;
}

static void mark_causes(const struct skipper *self, struct pin_ref driver, bool *seen_nets,
                        bool *seen_bits)
{
    const struct part *part = design_part(self->host->engine.design, driver.part);
    const struct output *output = part_output_at(part, driver.pin);
    for (pin_set rest = output_pins(part, output); rest; rest &= rest - 1)
        seen_nets[part->pins[__builtin_ctzll(rest)].net] = true;
    for (uint32_t rest = output_states(output); rest; rest &= rest - 1)
        seen_bits[self->cycles->first_bits[driver.part] + (unsigned)__builtin_ctz(rest)] = true;
}

/* A watched net may glitch in any cycle in which a bit that it is made from changes. */
static void study_watchers(struct skipper *self)
{
    const struct compiled *host = self->host;
    const struct cycles *cycles = self->cycles;
    bool *seen_nets = g_new0(bool, host->engine.design->nets->len);
    bool *seen_bits = g_new0(bool, cycles->bits->len);
    self->is_blocked = false;
    for (guint index = cycles->order->len; index-- > 0 && !self->is_blocked;) {
        net_id id = g_array_index(cycles->order, net_id, index);
        const struct net *net = design_net(host->engine.design, id);
        struct slot slot = host->plan->slots[id];
        bool seen = seen_nets[id] || host->hooks[slot.word].watched >> slot.bit & 1;
        self->is_blocked =
            engine_is_meddled_with(&host->engine, id) || (seen && role_is_clock(cycles->roles[id]));
        for (unsigned driver = 0; seen && !self->is_blocked && driver < net->driver_count; driver++)
            mark_causes(self, net->drivers[driver], seen_nets, seen_bits);
    }
    g_array_set_size(self->seen_bits, 0);
    for (uint32_t bit = 0; bit < cycles->bits->len; bit++)
        if (seen_bits[bit])
            g_array_append_val(self->seen_bits, bit);
    self->watchers_known = true;
    g_free(seen_nets);
    g_free(seen_bits);
}

static level read_net(const struct skipper *self, net_id net)
{
    return level_read(self->host->engine.ops->net_level(&self->host->engine, net));
}

static bool is_active(const struct skipper *self, const struct part *part,
                      const struct expr *control)
{
    level pins[MAX_PINS];
    for (pin_set rest = expr_pins(control, part->behaviour); rest; rest &= rest - 1)
        pins[__builtin_ctzll(rest)] = read_net(self, part->pins[__builtin_ctzll(rest)].net);
    return control && expr_evaluate(control, &(struct expr_inputs){part->behaviour, pins, NULL,
                                                                   NULL}) == LEVEL_1;
}

/* The code for a cycle knows nothing of clears, presets and loads. */
static bool is_overridden(const struct skipper *self, const struct cycle_bit *bit)
{
    const struct part *part = design_part(self->host->engine.design, bit->part);
    const struct state *state = part_state(part, bit->state);
    if (bit->phase == NO_PHASE)
        return is_active(self, part, state->load) &&
               cycles_moving(self->cycles, part, expr_pins(state->data, part->behaviour));
    return is_active(self, part, state->clear) || is_active(self, part, state->set) ||
           is_active(self, part, state->load);
}

/* False if the code for a cycle does not hold for the board as it is. */
static bool take_state(struct skipper *self)
{
    const struct cycles *cycles = self->cycles;
    for (guint index = 0; index < cycles->inputs->len; index++) {
        level value = read_net(self, g_array_index(cycles->inputs, net_id, index));
        if (value == LEVEL_X)
            return false;
        self->kept[index] = value == LEVEL_1 ? UINT32_MAX : 0;
    }
    for (guint index = 0; index < cycles->bits->len; index++) {
        level value = levels_at(self->stores[index]->bits, bit_at(self, index)->state);
        if (value == LEVEL_X || is_overridden(self, bit_at(self, index)))
            return false;
        for (size_t generation = 0; generation < GENERATIONS; generation++)
            self->bits[generation][index] = value == LEVEL_1 ? UINT32_MAX : 0;
    }
    return true;
}

static void give_state(struct skipper *self, const uint32_t *bits)
{
    const struct compiled *host = self->host;
    for (guint index = 0; index < self->cycles->bits->len; index++)
        levels_put(&self->stores[index]->bits, bit_at(self, index)->state,
                   bits[index] ? LEVEL_1 : LEVEL_0);
    host->core->instant++;
    for (guint block = 0; block < host->plan->blocks->len; block++)
        if (plan_block(host->plan, block)->states)
            host->code->blocks[block]((struct board *)host->core);
}

/* Returns how many can be skipped: the next must go unseen too. The bits after n are generation n.
 */
static int64_t work_out_cycles(const struct skipper *self, int64_t most)
{
    const struct compiled_board *code = self->host->code;
    const uint8_t *const *tables = array_at(self->host, code->tables);
    const uint32_t *seen = (const uint32_t *)(void *)self->seen_bits->data;
    guint seen_count = self->seen_bits->len;
    for (int64_t done = 0; done <= most; done++) {
        const uint32_t *from = self->bits[done % GENERATIONS];
        uint32_t *to = self->bits[(done + 1) % GENERATIONS];
        code->cycle(from, to, self->kept, tables);
        uint32_t changed = 0;
        for (guint index = 0; index < seen_count; index++)
            changed |= from[seen[index]] ^ to[seen[index]];
        if (changed)
            return done - 1;
    }
    return most;
}

static bool skip(struct skipper *self, picos until)
{
    struct engine *engine = &self->host->engine;
    int64_t most = (until - engine_now(engine)) / self->period - 1;
    if (most < self->least)
        return false;
    if (!self->watchers_known)
        study_watchers(self);
    if (self->is_blocked || !take_state(self))
        return false;
    double start = engine->profile ? profiler_seconds() : 0;
    int64_t count = work_out_cycles(self, MIN(most, STRIDE_CYCLES));
    if (engine->profile) {
        engine->profile->skipped_cycles.events += count < self->least ? 0 : (uint64_t)count;
        engine->profile->skipped_cycles.seconds += profiler_seconds() - start;
    }
    if (count < self->least)
        return false;
    give_state(self, self->bits[count % GENERATIONS]);
    for (int64_t edges = 2 * count; edges > 0; edges--)
        self->oscillator->event.when = clock_next_edge(&self->oscillator->clock);
    return true;
}

/* The heap keeps the entries of events that were dropped. */
static void purge_far_events(const struct compiled *host)
{
    while (queue_next(host->far_events) != NEVER) {
        picos when = queue_next(host->far_events);
        event_link link = queue_pop(host->far_events);
        const struct event *event = wheel_event(&host->core->wheel, link);
        if (event->when == when && event->next == OFF_THE_WHEEL) {
            queue_push(host->far_events, when, link);
            return;
        }
    }
}

/* The oscillator rises in the next picosecond. */
static void consider(struct skipper *self, picos until)
{
    struct compiled *host = self->host;
    struct event *rise = &self->oscillator->event;
    picos now = engine_now(&host->engine);
    wheel_cancel(&host->core->wheel, rise);
    purge_far_events(host);
    bool was_calm = self->calm_until > now;
    self->calm_until = host_next_time(host);
    rise->when = now + 1;
    bool skipped = was_calm && skip(self, MIN(until, self->calm_until - 1));
    wheel_post(&host->core->wheel, rise, rise->when);

    host->engine.stride =
        skipped ? MIN(self->period, LONGEST_TIME / STRIDE_CYCLES) * STRIDE_CYCLES : 0;
    self->resting_until = now + 1;
    if (skipped) {
        self->rest_cycles = 1;
    } else if (was_calm) {
        self->resting_until +=
            MIN(self->period, LONGEST_TIME / self->rest_cycles) * self->rest_cycles;
        self->rest_cycles = MIN(2 * self->rest_cycles, LONGEST_REST_CYCLES);
    }
}

/* The first that comes after the rest, or any time past `until`. */
static picos next_rise(const struct skipper *self, picos until)
{
    struct clock clock = self->oscillator->clock;
    picos edge = self->oscillator->event.when;
    while (edge <= until && (!clock.high || edge <= self->resting_until))
        edge = clock_next_edge(&clock);
    return edge;
}

void skipper_run(struct skipper *self, picos until)
{
    const struct core *core = self->host->core;
    for (picos rise = 0; (until - (rise = next_rise(self, until))) / self->period > self->least;) {
        host_run_events(self->host, rise - 1);
        if (core->stop)
            return;
        consider(self, until);
    }
}

struct skipper *skipper_new(struct compiled *host)
{
    const struct cycles *cycles = host->plan->cycles;
    if (!cycles)
        return NULL;
    struct chip_source *oscillator =
        &host->chip_sources[plan_bank(host->plan, cycles->oscillator)->first_source + 1];
    picos settling = 0;
    if (!cycles_prove_timing(cycles, &oscillator->clock, &settling))
        return NULL;
    struct pool *pool = host->engine.pool;
    struct skipper *self = POOL_NEW(pool, struct skipper, 1);
    *self = (struct skipper){
        .host = host,
        .cycles = cycles,
        .oscillator = oscillator,
        .period = oscillator->clock.whole_period + 1,
        .least = settling / oscillator->clock.whole_period + 2,
        .rest_cycles = 1,
        .seen_bits = pool_array(pool, sizeof(uint32_t)),
        .kept = POOL_NEW(pool, uint32_t, host->code->cycle_kept),
        .stores = POOL_NEW(pool, struct store *, cycles->bits->len),
    };
    for (size_t generation = 0; generation < GENERATIONS; generation++)
        self->bits[generation] = POOL_NEW(pool, uint32_t, cycles->bits->len);
    for (guint index = 0; index < cycles->bits->len; index++)
        self->stores[index] =
            host_store(host, bit_at(self, index)->part, bit_at(self, index)->state);
    return self;
}
