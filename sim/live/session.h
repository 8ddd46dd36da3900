/* What a person does to a board while it runs. Each deed is a task of the board's script, by way
 * of netlists/common/live.lua. They are noted, so that the run can be repeated to explain an edge.
 */
#ifndef WIREWRAP_SESSION_H
#define WIREWRAP_SESSION_H

#include "base/signal.h"
#include "wirewrap.h"

struct session_options {
    const char *script; /* may be NULL */
    /* Whether an error in a task only pauses the board. */
    bool forgiving;
    /* For why(): calls the board's `retrace` up to that time, ends the inquiry, and shows it. */
    void (*explain)(struct wirewrap *board, struct wirewrap_inquiry *inquiry, picos at);
};

/* From the panel.lua beside the board's netlist. */
struct session_panel {
    const char *speaker; /* a net, or NULL */
    const char *probes;  /* for the dump key, or NULL */
};

struct session;

/* In place of wirewrap_start(), before the board runs. It lasts as long as the board. NULL, having
 * told why, if a script is bad. */
struct session *session_open(struct wirewrap *board, const struct session_options *options);
/* False, having told why, if the board's panel.lua is bad. */
bool session_read_panel(struct session *session, struct session_panel *panel);

/* Calls live.lua's function of that name, beside whatever else runs. */
void session_do(struct session *session, const char *verb, const char *text);

/* Whether a line of Lua needs more lines to be whole. */
bool session_needs_more(const struct session *session, const char *text);
/* Starts a command. A run then returns as soon as it ends, or as any task fails. */
void session_enter(struct session *session, const char *text);
bool session_is_busy(const struct session *session);
/* Gives the command up. */
void session_cancel(struct session *session);

/* Whether the user's script has ended, or has stopped the run; and whether it failed. */
bool session_script_ended(const struct session *session);
bool session_is_over(const struct session *session);
bool session_script_failed(const struct session *session);
/* Whether a task has failed since this was last asked. */
bool session_take_failure(struct session *session);

#endif
