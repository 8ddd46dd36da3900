/* What a healthy run's nets do, and so which faults need a run of their own. */
#ifndef WIREWRAP_SURVEY_H
#define WIREWRAP_SURVEY_H

#include "kernel/engine.h"
#include "netlist/faults.h"

struct net_activity {
    uint64_t changes;
    picos changed_at;
    level first, last;
    level read; /* all that an input has made of it, ORed */
};

/* Before the engine first runs. By net; it is kept up to date. */
const struct net_activity *survey_attach(struct engine *engine);

uint64_t survey_changes(const struct design *design, const struct net_activity *activity);

struct survey;

/* `probed` says, by net, which ones the evidence shows. */
struct survey *survey_new(struct pool *pool, const struct design *design,
                          const struct net_activity *activity, const bool *probed);

/* False if the pin always had the level that it is stuck at, or if each path from it to a probed
 * net has a gate that stayed shut. */
bool survey_may_show(struct survey *survey, const struct fault *fault);

/* Faults with the same text make the same board, as a gate's low input and its stuck output do. */
const char *survey_effect(const struct survey *survey, const struct fault *fault);

#endif
