#include "kernel/reference.h"

#include "kernel/limits.h"
#include "kernel/power_up.h"
#include "kernel/queue.h"

/* An event is a part and one of its slots: a logic output's pin, a model's port, or its alarm. */
#define SLOTS MAX_PINS

struct net_state {
    level value;
    level valid; /* the last 0 or 1 that its readers saw */
    bool clashing, watched;
    uint64_t changed_in, flipped_in; /* instants */
    picos changed_at;
    struct edges edges;
};

struct pin_state {
    level driven, heading_for;
    picos due;
    level read, valid; /* as of the part's last evaluation */
};

struct part_state {
    struct pin_state *pins;
    level *states;
    picos flipped_at[MAX_STATES];
};

/* A list in which nothing stands twice. */
struct work {
    uint32_t *items;
    bool *listed;
    size_t count;
};

struct reference {
    struct engine engine;
    picos now;
    uint64_t instant;
    bool stop, started;
    struct queue *queue;
    struct net_state *nets;
    struct part_state *parts;
    struct work touched_nets, woken_parts;
};

static void work_add(struct work *work, uint32_t item)
{
    if (!work->listed[item])
        work->items[work->count++] = item;
    work->listed[item] = true;
}

static uint32_t work_take(struct work *work)
{
    uint32_t item = work->items[--work->count];
    work->listed[item] = false;
    return item;
}

static level pin_drives(const struct engine *engine, struct pin_ref pin)
{
    level own = ((const struct reference *)engine)->parts[pin.part].pins[pin.pin].driven;
    return engine_overridden(engine, pin, own);
}

static void drive_pin(struct reference *self, uint32_t part, unsigned pin, level value)
{
    if (self->parts[part].pins[pin].driven != value)
        work_add(&self->touched_nets, design_part(self->engine.design, part)->pins[pin].net);
    self->parts[part].pins[pin].driven = value;
}

static void drive_port(struct reference *self, uint32_t index, unsigned port)
{
    const struct pin_list *list = &design_part(self->engine.design, index)->ports[port];
    struct levels driven = self->engine.lanes[index].bank->pins->ports[port].driven;
    for (unsigned bit = 0; bit < list->count; bit++)
        drive_pin(self, index, list->pins[bit], levels_at(driven, bit));
}

static void apply_event(struct reference *self, uint32_t event)
{
    uint32_t part = event / SLOTS;
    unsigned slot = event % SLOTS;
    const struct bank *bank = self->engine.lanes[part].bank;
    if (!bank) {
        if (self->parts[part].pins[slot].due == self->now)
            drive_pin(self, part, slot, self->parts[part].pins[slot].heading_for);
    } else if (slot == MAX_PORTS) {
        if (pins_ring_alarm(bank->pins, self->now))
            work_add(&self->woken_parts, part);
    } else if (port_apply(&bank->pins->ports[slot], self->now)) {
        drive_port(self, part, slot);
    }
}

static struct pin_ref first_driver(const struct reference *self, const struct net *net, level value)
{
    for (unsigned index = 0; index < net->driver_count; index++)
        if (pin_drives(&self->engine, net->drivers[index]) == value)
            return net->drivers[index];
    return THE_SCRIPT;
}

static void resolve_net(struct reference *self, net_id id)
{
    const struct net *net = design_net(self->engine.design, id);
    struct scripted script = self->engine.scripted[id];
    struct net_state *state = &self->nets[id];

    level value = script.drive;
    bool low = value == LEVEL_0;
    bool high = value == LEVEL_1;
    for (unsigned driver = 0; driver < net->driver_count; driver++) {
        level driven = pin_drives(&self->engine, net->drivers[driver]);
        value |= driven;
        low |= driven == LEVEL_0;
        high |= driven == LEVEL_1;
    }
    value = value == LEVEL_Z ? net->pull : value;
    value = script.forced ? script.force : value;

    bool clashing = low && high && !script.forced;
    if (clashing && !state->clashing)
        engine_begin_clash(&self->engine, id, first_driver(self, net, LEVEL_0),
                           first_driver(self, net, LEVEL_1));
    else if (!clashing && state->clashing)
        engine_end_clash(&self->engine, id);
    state->clashing = clashing;
    if (value == state->value)
        return;
    if (level_read(value) != level_read(state->value)) {
        state->changed_in = self->instant;
        state->changed_at = self->now;
    }
    if (value != LEVEL_X && level_read(value) != state->valid) {
        state->valid = level_read(value);
        state->flipped_in = self->instant;
        edges_note(&state->edges, state->valid == LEVEL_1, self->now);
    }
    state->value = value;
    for (unsigned reader = 0; reader < net->reader_count; reader++)
        work_add(&self->woken_parts, net->readers[reader].part);
    if (state->watched)
        engine_net_changed(&self->engine, id, value);
}

static void evaluate_model(struct reference *self, const struct part *part, const struct bank *bank)
{
    struct pins *pins = bank->pins;
    for (unsigned port = 0; port < part->port_count; port++) {
        if (!(part->model->ports[port].flags & PORT_INPUT))
            continue;
        uint32_t valid = 0;
        uint32_t unknown = 0;
        for (unsigned bit = 0; bit < part->ports[port].count; bit++) {
            const struct net_state *net = &self->nets[part->pins[part->ports[port].pins[bit]].net];
            valid |= (uint32_t)(net->valid == LEVEL_1) << bit;
            unknown |= (uint32_t)(net->value == LEVEL_X) << bit;
        }
        port_sense(pins, port, pins->ports[port].mask, valid, unknown);
    }
    /* The levels that a chip finds at power-up are no edges. */
    uint64_t woken = self->started ? pins->woken : WOKEN_BY_START;
    pins->woken = 0;
    if (woken) {
        pins->now = self->now;
        pins->heard = woken;
        part->model->wake(bank->state, pins, woken);
    }
}

static bool holds(const struct expr *control, struct expr_inputs inputs, const level *pins)
{
    inputs.pins = pins;
    return control && expr_evaluate(control, &inputs) == LEVEL_1;
}

static void store(struct reference *self, uint32_t part, unsigned bit, level value)
{
    struct part_state *state = &self->parts[part];
    if ((state->states[bit] ^ value) & LEVEL_1)
        state->flipped_at[bit] = self->now;
    state->states[bit] = value;
}

static void update_states(struct reference *self, uint32_t index, struct expr_inputs inputs,
                          const level *valid, const level *valid_before)
{
    const struct part *part = design_part(self->engine.design, index);
    guint count = part->behaviour->states->len;
    level next[MAX_STATES] = {0};
    for (guint bit = 0; bit < count; bit++) {
        const struct state *state = part_state(part, bit);
        bool loading = holds(state->load, inputs, valid);
        next[bit] = inputs.states[bit];
        if (holds(state->clear, inputs, valid))
            next[bit] = LEVEL_0;
        else if (holds(state->set, inputs, valid))
            next[bit] = LEVEL_1;
        else if (loading)
            next[bit] = expr_evaluate(state->data, &inputs);
        else if (holds(state->clock, inputs, valid) && !holds(state->clock, inputs, valid_before))
            next[bit] = expr_evaluate(state->next, &inputs);
        if (next[bit] == LEVEL_X && !loading)
            next[bit] = engine_latch_unknown(&self->engine, index, bit);
    }
    for (guint bit = 0; bit < count; bit++)
        store(self, index, bit, next[bit]);
}

/* A later change replaces a pending one, so a pulse shorter than the gate never leaves it. */
static void drive_outputs(struct reference *self, uint32_t index, struct expr_inputs inputs,
                          pin_set changed, pin_set low)
{
    const struct part *part = design_part(self->engine.design, index);
    struct pin_state *pins = self->parts[index].pins;
    for (guint number = 0; number < part->behaviour->outputs->len; number++) {
        const struct output *output = part_output(part, number);
        struct pin_state *pin = &pins[output->pin];
        level value = output_evaluate(output, &inputs);
        if (value == pin->heading_for)
            continue;
        pin->heading_for = value;
        pin->due = NEVER;
        if (value != pin->driven) {
            pin->due = self->now + part_delay(part, number, changed, low, pin->driven, value).time;
            queue_push(self->queue, pin->due, index * SLOTS + output->pin);
        }
    }
}

static void evaluate_logic(struct reference *self, const struct part *part, uint32_t index)
{
    struct pin_state *pins = self->parts[index].pins;
    level read[MAX_PINS], valid[MAX_PINS], valid_before[MAX_PINS];
    pin_set changed = 0, low = 0;
    for (unsigned pin = 0; pin < part->pin_count; pin++) {
        if (!(part->inputs & PIN_BIT(pin)))
            continue;
        const struct net_state *net = &self->nets[part->pins[pin].net];
        read[pin] = level_read(net->value);
        valid[pin] = net->valid;
        /* A pin that has never been read has no edge. */
        valid_before[pin] = pins[pin].valid ? pins[pin].valid : valid[pin];
        changed |= pins[pin].read && pins[pin].read != read[pin] ? PIN_BIT(pin) : 0;
        low |= valid[pin] == LEVEL_0 ? PIN_BIT(pin) : 0;
        pins[pin].read = read[pin];
        pins[pin].valid = valid[pin];
    }
    struct expr_inputs inputs = {part->behaviour, read, self->parts[index].states, part->contents};
    update_states(self, index, inputs, valid, valid_before);
    drive_outputs(self, index, inputs, changed, low);

    uint32_t upset = limits_check(&self->engine, index);
    for (unsigned bit = 0; bit < MAX_STATES; bit++)
        if (upset >> bit & 1)
            store(self, index, bit, engine_upset(&self->engine, index, bit));
    if (upset)
        drive_outputs(self, index, inputs, changed, low);
}

static void finish_instant(struct reference *self)
{
    self->instant++;
    while (self->touched_nets.count)
        resolve_net(self, work_take(&self->touched_nets));
    while (self->woken_parts.count) {
        uint32_t index = work_take(&self->woken_parts);
        const struct part *part = design_part(self->engine.design, index);
        if (part_has_model(part)) {
            evaluate_model(self, part, self->engine.lanes[index].bank);
            limits_check(&self->engine, index);
        } else if (part_has_logic(part)) {
            evaluate_logic(self, part, index);
        }
    }
}

static void run(struct engine *engine, picos until)
{
    struct reference *self = (struct reference *)engine;
    self->stop = false;
    finish_instant(self);
    while (!self->stop && queue_next(self->queue) <= until) {
        self->now = queue_next(self->queue);
        while (queue_next(self->queue) == self->now)
            apply_event(self, queue_pop(self->queue));
        finish_instant(self);
    }
    if (!self->stop)
        self->now = until;
}

static picos next_event(const struct engine *engine)
{
    return queue_next(((const struct reference *)engine)->queue);
}

static level net_level(const struct engine *engine, net_id net)
{
    return ((const struct reference *)engine)->nets[net].value;
}

static void set_watched(struct engine *engine, net_id net, bool watched)
{
    ((struct reference *)engine)->nets[net].watched = watched;
}

static void script_changed(struct engine *engine, net_id net)
{
    work_add(&((struct reference *)engine)->touched_nets, net);
}

static void contents_changed(struct engine *engine, uint32_t part)
{
    if (engine->lanes[part].bank)
        engine->lanes[part].bank->pins->woken |= WOKEN_BY_START;
    work_add(&((struct reference *)engine)->woken_parts, part);
    finish_instant((struct reference *)engine);
}

static struct net_timing net_timing(const struct engine *engine, net_id net)
{
    const struct reference *self = (const struct reference *)engine;
    const struct net_state *state = &self->nets[net];
    return (struct net_timing){state->valid == LEVEL_1, state->changed_in == self->instant,
                               state->flipped_in == self->instant, state->changed_at,
                               &state->edges};
}

static struct bit_timing bit_timing(const struct engine *engine, uint32_t part, unsigned state)
{
    const struct part_state *stored = &((const struct reference *)engine)->parts[part];
    return (struct bit_timing){stored->states[state] & LEVEL_1, stored->flipped_at[state]};
}

static void post(struct pins *pins, unsigned port, picos when)
{
    const struct bank *bank = pins->host.context;
    queue_push(((struct reference *)bank->engine)->queue, when, bank->parts[0] * SLOTS + port);
}

static struct work work_new(struct pool *pool, size_t size)
{
    return (struct work){POOL_NEW(pool, uint32_t, size), POOL_NEW(pool, bool, size), 0};
}

static void start_part(struct reference *self, uint32_t index, const struct powered_part *powered)
{
    const struct part *part = design_part(self->engine.design, index);
    struct part_state *state = &self->parts[index];
    state->pins = POOL_NEW(self->engine.pool, struct pin_state, part->pin_count);
    state->states = powered->states;
    for (guint output = 0; part_has_logic(part) && output < part->behaviour->outputs->len;
         output++) {
        struct pin_state *pin = &state->pins[part_output(part, output)->pin];
        pin->driven = pin->heading_for = powered->outputs[output];
    }
    for (unsigned port = 0; part_has_model(part) && port < part->port_count; port++)
        if (part->model->ports[port].flags & (PORT_TOTEM_POLE | PORT_RELEASABLE))
            drive_port(self, index, port);
    work_add(&self->woken_parts, index);
}

struct engine *reference_new(struct pool *pool, const struct design *design)
{
    static const struct engine_ops ops = {
        "reference", run,         next_event,     net_level,
        pin_drives,  set_watched, script_changed, contents_changed,
        net_timing,  bit_timing};
    struct reference *self = POOL_NEW(pool, struct reference, 1);
    engine_init(&self->engine, &ops, design, pool);
    self->engine.now = &self->now;
    self->engine.stop = &self->stop;
    self->queue = queue_new(pool);
    self->nets = POOL_NEW(pool, struct net_state, design->nets->len);
    self->parts = POOL_NEW(pool, struct part_state, design->parts->len);
    self->touched_nets = work_new(pool, design->nets->len);
    self->woken_parts = work_new(pool, design->parts->len);

    for (uint32_t index = 0; index < design->parts->len; index++)
        if (part_has_model(design_part(design, index)))
            engine_add_bank(&self->engine, &index, 1, post);
    const struct powered_part *powered = power_up(&self->engine);
    for (uint32_t index = 0; index < design->parts->len; index++)
        start_part(self, index, &powered[index]);
    for (net_id net = 0; net < design->nets->len; net++) {
        self->nets[net].valid = LEVEL_1;
        work_add(&self->touched_nets, net);
    }
    finish_instant(self);
    self->started = true;
    return &self->engine;
}
