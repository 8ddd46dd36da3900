/* How long to run the board, if the user has not said. */
#ifndef WIREWRAP_DURATION_H
#define WIREWRAP_DURATION_H

#include "diagnose/evidence.h"
#include "wirewrap.h"

/* Runs a board that has its script, but has not yet run, to find out. It is long enough for the
 * evidence to fit in a few times, and for the script to end, unless that would be dear. A script
 * that `was_asked_for` may cost more than a demo. */
picos duration_choose(struct wirewrap *board, const struct evidence *evidence, bool was_asked_for);

#endif
