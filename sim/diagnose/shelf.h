/* A folder of compressed files in the user's cache. The few that were used last are kept. */
#ifndef WIREWRAP_SHELF_H
#define WIREWRAP_SHELF_H

#include "base/pool.h"

#include <stdbool.h>

/* Returns its path, or NULL. With no cache to write in, it lasts as long as the pool. */
const char *shelf_open(struct pool *pool, const char *key);

bool shelf_put(const char *shelf, const char *name, const GByteArray *bytes);
/* NULL if it is missing or damaged. */
GBytes *shelf_get(const char *shelf, const char *name);
const void *shelf_unpack(struct pool *pool, GBytes *packed);

#endif
