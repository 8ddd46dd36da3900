#include "sweep/plan.h"

#include "netlist/delays.h"
#include "netlist/faults.h"

#include <inttypes.h>
#include <string.h>

/* -1 if there is none. */
static int find_corner(const char *name)
{
    for (size_t corner = 0; corner_names[corner]; corner++)
        if (g_ascii_strcasecmp(name, corner_names[corner]) == 0)
            return (int)corner;
    return -1;
}

bool sweep_names_corners(const char *list)
{
    char **names = g_strsplit(list, ",", 0);
    bool valid = *names != NULL;
    for (char **name = names; *name; name++)
        valid &= find_corner(g_strstrip(*name)) >= 0;
    g_strfreev(names);
    return valid;
}

static GPtrArray *split(struct pool *pool, const char *list)
{
    GPtrArray *items = pool_list(pool);
    for (char *rest = pool_strdup(pool, list); rest;)
        g_ptr_array_add(items, g_strstrip(strsep(&rest, ",")));
    return items;
}

static struct place place_of(struct pool *pool, const char *flag, const char *value)
{
    return (struct place){pool_printf(pool, "%s %s", flag, value), 0, 0};
}

static void add_axis(struct sweep *sweep, enum axis_kind kind, const char *name, GPtrArray *values)
{
    g_array_append_val(sweep->axes, ((struct axis){kind, name, values, 1}));
}

static bool refuse_size(struct place place, struct problems *problems)
{
    return problems_error(problems, place, "a sweep has at most %d runs", SWEEP_MAX_RUNS);
}

static bool add_faults(struct sweep *sweep, const char *const *globs, const struct design *design,
                       struct problems *problems)
{
    GPtrArray *faults = pool_list(sweep->pool);
    GArray *found = pool_array(sweep->pool, sizeof(struct fault));
    for (; globs && *globs; globs++) {
        const char *wrong = faults_matching(sweep->pool, design, *globs, found);
        if (wrong)
            return problems_error(problems, place_of(sweep->pool, "--faults", *globs), "%s", wrong);
    }
    g_ptr_array_add(faults, "");
    for (guint index = 0; index < found->len; index++)
        g_ptr_array_add(faults, (gpointer)g_array_index(found, struct fault, index).spec);
    add_axis(sweep, AXIS_FAULT, "fault", faults);
    return true;
}

static bool add_variation(struct sweep *sweep, const char *text, struct problems *problems)
{
    struct place place = place_of(sweep->pool, "--vary", text);
    char *list = pool_strdup(sweep->pool, text);
    const char *name = strsep(&list, "=");
    GPtrArray *values = split(sweep->pool, list ? list : "");
    if (!*name || g_ptr_array_find_with_equal_func(values, "", g_str_equal, NULL))
        return problems_error(problems, place, "expected NAME=A,B,C");
    for (guint index = 0; index < sweep->axes->len; index++)
        if (sweep_axis(sweep, index)->kind == AXIS_SETTING &&
            g_ascii_strcasecmp(sweep_axis(sweep, index)->name, name) == 0)
            return problems_error(problems, place, "%s is varied already", name);
    add_axis(sweep, AXIS_SETTING, name, values);
    return true;
}

static bool add_corners(struct sweep *sweep, const char *list, struct problems *problems)
{
    if (list && !sweep_names_corners(list))
        return problems_error(problems, place_of(sweep->pool, "--corners", list),
                              "expected some of min, typ, max and random");
    GPtrArray *names = split(sweep->pool, list ? list : corner_names[sweep->options.corner]);
    for (guint index = 0; index < names->len; index++)
        names->pdata[index] = (gpointer)corner_names[MAX(find_corner(names->pdata[index]), 0)];
    add_axis(sweep, AXIS_CORNER, "corner", names);
    return true;
}

static bool add_seeds(struct sweep *sweep, const char *list, struct problems *problems)
{
    struct pool *pool = sweep->pool;
    list = list ? list : pool_printf(pool, "%" PRIu64, sweep->options.seed);
    struct place place = place_of(pool, "--seeds", list);
    const GPtrArray *ranges = split(pool, list);
    GPtrArray *seeds = pool_list(pool);
    for (guint index = 0; index < ranges->len; index++) {
        char *end = ranges->pdata[index];
        const char *start = strsep(&end, "-");
        guint64 first = 0;
        guint64 last = 0;
        if (!g_ascii_string_to_unsigned(start, 10, 0, G_MAXINT64, &first, NULL) ||
            !g_ascii_string_to_unsigned(end ? end : start, 10, first, G_MAXINT64, &last, NULL))
            return problems_error(problems, place, "expected seeds such as 1-100 or 3,7,20-25");
        if (last - first >= SWEEP_MAX_RUNS - seeds->len)
            return refuse_size(place, problems);
        for (; first <= last; first++)
            g_ptr_array_add(seeds, pool_printf(pool, "%" G_GUINT64_FORMAT, first));
    }
    add_axis(sweep, AXIS_SEED, "seed", seeds);
    return true;
}

bool sweep_plan(struct sweep *sweep, struct sweep_request request, const struct design *design,
                struct problems *problems)
{
    sweep->axes = pool_array(sweep->pool, sizeof(struct axis));
    if (!add_faults(sweep, request.faults, design, problems))
        return false;
    for (const char *const *text = request.variations; text && *text; text++)
        if (!add_variation(sweep, *text, problems))
            return false;
    if (!add_corners(sweep, request.corners, problems) ||
        !add_seeds(sweep, request.seeds, problems))
        return false;
    sweep->runs = 1;
    for (guint index = sweep->axes->len; index-- > 0;) {
        struct axis *axis = &g_array_index(sweep->axes, struct axis, index);
        axis->stride = sweep->runs;
        sweep->runs *= axis->values->len;
        if (sweep->runs > SWEEP_MAX_RUNS)
            return refuse_size((struct place){"wirewrap sweep", 0, 0}, problems);
    }
    return true;
}

static GPtrArray *copy_list(struct pool *pool, const char *const *strings)
{
    GPtrArray *list = pool_list(pool);
    for (; strings && *strings; strings++)
        g_ptr_array_add(list, (gpointer)*strings);
    return list;
}

static const char *const *end_list(GPtrArray *list)
{
    g_ptr_array_add(list, NULL);
    return (const char *const *)list->pdata;
}

struct wirewrap_options sweep_options(struct pool *pool, const struct sweep *sweep, size_t run)
{
    struct wirewrap_options options = sweep->options;
    GPtrArray *settings = copy_list(pool, options.settings);
    GPtrArray *faults = copy_list(pool, options.faults);
    for (guint index = 0; index < sweep->axes->len; index++) {
        const struct axis *axis = sweep_axis(sweep, index);
        const char *value = axis_value(axis, run);
        if (axis->kind == AXIS_FAULT && *value)
            g_ptr_array_add(faults, (gpointer)value);
        else if (axis->kind == AXIS_SETTING)
            g_ptr_array_add(settings, pool_printf(pool, "%s=%s", axis->name, value));
        else if (axis->kind == AXIS_CORNER)
            options.corner = (enum wirewrap_corner)find_corner(value);
        else if (axis->kind == AXIS_SEED)
            options.seed = g_ascii_strtoull(value, NULL, 10);
    }
    options.settings = end_list(settings);
    options.faults = end_list(faults);
    return options;
}

const char *sweep_describe(struct pool *pool, const struct sweep *sweep, size_t run)
{
    GString *text = g_string_new("");
    for (guint index = 0; index < sweep->axes->len; index++) {
        const struct axis *axis = sweep_axis(sweep, index);
        const char *value = axis_value(axis, run);
        if (axis->values->len > 1 && axis->kind == AXIS_FAULT)
            g_string_append_printf(text, " %s", *value ? value : "healthy");
        else if (axis->values->len > 1)
            g_string_append_printf(text, " %s=%s", axis->name, value);
    }
    return g_strchug(pool_keep(pool, g_string_free(text, FALSE), g_free));
}
