#include "netlist/delays.h"

#include "netlist/pal_timing.h"

#define CORNER_SALT 0xc0e4

const char *const corner_names[] = {[WIREWRAP_TYP] = "typ",
                                    [WIREWRAP_MIN] = "min",
                                    [WIREWRAP_MAX] = "max",
                                    [WIREWRAP_RANDOM] = "random",
                                    NULL};

/* A package is fast or slow as a whole, as one die is. */
static double corner_position(const struct part *part, enum wirewrap_corner corner)
{
    static const double fixed[] = {[WIREWRAP_MIN] = 0, [WIREWRAP_TYP] = 0.5, [WIREWRAP_MAX] = 1};
    if (corner != WIREWRAP_RANDOM)
        return fixed[corner];
    return (double)(seeded(part->seed, CORNER_SALT) >> 32) / UINT32_MAX;
}

static picos delay_of(const struct part *part, struct figure figure, double position)
{
    return MAX(figure_at(figure, position) + part->slowed_by, 1);
}

/* A delay line's * also matches the pins of the package's other gates, which must not choose it. */
static pin_set pins_that_reach(const struct part *part, const struct output *output)
{
    pin_set pins = behaviour_unclocked_inputs(part->behaviour, output);
    for (uint32_t rest = expr_states(output->value) | expr_states(output->enable); rest;
         rest &= rest - 1)
        pins |= state_inputs(part->behaviour, part_state(part, (size_t)__builtin_ctz(rest)));
    return pins & part->inputs;
}

static struct output_delays resolve_output(struct pool *pool, const struct part *part,
                                           const struct output *output, double position)
{
    unsigned pin = output->pin;
    pin_set reaching = pins_that_reach(part, output);
    const GArray *paths = part->variant->delays;
    struct output_delays delays = {.paths = POOL_NEW(pool, struct path_delay, paths->len)};
    for (guint index = 0; index < paths->len; index++) {
        const struct path *path = &g_array_index(paths, struct path, index);
        if (path->to & PIN_BIT(pin))
            delays.paths[delays.path_count++] = (struct path_delay){
                path->from & reaching, path->if_low & part->inputs,
                delay_of(part, path->high, position), delay_of(part, path->low, position)};
    }
    const struct path *enable = paths_find(part->variant->enables, pin);
    const struct path *disable = paths_find(part->variant->disables, pin);
    if (enable && disable) {
        delays.enable_high = delay_of(part, enable->high, position);
        delays.enable_low = delay_of(part, enable->low, position);
        delays.disable_high = delay_of(part, disable->high, position);
        delays.disable_low = delay_of(part, disable->low, position);
    }
    return delays;
}

void delays_resolve(struct pool *pool, struct part *part, enum wirewrap_corner corner)
{
    double position = corner_position(part, corner);
    if (part->model)
        part->timings = variant_timings(pool, part->variant, position);
    if (!part->behaviour)
        return;
    if (part->variant->type->kind == PART_PAL)
        pal_timing_apply(pool, part);
    part->delays = POOL_NEW(pool, struct output_delays, part->behaviour->outputs->len);
    for (guint index = 0; index < part->behaviour->outputs->len; index++)
        part->delays[index] = resolve_output(pool, part, part_output(part, index), position);
}
