#include "kernel/power_up.h"

/* A loop that has no state of rest is left as it is, for the run to show. */
#define MAX_VISITS_PER_PART 1000
/* On a bus with more drivers, only a change of what its readers see wakes them. */
#define CROWD 256

/* How many of a net's drivers pull each way. */
struct tally {
    unsigned low, high;
};

struct settling {
    const struct engine *engine;
    struct powered_part *parts;
    GQueue waiting;
    bool *is_waiting;
    unsigned *visits;
    struct tally *tallies;
};

static level seeded_level(uint64_t seed, uint64_t salt)
{
    return seeded(seed, ~salt) & 1 ? LEVEL_1 : LEVEL_0;
}

static level driven_by(const struct settling *settling, struct pin_ref pin)
{
    const struct part *part = design_part(settling->engine->design, pin.part);
    if (part->model)
        return engine_model_drives(settling->engine, pin);
    return settling->parts[pin.part].outputs[part_output_at(part, pin.pin) - part_output(part, 0)];
}

static void count_drive(struct tally *tally, level before, level after)
{
    tally->low += (unsigned)(!!(after & LEVEL_0) - !!(before & LEVEL_0));
    tally->high += (unsigned)(!!(after & LEVEL_1) - !!(before & LEVEL_1));
}

static void count_drives(const struct settling *settling)
{
    for (net_id id = 0; id < settling->engine->design->nets->len; id++) {
        const struct net *net = design_net(settling->engine->design, id);
        for (unsigned driver = 0; driver < net->driver_count; driver++)
            count_drive(&settling->tallies[id], LEVEL_Z, driven_by(settling, net->drivers[driver]));
    }
}

/* Never X, which a loop of gates would keep for ever. */
static level read_net(const struct settling *settling, net_id id)
{
    struct tally tally = settling->tallies[id];
    bool low = tally.low || design_net(settling->engine->design, id)->pull == LEVEL_0;
    return low && !tally.high ? LEVEL_0 : LEVEL_1;
}

static void enqueue(struct settling *settling, uint32_t part)
{
    if (settling->is_waiting[part] || settling->visits[part] == MAX_VISITS_PER_PART ||
        !part_has_logic(design_part(settling->engine->design, part)))
        return;
    settling->is_waiting[part] = true;
    settling->visits[part]++;
    g_queue_push_tail(&settling->waiting, GUINT_TO_POINTER(part));
}

static void read_inputs(const struct settling *settling, const struct part *part, level *pins)
{
    for (unsigned pin = 0; pin < part->pin_count; pin++)
        if (part->inputs & PIN_BIT(pin))
            pins[pin] = read_net(settling, part->pins[pin].net);
}

static void settle_part(struct settling *settling, uint32_t index)
{
    const struct design *design = settling->engine->design;
    const struct part *part = design_part(design, index);
    struct powered_part *powered = &settling->parts[index];
    level pins[MAX_PINS] = {0};
    struct expr_inputs inputs = {part->behaviour, pins, powered->states, part->contents};
    read_inputs(settling, part, pins);

    for (guint output = 0; output < part->behaviour->outputs->len; output++) {
        level value = output_evaluate(part_output(part, output), &inputs);
        if (value == powered->outputs[output])
            continue;
        net_id id = part->pins[part_output(part, output)->pin].net;
        level seen = read_net(settling, id);
        if (!net_is_rail(id))
            count_drive(&settling->tallies[id], powered->outputs[output], value);
        powered->outputs[output] = value;
        read_inputs(settling, part, pins);
        const struct net *net = design_net(design, id);
        if (net->driver_count > CROWD && read_net(settling, id) == seen)
            continue;
        for (unsigned reader = 0; reader < net->reader_count; reader++)
            enqueue(settling, net->readers[reader].part);
    }
}

static void seed_part(struct pool *pool, const struct part *part, struct powered_part *powered)
{
    const struct behaviour *behaviour = part->behaviour;
    powered->states = POOL_NEW(pool, level, behaviour->states->len);
    powered->outputs = POOL_NEW(pool, level, behaviour->outputs->len);
    for (guint state = 0; state < behaviour->states->len; state++) {
        level fixed = part_state(part, state)->at_power_up;
        powered->states[state] = fixed ? fixed : seeded_level(part->seed, state);
    }
    for (guint output = 0; output < behaviour->outputs->len; output++)
        powered->outputs[output] = seeded_level(part->seed, MAX_STATES + output);
}

struct powered_part *power_up(struct engine *engine)
{
    for (guint index = 0; index < engine->banks->len; index++) {
        struct bank *bank = engine->banks->pdata[index];
        bank->pins->model->power_up(bank->state, bank->pins);
        pins_stick_presets(bank->pins);
    }
    guint count = engine->design->parts->len;
    struct settling settling = {
        .engine = engine,
        .parts = POOL_NEW(engine->pool, struct powered_part, count),
        .waiting = G_QUEUE_INIT,
        .is_waiting = POOL_NEW(engine->pool, bool, count),
        .visits = POOL_NEW(engine->pool, unsigned, count),
        .tallies = POOL_NEW(engine->pool, struct tally, engine->design->nets->len),
    };
    for (uint32_t index = 0; index < count; index++) {
        const struct part *part = design_part(engine->design, index);
        if (part_has_logic(part))
            seed_part(engine->pool, part, &settling.parts[index]);
        enqueue(&settling, index);
    }
    count_drives(&settling);
    while (!g_queue_is_empty(&settling.waiting)) {
        uint32_t index = GPOINTER_TO_UINT(g_queue_pop_head(&settling.waiting));
        settling.is_waiting[index] = false;
        settle_part(&settling, index);
    }
    return settling.parts;
}
