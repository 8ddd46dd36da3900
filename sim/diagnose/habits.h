/* Compares what channels do, rather than when they do it.
 *
 * A stretch of samples is reduced to counts: of each channel's time high and low, of its pulses by
 * their width, and of its edges by each other channel's level and how long that has had it. The
 * misfit of two stretches is the sum of the squared logarithms of the counts' ratios, so a rare
 * event that only one has weighs as much as a common one.
 */
#ifndef WIREWRAP_HABITS_H
#define WIREWRAP_HABITS_H

#include "diagnose/samples.h"

struct habits;

/* Of `length` samples from number `from` on. */
struct habits *habits_new(struct pool *pool, unsigned channels, struct samples samples,
                          int64_t from, int64_t length);

/* The least misfit of any stretch of the run that is as long, and at least half past `start_up`.
 * Against a shorter run, the habits are scaled down. */
double habits_misfit(const struct habits *habits, struct samples run, int64_t start_up);

#endif
