/* The misfit of a run against all of the evidence. */
#ifndef WIREWRAP_SCORING_H
#define WIREWRAP_SCORING_H

#include "diagnose/dictionary.h"

/* Runs that showed the same have one of these between them. */
struct score {
    double misfits[MAX_VIEWS];
};

/* Before any run has been added. */
struct score score_unmatched(const struct evidence *evidence);
/* Each view may be of another power-up, so each keeps its own best. Returns their sum. */
double score_add(struct score *best, const struct score *run);

struct scoring;

struct scoring *scoring_new(struct pool *pool, const struct dictionary *dictionary,
                            const struct evidence *evidence, picos start_up);

/* NULL if the dictionary lacks the run. */
const struct score *scoring_score(struct scoring *scoring, struct entry entry);

/* Takes stretches of one run for the captures, and gives the worst of their least misfits against
 * an array of other entries. Tables add nothing. */
double scoring_noise(const struct scoring *scoring, struct entry stand_in, const GArray *entries);

#endif
