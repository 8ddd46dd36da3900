/* An open board, for the files that make up the public interface. */
#ifndef WIREWRAP_BOARD_H
#define WIREWRAP_BOARD_H

#include "kernel/engine.h"
#include "wirewrap.h"

/* Takes another board of the same options, which has not yet run, through what this one has met. */
struct retrace {
    enum wirewrap_status (*run)(void *context, struct wirewrap *board, picos end);
    void *context;
};

struct wirewrap {
    struct wirewrap_options options;
    struct pool *pool;
    struct problems *problems;
    struct design *design;
    unsigned passes;
    struct drives *drives;
    struct tapes *tapes;
    struct disk_read *disk_read; /* NULL for an ordinary run */

    struct engine *engine; /* from the first run or dump on */
    struct oscillation *oscillation;
    struct script *script;
    struct dump *dump;
    struct serial_lines *lines; /* NULL until one is connected */
    struct retrace retrace;     /* if a script's file alone does not repeat the run */
    guint violations_told;
    gint64 wall_microseconds;
    bool ends_with_script; /* even before the time that a run was given */
    bool awaits_build;     /* it has the reference engine only since it was not to be built */
    bool script_unfinished, finished;
};

/* Opens a board for a repeat of a run: it tells nothing, and saves no recording. */
struct wirewrap *board_open_quietly(struct wirewrap_options options);

/* Starts it, if nothing has yet. */
struct engine *board_engine(struct wirewrap *board);

/* As wirewrap_start(), but a NULL path gives a script that does nothing, for tasks to be added to.
 */
bool board_open_script(struct wirewrap *board, const char *path);

/* Tells the problems that have been collected. Bad input, unless `fine`. */
enum wirewrap_status board_status(const struct wirewrap *board, bool fine);

#endif
