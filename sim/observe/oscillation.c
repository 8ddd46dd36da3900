#include "observe/oscillation.h"

#include "base/suggest.h"
#include "observe/loops.h"

/* Changes with no outside cause, for each net of the loop, after which it is reported... */
#define CHANGES_TO_REPORT 32
/* ...and in all, after which the run is given up. */
#define CHANGES_TO_GIVE_UP 1000000
/* Watching costs time, so a loop whose inputs are this busy rests until the next period. */
#define INPUT_CHANGES_TO_REST 100
#define PERIOD MILLISECONDS
#define MAX_NAMES 12

struct watched_loop {
    struct oscillation *owner;
    struct loop loop;
    bool watching, reported;
    unsigned input_changes, changes;
    picos disturbed;
};

struct oscillation {
    struct engine *engine;
    struct watched_loop *loops;
    guint count;
    picos *changed_at; /* by net */
    picos period;
    bool due;
};

static unsigned limit_of(const struct watched_loop *watched)
{
    return watched->reported ? CHANGES_TO_GIVE_UP
                             : MIN(CHANGES_TO_REPORT * watched->loop.nets->len, CHANGES_TO_GIVE_UP);
}

static void ask_for_look(struct oscillation *oscillation)
{
    oscillation->due = true;
    engine_stop(oscillation->engine);
}

static void input_changed(void *context, net_id net, level value)
{
    (void)net, (void)value;
    struct watched_loop *watched = context;
    watched->changes = 0;
    watched->disturbed = engine_now(watched->owner->engine);
    if (++watched->input_changes >= INPUT_CHANGES_TO_REST)
        ask_for_look(watched->owner);
}

static bool has_outside_driver(const struct engine *engine, net_id id)
{
    const struct net *net = design_net(engine->design, id);
    for (unsigned index = 0; index < net->driver_count; index++)
        if (design_part(engine->design, net->drivers[index].part)->model)
            return true;
    return engine_is_meddled_with(engine, id);
}

static void net_changed(void *context, net_id net, level value)
{
    struct watched_loop *watched = context;
    picos now = engine_now(watched->owner->engine);
    watched->owner->changed_at[net] = now;
    if (has_outside_driver(watched->owner->engine, net))
        input_changed(context, net, value);
    else if (now > watched->disturbed && ++watched->changes >= limit_of(watched))
        ask_for_look(watched->owner);
}

static void set_watching(struct watched_loop *watched, bool watching)
{
    struct engine *engine = watched->owner->engine;
    void (*apply)(struct engine *, net_id, struct watcher) =
        watching ? engine_watch : engine_unwatch;
    watched->input_changes = 0;
    if (watched->watching == watching)
        return;
    for (guint index = 0; index < watched->loop.nets->len; index++)
        apply(engine, g_array_index(watched->loop.nets, net_id, index),
              (struct watcher){net_changed, watched});
    for (guint index = 0; index < watched->loop.inputs->len; index++)
        apply(engine, g_array_index(watched->loop.inputs, net_id, index),
              (struct watcher){input_changed, watched});
    watched->watching = watching;
    watched->changes = 0;
}

static bool is_meant_to_oscillate(const struct design *design, const struct loop *loop)
{
    for (guint index = 0; index < loop->nets->len; index++)
        if (design_net(design, g_array_index(loop->nets, net_id, index))->may_oscillate)
            return true;
    return false;
}

struct oscillation *oscillation_new(struct engine *engine)
{
    const GArray *loops = loops_find(engine->pool, engine->design);
    struct oscillation *oscillation = POOL_NEW(engine->pool, struct oscillation, 1);
    oscillation->engine = engine;
    oscillation->loops = POOL_NEW(engine->pool, struct watched_loop, loops->len);
    oscillation->changed_at = POOL_NEW(engine->pool, picos, engine->design->nets->len);
    oscillation->period = -1;
    for (guint index = 0; index < loops->len; index++) {
        const struct loop *loop = &g_array_index(loops, struct loop, index);
        if (!is_meant_to_oscillate(engine->design, loop))
            oscillation->loops[oscillation->count++] =
                (struct watched_loop){.owner = oscillation, .loop = *loop};
    }
    return oscillation;
}

/* The nets that changed in the later half of the time since the loop was last disturbed. */
static const char *describe(const struct watched_loop *watched, const struct net **first)
{
    const struct engine *engine = watched->owner->engine;
    GPtrArray *names = pool_list(engine->pool);
    picos recently = watched->disturbed + (engine_now(engine) - watched->disturbed) / 2;
    for (guint index = 0; index < watched->loop.nets->len && names->len <= MAX_NAMES; index++) {
        net_id id = g_array_index(watched->loop.nets, net_id, index);
        if (watched->owner->changed_at[id] <= recently)
            continue;
        *first = names->len ? *first : design_net(engine->design, id);
        g_ptr_array_add(names, names->len < MAX_NAMES
                                   ? (gpointer)design_net(engine->design, id)->name
                                   : "others");
    }
    return pool_printf(engine->pool,
                       "a loop never settles: %s oscillate%s with no change at its inputs",
                       suggest_list(engine->pool, names), names->len == 1 ? "s" : "");
}

static bool judge(struct watched_loop *watched, struct problems *problems)
{
    const struct engine *engine = watched->owner->engine;
    const struct net *first =
        design_net(engine->design, g_array_index(watched->loop.nets, net_id, 0));
    const char *text = describe(watched, &first);
    if (watched->reported)
        return problems_error(problems, first->place,
                              "%s; if it is meant to, add the line 'oscillates %s'", text,
                              first->name);
    watched->reported = true;
    reports_add(engine->reports, engine_now(engine), "oscillation", "%s (%s:%d)", text,
                first->place.file, first->place.line);
    return true;
}

static bool has_seen_changes(const struct oscillation *oscillation)
{
    for (guint index = 0; index < oscillation->count; index++)
        if (!oscillation->loops[index].watching || oscillation->loops[index].input_changes)
            return true;
    return false;
}

picos oscillation_next_look(const struct oscillation *oscillation, bool at_rest)
{
    bool needed = at_rest ? has_seen_changes(oscillation) : oscillation->count > 0;
    return needed ? (engine_now(oscillation->engine) / PERIOD + 1) * PERIOD : NEVER;
}

/* A period begins on the dot, since engines differ in where else they stop. */
bool oscillation_look(struct oscillation *oscillation, struct problems *problems)
{
    picos period = engine_now(oscillation->engine) / PERIOD;
    bool new_period = oscillation->period < 0 || (period != oscillation->period &&
                                                  engine_now(oscillation->engine) % PERIOD == 0);
    for (guint index = 0; (oscillation->due || new_period) && index < oscillation->count; index++) {
        struct watched_loop *watched = &oscillation->loops[index];
        if (watched->changes >= limit_of(watched) && !judge(watched, problems))
            return false;
        if (new_period || watched->input_changes >= INPUT_CHANGES_TO_REST)
            set_watching(watched, new_period);
    }
    oscillation->period = period;
    oscillation->due = false;
    return true;
}
