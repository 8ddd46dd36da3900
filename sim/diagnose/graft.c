#include "diagnose/graft.h"

#include "kernel/reference.h"
#include "netlist/checks.h"
#include "netlist/delays.h"
#include "world/crt.h"
#include "world/floppy_drive.h"
#include "world/key_matrix.h"
#include "world/sasi_disk.h"
#include "world/tape_recorder.h"
#include "world/terminal.h"

#include <string.h>

/* A net of the board, and its like beside the copy. */
struct lead {
    struct graft *graft;
    net_id net, own;
    level value;
    bool moved;
};

struct graft {
    struct engine_ops ops; /* first, so that the engine leads back here */
    const struct engine_ops *inner;
    struct engine *engine, *copy;
    uint32_t part;
    pin_set outputs;
    struct lead leads[MAX_PINS];
    unsigned lead_count;
    bool any_moved;
};

static bool is_removal(const struct fault *fault)
{
    return g_ascii_strcasecmp(fault->how, "removed") == 0;
}

static bool is_lifted(const struct fault *fault)
{
    return g_ascii_strcasecmp(fault->how, "open") == 0;
}

static bool needs_copy(const struct part *part, const struct fault *fault)
{
    if (fault->at.pin == WHOLE_PART)
        return !is_removal(fault);
    return part->inputs & PIN_BIT(fault->at.pin) || !(fault_stuck_level(fault) || is_lifted(fault));
}

static bool can_be_copied(const struct part *part)
{
    static const struct chip_model *const plugs[] = {&crt_model,        &floppy_drive_model,
                                                     &key_matrix_model, &sasi_disk_model,
                                                     &terminal_model,   &tape_recorder_model};
    for (size_t index = 0; index < G_N_ELEMENTS(plugs); index++)
        if (part->model == plugs[index])
            return false;
    for (unsigned port = 0; port < part->port_count; port++)
        if (part->model->ports[port].flags & PORT_ANALOG && part->ports[port].count)
            return false;
    return true;
}

bool graft_is_possible(const struct design *design, const struct fault *fault)
{
    const struct part *part = design_part(design, fault->at.part);
    return (part->model || part->behaviour) && (!needs_copy(part, fault) || can_be_copied(part));
}

/* With those that reach it by way of stored bits. */
static pin_set pins_reaching(const struct part *part, unsigned pin)
{
    const struct output *output = part_output_at(part, pin);
    if (!output)
        return part->inputs;
    pin_set pins = behaviour_unclocked_inputs(part->behaviour, output);
    uint32_t states = expr_states(output->value) | expr_states(output->enable);
    for (uint32_t done = 0; states & ~done;) {
        unsigned bit = (unsigned)__builtin_ctz(states & ~done);
        const struct state *state = part_state(part, bit);
        done |= 1U << bit;
        pins |= state_inputs(part->behaviour, state);
        states |= expr_states(state->data) | expr_states(state->next);
    }
    return pins & part->inputs;
}

pin_set graft_outputs(const struct design *design, const struct fault *fault)
{
    const struct part *part = design_part(design, fault->at.part);
    pin_set outputs = 0;
    for (pin_set rest = part->outputs; rest; rest &= rest - 1) {
        unsigned pin = (unsigned)__builtin_ctzll(rest);
        bool is_reached = fault->at.pin == WHOLE_PART || fault->at.pin == pin ||
                          pins_reaching(part, pin) & PIN_BIT(fault->at.pin);
        if (is_reached && part->pins[pin].net != NO_NET && !net_is_rail(part->pins[pin].net))
            outputs |= PIN_BIT(pin);
    }
    return outputs;
}

level graft_probed_level(const struct design *design, const struct fault *fault, struct pin_ref pin)
{
    if (pin.part != fault->at.part || pin.pin != fault->at.pin ||
        design_part(design, pin.part)->outputs & PIN_BIT(pin.pin))
        return LEVEL_Z;
    return is_lifted(fault) ? LEVEL_1 : fault_stuck_level(fault);
}

/* ---- Running the two in step ---- */

static void lead_moved(void *context, net_id net, level value)
{
    (void)net;
    struct lead *lead = context;
    lead->value = value;
    *lead->graft->engine->stop = lead->graft->any_moved = lead->moved = true;
}

/* Whether an output has changed. */
static bool exchange(struct graft *self)
{
    struct engine *copy = self->copy;
    picos now = engine_now(self->engine);
    copy->ops->run(copy, now);
    for (struct lead *lead = self->leads; self->any_moved && lead < self->leads + self->lead_count;
         lead++) {
        if (lead->moved)
            engine_script(copy, lead->own, (struct scripted){LEVEL_Z, lead->value, true});
        lead->moved = false;
    }
    if (self->any_moved)
        copy->ops->run(copy, now);
    self->any_moved = false;

    bool changed = false;
    for (pin_set rest = self->outputs; rest; rest &= rest - 1) {
        unsigned pin = (unsigned)__builtin_ctzll(rest);
        level value = copy->ops->pin_drives(copy, (struct pin_ref){0, pin});
        if (value != self->engine->override.levels[pin]) {
            engine_override(self->engine, (struct pin_ref){self->part, pin}, value);
            changed = true;
        }
    }
    return changed;
}

static void run(struct engine *engine, picos until)
{
    struct graft *self = (struct graft *)engine->ops;
    engine->was_stopped = false;
    for (bool goes_on = true; goes_on;) {
        picos next = MIN(until, self->copy->ops->next_event(self->copy));
        self->inner->run(engine, engine->was_stopped ? engine_now(engine) : next);
        goes_on = exchange(self) || (!engine->was_stopped && engine_now(engine) < until);
    }
}

static picos next_event(const struct engine *engine)
{
    const struct graft *self = (const struct graft *)engine->ops;
    return MIN(self->inner->next_event(engine), self->copy->ops->next_event(self->copy));
}

static void contents_changed(struct engine *engine, uint32_t index)
{
    struct graft *self = (struct graft *)engine->ops;
    const struct part *part = design_part(engine->design, index);
    self->inner->contents_changed(engine, index);
    if (index == self->part && part->contents)
        engine_store(self->copy, 0, 0, part->contents, part->contents_size);
}

/* ---- Making the copy ---- */

static net_id lead_for(struct graft *self, struct design *bench, net_id net)
{
    if (net == NO_NET || net_is_rail(net))
        return net;
    for (unsigned index = 0; index < self->lead_count; index++)
        if (self->leads[index].net == net)
            return self->leads[index].own;
    net_id own = design_add_net(bench, (struct net){.name = "", .unnamed = true});
    self->leads[self->lead_count++] =
        (struct lead){self, net, own, self->inner->net_level(self->engine, net), true};
    return own;
}

/* A design of the one part, broken. Its inputs start as the board has them, with no edge. */
static struct design *make_bench(struct graft *self, const struct fault *fault,
                                 enum wirewrap_corner corner)
{
    struct pool *pool = self->engine->pool;
    const struct part *original = design_part(self->engine->design, self->part);
    struct design *bench = design_new(pool);
    struct part copy = *original;
    copy.pins = POOL_NEW(pool, struct connection, copy.pin_count);
    for (unsigned pin = 0; pin < copy.pin_count; pin++)
        copy.pins[pin].net = copy.pins[pin].probed = lead_for(self, bench, original->pins[pin].net);
    if (copy.contents)
        copy.contents = pool_keep(pool, g_memdup2(copy.contents, copy.contents_size), g_free);
    g_array_append_val(bench->parts, copy);
    g_hash_table_insert(bench->part_names, (gpointer)copy.reference, GUINT_TO_POINTER(1));
    bench->seed = self->engine->design->seed;
    bench->checked_from = NEVER;

    struct problems *ignored = problems_new();
    faults_apply(bench, fault->spec, ignored);
    problems_free(ignored);
    g_array_set_size(bench->parts, 1);
    if (fault->at.pin == WHOLE_PART)
        delays_resolve(pool, design_part(bench, 0), corner);
    checks_resolve(pool, design_part(bench, 0));
    design_link(bench);
    for (unsigned index = 0; index < self->lead_count; index++)
        design_net(bench, self->leads[index].own)->pull = self->leads[index].value;
    return bench;
}

static void watch_inputs(struct graft *self, const struct part *copy)
{
    pin_set inputs = 0;
    for (pin_set rest = self->outputs; rest; rest &= rest - 1)
        inputs |= pins_reaching(copy, (unsigned)__builtin_ctzll(rest));
    for (struct lead *lead = self->leads; lead < self->leads + self->lead_count; lead++) {
        bool is_read = false;
        for (pin_set rest = inputs; rest; rest &= rest - 1)
            is_read |= copy->pins[__builtin_ctzll(rest)].net == lead->own;
        if (is_read)
            engine_watch(self->engine, lead->net, (struct watcher){lead_moved, lead});
    }
}

static void start_copy(struct engine *engine, const struct fault *fault, pin_set outputs,
                       enum wirewrap_corner corner)
{
    struct graft *self = POOL_NEW(engine->pool, struct graft, 1);
    *self = (struct graft){.ops = *engine->ops,
                           .inner = engine->ops,
                           .engine = engine,
                           .part = fault->at.part,
                           .outputs = outputs,
                           .any_moved = true};
    const struct design *bench = make_bench(self, fault, corner);
    self->copy = reference_new(engine->pool, bench);
    watch_inputs(self, design_part(bench, 0));
    exchange(self);
    /* So that a script's peek and poke reach the cells that the board now uses. */
    if (design_part(bench, 0)->model && design_part(bench, 0)->model->cells)
        engine->lanes[self->part] = self->copy->lanes[0];
    self->ops.run = run;
    self->ops.next_event = next_event;
    self->ops.contents_changed = contents_changed;
    engine->ops = &self->ops;
}

void graft_apply(struct engine *engine, const struct fault *fault, enum wirewrap_corner corner)
{
    pin_set outputs = graft_outputs(engine->design, fault);
    level stuck = fault_stuck_level(fault);
    for (pin_set rest = outputs; rest; rest &= rest - 1) {
        unsigned pin = (unsigned)__builtin_ctzll(rest);
        engine_override(engine, (struct pin_ref){fault->at.part, pin},
                        pin == fault->at.pin ? stuck : LEVEL_Z);
    }
    if (fault->at.pin != WHOLE_PART && (stuck || is_lifted(fault)))
        outputs &= ~PIN_BIT(fault->at.pin);
    if (outputs && needs_copy(design_part(engine->design, fault->at.part), fault))
        start_copy(engine, fault, outputs, corner);
}
