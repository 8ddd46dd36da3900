/* What the board shows with each fault and seed. Each run has a process of its own, and is kept in
 * the user's cache, so that another capture of the same pins needs none. */
#ifndef WIREWRAP_DICTIONARY_H
#define WIREWRAP_DICTIONARY_H

#include "diagnose/evidence.h"
#include "diagnose/survey.h"
#include "wirewrap.h"

struct dictionary_plan {
    struct wirewrap_options options; /* of the healthy board */
    const char *script;              /* may be NULL */
    picos duration;
    const struct evidence *evidence;
    unsigned jobs;
    /* Called as runs end. Optional. */
    void (*progress)(void *context, size_t done, size_t all);
    void *context;
};

enum entry_kind {
    ENTRY_SAMPLES,  /* of the evidence's channels */
    ENTRY_READINGS, /* a struct net_reading for each net, over the run's end */
};

/* A NULL fault is the healthy board. Seeds count from the options' own. */
struct entry {
    enum entry_kind kind;
    const struct fault *fault;
    unsigned seed;
    picos duration;
};

struct net_reading {
    float hertz;
    bool is_high, floats; /* for most of the time */
};

/* A healthy board that tells nothing and saves nothing, to be closed. NULL after an error. */
struct wirewrap *dictionary_board(const struct dictionary_plan *plan, unsigned seed,
                                  struct problems *problems);

struct dictionary;

/* It runs the healthy board once. NULL after an error or an interrupt. */
struct dictionary *dictionary_open(struct pool *pool, const struct dictionary_plan *plan,
                                   struct problems *problems);
/* By net, of that run. */
const struct net_activity *dictionary_activity(const struct dictionary *dictionary);

/* Runs those of an array of struct entry that are not there yet. False after an error or an
 * interrupt; a run that crashes is only left out. */
bool dictionary_fill(struct dictionary *dictionary, const GArray *entries);

/* NULL if it is not there. Runs that showed the same have equal bytes. */
GBytes *dictionary_packed(const struct dictionary *dictionary, struct entry entry);
/* Each takes such bytes, and gives memory of the pool's. The first has an item for each view. */
const struct samples *dictionary_samples(const struct dictionary *dictionary, struct pool *pool,
                                         GBytes *packed);
const struct net_reading *dictionary_readings(struct pool *pool, GBytes *packed);

#endif
