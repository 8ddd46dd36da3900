/* Picks a package's delays from its library figures. */
#ifndef WIREWRAP_DELAYS_H
#define WIREWRAP_DELAYS_H

#include "kernel/design.h"
#include "wirewrap.h"

/* By enum wirewrap_corner, and then NULL. */
extern const char *const corner_names[];

/* Needs the part's seed, and takes in any fault that slows it. */
void delays_resolve(struct pool *pool, struct part *part, enum wirewrap_corner corner);

#endif
