#include "diagnose/survey.h"

#include "diagnose/graft.h"

#include <string.h>

/* Clears take a few clocks to reach every flip-flop. */
#define SETTLING MICROSECONDS

struct surveyor {
    const struct engine *engine;
    struct net_activity *nets;
};

struct survey {
    struct pool *pool;
    const struct design *design;
    const struct net_activity *activity;
    const bool *probed;
    /* Of the fault in hand: the nets that may differ from the healthy board's. */
    bool *tainted;
    GArray *waiting; /* net_id */
};

static void net_changed(void *context, net_id net, level value)
{
    const struct surveyor *surveyor = context;
    struct net_activity *activity = &surveyor->nets[net];
    activity->changes++;
    activity->changed_at = engine_now(surveyor->engine);
    activity->last = value;
    activity->read |= level_read(value);
}

const struct net_activity *survey_attach(struct engine *engine)
{
    struct surveyor *surveyor = POOL_NEW(engine->pool, struct surveyor, 1);
    guint count = engine->design->nets->len;
    *surveyor = (struct surveyor){engine, POOL_NEW(engine->pool, struct net_activity, count)};
    for (net_id net = 0; net < count; net++) {
        struct net_activity *activity = &surveyor->nets[net];
        activity->first = activity->last = engine->ops->net_level(engine, net);
        activity->read = level_read(activity->first);
        if (!net_is_rail(net))
            engine_watch(engine, net, (struct watcher){net_changed, surveyor});
    }
    return surveyor->nets;
}

uint64_t survey_changes(const struct design *design, const struct net_activity *activity)
{
    uint64_t changes = 0;
    for (net_id net = 0; net < design->nets->len; net++)
        changes += activity[net].changes;
    return changes;
}

struct survey *survey_new(struct pool *pool, const struct design *design,
                          const struct net_activity *activity, const bool *probed)
{
    struct survey *survey = POOL_NEW(pool, struct survey, 1);
    *survey = (struct survey){pool,
                              design,
                              activity,
                              probed,
                              POOL_NEW(pool, bool, design->nets->len),
                              pool_array(pool, sizeof(net_id))};
    return survey;
}

/* ---- Following a fault ---- */

/* X stands for what moves, is stored, or is tainted. */
struct spread {
    struct expr_inputs inputs;
    level pins[MAX_PINS], states[MAX_STATES];
    pin_set tainted_pins;
    uint32_t tainted_states;
};

static void spread_start(struct spread *spread, const struct part *part)
{
    spread->inputs =
        (struct expr_inputs){part->behaviour, spread->pins, spread->states, part->contents};
    spread->tainted_pins = spread->tainted_states = 0;
    part_rail_levels(part, spread->pins);
    for (unsigned state = 0; state < MAX_STATES; state++)
        spread->states[state] = LEVEL_X;
}

static bool may_hold(const struct spread *spread, const struct expr *expr)
{
    return expr && expr_evaluate(expr, &spread->inputs) & LEVEL_1;
}

static bool is_tainted(const struct spread *spread, const struct expr *expr)
{
    if (!(expr_pins(expr, spread->inputs.behaviour) & spread->tainted_pins) &&
        !(expr_states(expr) & spread->tainted_states))
        return false;
    if (expr_evaluate(expr, &spread->inputs) != LEVEL_X)
        return false;
    level chooser = expr->op == EXPR_CHOOSE ? expr_evaluate(expr->operands[0], &spread->inputs) : 0;
    if (chooser == LEVEL_0 || chooser == LEVEL_1)
        return is_tainted(spread, expr->operands[chooser == LEVEL_1 ? 1 : 2]);
    return !expr->operands[0] || is_tainted(spread, expr->operands[0]) ||
           is_tainted(spread, expr->operands[1]) || is_tainted(spread, expr->operands[2]);
}

static bool state_is_tainted(const struct spread *spread, const struct state *state)
{
    bool is_clocked = state->clock && expr_evaluate(state->clock, &spread->inputs) == LEVEL_X;
    return is_tainted(spread, state->clear) || is_tainted(spread, state->set) ||
           is_tainted(spread, state->load) || is_tainted(spread, state->clock) ||
           (may_hold(spread, state->load) && is_tainted(spread, state->data)) ||
           (is_clocked && is_tainted(spread, state->next));
}

static pin_set tainted_outputs(const struct survey *survey, const struct part *part, pin_set broken)
{
    if (part->model)
        return part->outputs;
    struct spread spread;
    spread_start(&spread, part);
    for (pin_set rest = part->inputs; rest; rest &= rest - 1) {
        unsigned pin = (unsigned)__builtin_ctzll(rest);
        net_id net = part->pins[pin].net;
        bool tainted = survey->tainted[net] || broken & PIN_BIT(pin);
        bool is_still = survey->activity[net].changed_at <=
                        MIN(survey->design->checked_from, LONGEST_TIME) + SETTLING;
        spread.pins[pin] = is_still && !tainted ? level_read(survey->activity[net].last) : LEVEL_X;
        spread.tainted_pins |= tainted ? PIN_BIT(pin) : 0;
    }
    for (uint32_t before = 1; before != spread.tainted_states;) {
        before = spread.tainted_states;
        for (guint bit = 0; bit < part->behaviour->states->len; bit++)
            spread.tainted_states |= (uint32_t)state_is_tainted(&spread, part_state(part, bit))
                                     << bit;
    }
    pin_set outputs = 0;
    for (guint index = 0; index < part->behaviour->outputs->len; index++) {
        const struct output *output = part_output(part, index);
        if (is_tainted(&spread, output->enable) ||
            ((!output->enable || may_hold(&spread, output->enable)) &&
             is_tainted(&spread, output->value)))
            outputs |= PIN_BIT(output->pin);
    }
    return outputs;
}

static void taint(struct survey *survey, const struct part *part, pin_set outputs)
{
    for (; outputs; outputs &= outputs - 1) {
        net_id net = part->pins[__builtin_ctzll(outputs)].net;
        if (net == NO_NET || net_is_rail(net) || survey->tainted[net])
            continue;
        survey->tainted[net] = true;
        g_array_append_val(survey->waiting, net);
    }
}

static bool is_never_contradicted(const struct survey *survey, const struct fault *fault)
{
    level stuck = fault_stuck_level(fault);
    if (!stuck)
        return false;
    const struct part *part = design_part(survey->design, fault->at.part);
    net_id net = part->pins[fault->at.pin].net;
    const struct net_activity *activity = &survey->activity[net];
    if (!(part->outputs & PIN_BIT(fault->at.pin)))
        return activity->read == stuck;
    return !activity->changes && activity->first == stuck;
}

bool survey_may_show(struct survey *survey, const struct fault *fault)
{
    if (is_never_contradicted(survey, fault))
        return false;
    const struct design *design = survey->design;
    const struct part *part = design_part(design, fault->at.part);
    bool is_whole = fault->at.pin == WHOLE_PART;
    if (!is_whole && survey->probed[part->pins[fault->at.pin].net])
        return true;
    memset(survey->tainted, 0, design->nets->len * sizeof *survey->tainted);
    g_array_set_size(survey->waiting, 0);
    pin_set broken = is_whole ? part->outputs : PIN_BIT(fault->at.pin);
    taint(survey, part, broken & part->outputs);
    if (broken & part->inputs)
        taint(survey, part, tainted_outputs(survey, part, broken));
    for (guint next = 0; next < survey->waiting->len; next++) {
        net_id id = g_array_index(survey->waiting, net_id, next);
        const struct net *net = design_net(design, id);
        if (survey->probed[id])
            return true;
        for (unsigned index = 0; index < net->reader_count; index++) {
            const struct part *reader = design_part(design, net->readers[index].part);
            taint(survey, reader, tainted_outputs(survey, reader, reader == part ? broken : 0));
        }
    }
    return false;
}

/* ---- Faults that are alike ---- */

/* What the one output of a gate is held at by its stuck input, or LEVEL_Z. */
static level forced_output(const struct part *part, const struct fault *fault, pin_set outputs)
{
    if (!part->behaviour || __builtin_popcountll(outputs) != 1)
        return LEVEL_Z;
    struct spread spread;
    spread_start(&spread, part);
    spread.pins[fault->at.pin] = fault_stuck_level(fault);
    level value =
        output_evaluate(part_output_at(part, (unsigned)__builtin_ctzll(outputs)), &spread.inputs);
    return value == LEVEL_X ? LEVEL_Z : value;
}

const char *survey_effect(const struct survey *survey, const struct fault *fault)
{
    const struct design *design = survey->design;
    const struct part *part = design_part(design, fault->at.part);
    level stuck = fault_stuck_level(fault);
    if (!stuck || (part->inputs & part->outputs & PIN_BIT(fault->at.pin)))
        return fault->spec;
    net_id id = part->pins[fault->at.pin].net;
    const struct net *net = design_net(design, id);
    pin_set outputs = graft_outputs(design, fault);
    if (part->inputs & PIN_BIT(fault->at.pin)) {
        if (survey->probed[id])
            return fault->spec;
        level forced = forced_output(part, fault, outputs);
        if (!forced)
            return net->reader_count == 1 ? pool_printf(survey->pool, "%u %d", id, stuck)
                                          : fault->spec;
        stuck = forced;
        id = part->pins[__builtin_ctzll(outputs)].net;
        net = design_net(design, id);
    }
    if (net->driver_count != 1)
        return fault->spec;
    return pool_printf(survey->pool, "%u %d", id, stuck);
}
