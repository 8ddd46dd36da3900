/* How far a run's second half is from a table's readings. */
#ifndef WIREWRAP_CLAIMS_H
#define WIREWRAP_CLAIMS_H

#include "diagnose/evidence.h"

/* The misfit of a reading that is plainly wrong: a low for a high, or pulses for either. */
#define WRONG_READING 200.0

double claims_misfit(const struct view *view, struct samples run);

#endif
