/* Which chips' faults would make a board show what the evidence does. */
#ifndef WIREWRAP_DIAGNOSIS_H
#define WIREWRAP_DIAGNOSIS_H

#include "diagnose/dictionary.h"

struct suspect {
    uint32_t part;
    double misfit;
    GPtrArray *faults; /* const struct fault: those of its own that fit as well, the best first */
};

/* Suspects that the evidence does not tell apart. */
struct suspect_line {
    double misfit;  /* the least */
    bool is_likely; /* or else it is only the next best, after those that fit far better */
    GArray *suspects;
};

struct diagnosis {
    bool healthy;
    double healthy_misfit;
    double noise; /* the most that a healthy board's misfit was seen to be */
    GArray
        *lines; /* struct suspect_line, the best first; none if it is healthy, or no fault fits */
    GArray *plausible; /* struct fault: those that further evidence need be held against */
    unsigned faults, simulated, lost; /* all; those with a run; runs that crashed or hung */
};

struct diagnosis_request {
    const struct design *design;
    const struct evidence *evidence;
    const GArray *faults; /* struct fault */
    picos duration, longest_healthy;
};

/* Whether even the best of the boards that were tried fits badly. */
bool diagnosis_is_doubtful(const struct diagnosis *diagnosis);

/* False after an error or an interrupt. */
bool diagnosis_make(struct pool *pool, struct dictionary *dictionary,
                    const struct diagnosis_request *request, struct diagnosis *diagnosis);

#endif
