/* What was seen on a sick board: captures, and tables of probe readings. */
#ifndef WIREWRAP_EVIDENCE_H
#define WIREWRAP_EVIDENCE_H

#include "diagnose/samples.h"
#include "kernel/design.h"

#define MAX_VIEWS 16
#define NO_PART UINT32_MAX

struct channel {
    const char *name;
    net_id net;
    struct pin_ref pin;  /* its part is NO_PART if the evidence names the net */
    bool shows_floating; /* in place of the level */
};

enum claim_kind { CLAIM_LOW, CLAIM_HIGH, CLAIM_FLOATING, CLAIM_PULSING };

/* A line of a table. */
struct claim {
    enum claim_kind kind;
    double hertz, duty; /* of pulses; NAN if not given */
};

/* Channels that are sampled together. In a table's view, claim n is about channels 2n and 2n + 1.
 */
struct view {
    unsigned count;
    struct channel channels[MAX_CHANNELS];
    double period;           /* in picoseconds */
    bool is_sampled;         /* by an analyser, whose clock may be locked to one of the board's */
    struct samples captured; /* none for a table */
    struct claim claims[MAX_CHANNELS / 2];
};

struct evidence {
    unsigned count;
    struct view views[MAX_VIEWS];
};

static inline bool view_is_table(const struct view *view)
{
    return !view->captured.runs;
}

/* How a capture's signals are found on the board. */
struct naming {
    const GArray *mappings;    /* struct mapping, from its names to the board's */
    bool *used;                /* by mapping: set once a capture has had its signal */
    const char *const *probes; /* names or globs; with none, every signal */
};

/* Adds the views of a file of either kind. */
bool evidence_read(struct pool *pool, const struct design *design, const char *path,
                   struct naming naming, struct evidence *evidence, struct problems *problems);

/* ---- Between the readers ---- */

bool evidence_read_capture(struct pool *pool, const struct design *design, const char *path,
                           struct naming naming, struct evidence *evidence,
                           struct problems *problems);
bool evidence_read_table(struct pool *pool, const struct design *design, const char *path,
                         struct evidence *evidence, struct problems *problems);

/* Appends a struct channel for each net or pin of that name. Returns what is wrong, or NULL. */
const char *evidence_find(struct pool *pool, const struct design *design, const char *name,
                          GArray *channels);
/* NULL, after an error, if there is no room. */
struct view *evidence_add_view(struct evidence *evidence, struct place place,
                               struct problems *problems);

#endif
