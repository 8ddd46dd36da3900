/* The violations of a run. Each is kept once, with a count. */
#ifndef WIREWRAP_REPORTS_H
#define WIREWRAP_REPORTS_H

#include "base/pool.h"
#include "base/signal.h"

struct report {
    const char *kind;
    const char *text;
    picos first;
    uint64_t count;
    picos last;         /* of a timing check, which counts once in an instant */
    picos limit, worst; /* of a timing check: the least time allowed, and the least seen */
    const char *waiver; /* the netlist's reason, if it is waived */
};

struct reports {
    struct pool *pool;
    GHashTable *by_text, *by_check;
    GPtrArray *list;   /* struct report */
    guint settled;     /* so many at the list's head keep their places */
    bool ignored;      /* nobody will read them, so those that are dear to word are left out */
    GPtrArray *waived; /* struct report: these are no violations */
};

struct reports *reports_new(struct pool *pool);
/* The report of that text, which may be a new one. Its strings must outlive the run. */
struct report *reports_find_or_add(struct reports *reports, struct report fresh);
void reports_add(struct reports *reports, picos when, const char *kind, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Orders those added since the last call by time and text, which no engine's ways can affect. */
void reports_settle(struct reports *reports);

#endif
