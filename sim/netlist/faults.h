/* Breaks a Design as --fault asks. Engines know nothing of faults: they run the broken board. */
#ifndef WIREWRAP_FAULTS_H
#define WIREWRAP_FAULTS_H

#include "kernel/design.h"

bool faults_apply(struct design *design, const char *fault, struct problems *problems);

#define WHOLE_PART UINT32_MAX

struct fault {
    const char *spec, *how; /* as for --fault, and what follows its '=' */
    struct pin_ref at;      /* its pin may be WHOLE_PART */
};

/* Appends a struct fault for each that a glob stands for: "U2*" or "U203.*" for each of those pins
 * stuck low and high, and with "=open", "=removed" or the like, for that alone. Returns what is
 * wrong, or NULL. */
const char *faults_matching(struct pool *pool, const struct design *design, const char *glob,
                            GArray *faults);

/* The level that it ties its pin to, or LEVEL_Z if it is of another kind. */
level fault_stuck_level(const struct fault *fault);

#endif
