/* Reads whole commands of Lua from the standard input. */
#ifndef WIREWRAP_CONSOLE_H
#define WIREWRAP_CONSOLE_H

#include "base/pool.h"
#include "live/session.h"

struct console;

struct console *console_open(struct pool *pool, const struct session *session);

/* Prompts, and waits so many milliseconds at most, or with -1 until a signal. Returns a command
 * that lasts until the next call, or NULL. */
const char *console_read(struct console *console, picos now, int patience);
bool console_has_ended(const struct console *console);
/* Forgets a command that is half typed. */
void console_start_over(struct console *console);

#endif
