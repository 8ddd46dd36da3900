/* From the faults' misfits to a verdict, and to lines of suspects. */
#ifndef WIREWRAP_VERDICT_H
#define WIREWRAP_VERDICT_H

#include "diagnose/diagnosis.h"
#include "diagnose/scoring.h"

/* Misfits within this ratio are as one seed's to another's, where the seed decides little. */
#define ALIKE 1.2
/* A fit so much worse than the best, or than the noise, is a bad one. */
#define FAR 5.0

/* Faults that make the same board, or that showed the same. */
struct candidate {
    GPtrArray *faults;
    const struct score *first; /* with the first seed */
    struct score best;
    double misfit, worst; /* over the seeds */
};

/* `candidates` has the best first. The diagnosis has its healthy misfit and its noise. */
void verdict_give(struct pool *pool, const GArray *candidates, guint parts,
                  struct diagnosis *diagnosis);

#endif
