/* From a board's files and the user's options to a Design that is ready to run. */
#ifndef WIREWRAP_LOAD_H
#define WIREWRAP_LOAD_H

#include "kernel/design.h"
#include "netlist/library.h"
#include "wirewrap.h"

/* Where `make install` puts the data and the compiled boards. The build writes this list, which
 * serves wherever data_folders is NULL. */
extern const char *const installed_folders[];

/* Returns NULL after an error. */
struct design *load_design(struct pool *pool, const struct wirewrap_options *options,
                           struct problems *problems);

/* The shipped parts and the user's own, with those beside `netlist` unless that is NULL. */
struct library *load_library(struct pool *pool, const struct wirewrap_options *options,
                             const char *netlist, struct problems *problems);

/* The names of the shipped boards, in order. */
GPtrArray *load_shipped_names(struct pool *pool, const char *const *data_folders);
const char *load_shipped_title(struct pool *pool, const char *const *data_folders,
                               const char *name);

/* NULL for a name that is neither a file nor a shipped board. */
const char *load_board_path(struct pool *pool, const struct wirewrap_options *options);

/* Gives a design that has no engine yet another seed. Delays that were drawn stay as they are. */
void load_seed(struct design *design, uint64_t seed);

#endif
