/* One run of a board that has not yet run, with a fault grafted on, and what it showed. */
#ifndef WIREWRAP_REHEARSAL_H
#define WIREWRAP_REHEARSAL_H

#include "diagnose/dictionary.h"

/* Whatever becomes of the script, it goes on to that time. */
void rehearsal_run_to(struct wirewrap *board, picos end);

/* Samples are, for each view, a count of runs in 32 bits and then the runs. */
GByteArray *rehearse(struct wirewrap *board, const struct dictionary_plan *plan,
                     struct entry entry);

#endif
