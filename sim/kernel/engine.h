/* What runs a Design. The two engines fill in the operations, and share the rest. */
#ifndef WIREWRAP_ENGINE_H
#define WIREWRAP_ENGINE_H

#include "kernel/design.h"
#include "kernel/profile.h"
#include "kernel/reports.h"
#include "kernel/voltage.h"

/* Opposing drivers are a violation when they overlap for longer than this. */
#define HANDOVER_LIMIT (20 * NANOSECONDS)

struct engine;

/* A net as the timing checks see it. A time may be too early, if no check could tell. */
struct net_timing {
    bool high;             /* its last valid level */
    bool changed, flipped; /* what inputs read, and that level, in this instant */
    picos changed_at;
    const struct edges *edges; /* only of a net whose edges a check needs */
};

struct bit_timing {
    bool high;
    picos flipped_at;
};

/* Between two instants, and when called back during one, an engine can be read but not run. */
struct engine_ops {
    const char *name;
    /* Passes every instant up to `until`, and leaves the time there; or stops after an instant in
     * which engine_stop() was called. What a script changed comes first, in an instant of its own.
     */
    void (*run)(struct engine *engine, picos until);
    /* No watched net changes before this time, unless by a script. NEVER if the board is at rest.
     */
    picos (*next_event)(const struct engine *engine);
    level (*net_level)(const struct engine *engine, net_id net);
    level (*pin_drives)(const struct engine *engine, struct pin_ref pin);
    /* Whether to call engine_net_changed() for this net. */
    void (*set_watched)(struct engine *engine, net_id net, bool watched);
    /* The net's entry in `scripted` has changed, or the override of one of its drivers. */
    void (*script_changed)(struct engine *engine, net_id net);
    /* Evaluates the part at once. No change of a script's may be waiting for its instant. */
    void (*contents_changed)(struct engine *engine, uint32_t part);
    /* Only for limits_check(). */
    struct net_timing (*net_timing)(const struct engine *engine, net_id net);
    struct bit_timing (*bit_timing)(const struct engine *engine, uint32_t part, unsigned state);
};

/* One running model: a package, or several alike as its lanes. */
struct bank {
    struct engine *engine;
    struct pins *pins;
    void *state;
    uint32_t parts[MAX_LANES];
};

struct lane {
    struct bank *bank; /* NULL for a part with no model */
    unsigned index;
};

struct scripted {
    level drive;
    level force;
    bool forced;
};

struct watcher {
    void (*changed)(void *context, net_id net, level value);
    void *context;
};

struct engine {
    const struct engine_ops *ops;
    const struct design *design;
    struct pool *pool;
    const picos *now;
    bool *stop;
    bool was_stopped; /* for a run that is made of several to clear, and look at */

    GPtrArray *banks;
    struct lane *lanes;        /* by part */
    struct scripted *scripted; /* by net */
    bool *overridden;          /* by net */
    GArray **watchers;         /* by net: struct watcher */
    struct voltage **voltages; /* by net: NULL unless it is analog */
    struct clash *clashes;     /* by net */
    struct reports *reports;
    struct {
        uint32_t part;
        pin_set pins;
        level levels[MAX_PINS];
    } override;
    /* Optional. Hears of each stored bit that takes a seeded value: for an X, or for a violation.
     */
    struct {
        void (*seeded)(void *context, uint32_t part, unsigned state, level value, bool for_x);
        void *context;
    } upsets;
    picos stride;            /* if not 0, the engine gains by runs as long as this */
    struct profile *profile; /* NULL unless one is being made */
    uint64_t missed_limits;  /* reported or not */
    uint64_t handovers;      /* overlaps of opposing drivers that stayed within the limit */
};

/* ---- For those who run one ---- */

static inline picos engine_now(const struct engine *engine)
{
    return *engine->now;
}

static inline void engine_stop(struct engine *engine)
{
    *engine->stop = engine->was_stopped = true;
}

/* Whether more than the board's own parts decide the net's level. */
static inline bool engine_is_meddled_with(const struct engine *engine, net_id net)
{
    return engine->scripted[net].drive || engine->scripted[net].forced || engine->overridden[net];
}

/* Of an analog net. */
double engine_volts(const struct engine *engine, net_id net);

/* A watcher hears of each change of the net. It may not add or remove watchers when it does. */
void engine_watch(struct engine *engine, net_id net, struct watcher watcher);
void engine_unwatch(struct engine *engine, net_id net, struct watcher watcher);

void engine_script(struct engine *engine, net_id net, struct scripted scripted);
/* Has an output, which is on no rail, drive this whatever its part does. One part an engine. */
void engine_override(struct engine *engine, struct pin_ref pin, level value);
/* Into the part's `contents`. */
void engine_store(struct engine *engine, uint32_t part, size_t address, const uint8_t *bytes,
                  size_t length);

/* Reports the contention that is still going on when the run ends. */
void engine_finish(struct engine *engine);

/* ---- For the engines ---- */

void engine_init(struct engine *engine, const struct engine_ops *ops, const struct design *design,
                 struct pool *pool);
void engine_net_changed(const struct engine *engine, net_id net, level value);

/* Makes the parts the lanes of one model, not yet powered up. Its pins' host gets the bank as its
 * context. */
struct bank *engine_add_bank(struct engine *engine, const uint32_t *parts, unsigned count,
                             void (*post)(struct pins *pins, unsigned port, picos when));

/* What counts on the pin's net, if its part drives `own`. */
static inline level engine_overridden(const struct engine *engine, struct pin_ref pin, level own)
{
    bool applies = pin.part == engine->override.part && engine->override.pins & PIN_BIT(pin.pin);
    return applies ? engine->override.levels[pin.pin] : own;
}

/* What a model drives on one of its package's pins. */
level engine_model_drives(const struct engine *engine, struct pin_ref pin);

/* The value that a stored bit takes when nothing decides it. */
level engine_upset(struct engine *engine, uint32_t part, unsigned state);

/* The value that a stored bit takes for an X, which is reported. */
level engine_latch_unknown(struct engine *engine, uint32_t part, unsigned state);

#define THE_SCRIPT ((struct pin_ref){UINT32_MAX, 0})

/* Opposing drivers have come to meet on the net. Each is its first with that level, or THE_SCRIPT.
 */
void engine_begin_clash(struct engine *engine, net_id net, struct pin_ref low, struct pin_ref high);
void engine_end_clash(struct engine *engine, net_id net);

#endif
