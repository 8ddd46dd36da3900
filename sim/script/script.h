/* A Lua script and the tasks that it spawns. They run between instants, and take no time. */
#ifndef WIREWRAP_SCRIPT_H
#define WIREWRAP_SCRIPT_H

#include "kernel/engine.h"
#include "plugs/drives.h"
#include "plugs/tapes.h"

#include <jansson.h>
#include <signal.h>

enum script_state { SCRIPT_WAITING, SCRIPT_PAUSED, SCRIPT_ENDED, SCRIPT_STOPPED, SCRIPT_FAILED };

struct script;

/* Returns NULL if the file cannot be read or is not Lua; with no path, there is none. `interrupt`
 * may be NULL. Only a `trusted` script may run programs and load C modules. */
struct script *script_open(struct engine *engine, struct drives *drives, struct tapes *tapes,
                           const char *path, bool trusted, const volatile sig_atomic_t *interrupt,
                           struct problems *problems);
void script_close(struct script *script);

/* Resumes the tasks whose time or edge has come, until all of them wait. SCRIPT_ENDED says that
 * the main one has returned, and SCRIPT_STOPPED that one has asked for the run to end.
 * SCRIPT_PAUSED is told once, when a console's command has ended or a task has failed under a
 * console. */
enum script_state script_step(struct script *script);

/* When the first timeout is due, or NEVER. An edge that a task waits for stops the engine. */
picos script_next_time(const struct script *script);

/* An object with what was given to sim.result(). It stays the script's. */
json_t *script_results(const struct script *script);

/* Where the main task waits. */
struct place script_place(const struct script *script);

#endif
