/* The pin whose reading on a logic probe would part the suspects best. */
#ifndef WIREWRAP_NEXT_PROBE_H
#define WIREWRAP_NEXT_PROBE_H

#include "diagnose/diagnosis.h"

/* A reading, and the suspects that would give it. */
struct outlook {
    const char *reading; /* "low", "pulses at about 5 MHz" */
    GArray *parts;       /* uint32_t; NO_PART is the healthy board */
};

struct next_probe {
    struct pin_ref pin; /* its part is NO_PART if no pin would help */
    GArray *outlooks;
};

/* For a diagnosis with suspects. False after an error or an interrupt. */
bool next_probe_choose(struct pool *pool, struct dictionary *dictionary,
                       const struct diagnosis_request *request, const struct diagnosis *diagnosis,
                       struct next_probe *next);

#endif
