/* Finds the files that ship with wirewrap. */
#ifndef WIREWRAP_DATA_H
#define WIREWRAP_DATA_H

#include "base/pool.h"

/* The path of `relative` in the first of the folders that has it, or NULL. */
const char *data_find(struct pool *pool, const char *const *folders, const char *relative);

/* The path of `name` in the folder that has `file`, or NULL. */
const char *data_find_beside(struct pool *pool, const char *file, const char *name);

/* The names in a folder, in order. Empty if it cannot be read. */
GPtrArray *data_list(struct pool *pool, const char *folder);

#endif
