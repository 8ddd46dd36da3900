/* Between the files that run a compiled board. */
#ifndef WIREWRAP_HOST_H
#define WIREWRAP_HOST_H

#include "compile/plan.h"
#include "kernel/engine.h"

/* What the host adds to a word. */
struct hooks {
    uint32_t watched, forced, overridden, clashing;
    struct levels drive, force;
};

struct compiled {
    struct engine engine;
    const struct plan *plan;
    const struct compiled_board *code;
    struct core *core;
    struct word *words;
    struct chip *chips;
    struct chip_source *chip_sources;
    struct hooks *hooks;
    struct queue *far_events;
    const struct levels ***driven; /* by part and pin: where a logic output's level is */
    struct event **unread;         /* by word: its one source, while that is not queued */
    struct skipper *skipper;       /* NULL unless whole cycles can be skipped */
    struct train *trains;
    struct cones *cones;
    struct profiler *profiler; /* may be NULL */
    uint32_t *suspects;
    bool *suspected; /* by part */
};

static inline void *array_at(const struct compiled *self, size_t offset)
{
    return (char *)self->core + offset;
}

static inline struct gate *host_gate(const struct compiled *self, const struct plan_driver *driver)
{
    return (struct gate *)array_at(self, self->code->gates) + driver->number;
}

static inline struct bus *host_bus(const struct compiled *self, const struct plan_driver *driver)
{
    return (struct bus *)array_at(self, self->code->buses) + driver->number;
}

static inline struct levels word_levels(const struct word *word)
{
    return only(~word->floating, word->read);
}

/* Lays the plan's gates and chips out in the core, and powers them up. */
void host_start(struct compiled *self);
/* As an engine's run(), with no cycle skipped. */
void host_run_events(struct compiled *self, picos until);
/* No event comes before this time. */
picos host_next_time(const struct compiled *self);
/* Puts on the word any edge of pass_halves.c that is due. Returns the gate if one is yet to come.
 */
struct gate *host_take_idle_edge(const struct compiled *self, uint32_t word);
/* Where the stored bit is. */
struct store *host_store(const struct compiled *self, uint32_t part, unsigned state);

/* NULL if the board's wiring or its delays allow no cycle to be skipped. */
struct skipper *skipper_new(struct compiled *host);
/* Runs up to some time before `until`, and skips what cycles it can. */
void skipper_run(struct skipper *self, picos until);
/* A script has changed a net or a memory; or, if not `disturbed`, only what is watched. */
void skipper_notice(struct skipper *self, bool disturbed);

void trains_start(struct compiled *host);
/* Runs up to some time before `until`, for as long as a train needs to be recorded. */
void trains_run(struct compiled *host, picos until);
/* A replay may have no events, but its board has not come to rest. NEVER if there is none. */
picos trains_next_cycle(const struct compiled *host);
/* False, with nothing written, unless a replay leaves some of the word's changes out. */
bool trains_recall(const struct compiled *host, uint32_t word, struct levels *driven);
/* Each of these ends the replays or the recordings that it would spoil. */
void trains_side_changed(struct core *core, uint32_t trains);
void trains_wake_dozers(struct core *core, uint32_t dozers);
void trains_script_changed(struct compiled *host, struct slot slot);
void trains_contents_changed(struct compiled *host, uint32_t part);
void trains_violated(struct compiled *host, uint32_t part);
void trains_watch(struct compiled *host, uint32_t word);

/* The delays must have been filled in. */
void cones_start(struct compiled *host);
/* Puts cones to sleep, or wakes them, as is due up to `until` and before the next event. */
void cones_tend(struct compiled *host, picos until);
picos cones_next_look(const struct compiled *host);
bool cones_may_be_moving(const struct compiled *host);
void cones_wake_midway(struct core *core, const struct cone *cone);
void cones_rouse(struct core *core, struct cone *cone);
/* Each of these wakes the cones that it needs. */
void cones_look_at(struct compiled *host, uint32_t word);
void cones_script_changed(struct compiled *host, uint32_t word);
void cones_before_checks(struct compiled *host, uint32_t part);

struct profiler *profiler_new(struct compiled *host);
void profiler_run(struct profiler *self, picos until);
double profiler_seconds(void);

void host_suspect(struct core *core, uint32_t list);
void host_check_suspects(struct core *core);
struct net_timing host_net_timing(const struct engine *engine, net_id net);
struct bit_timing host_bit_timing(const struct engine *engine, uint32_t part, unsigned state);

#endif
