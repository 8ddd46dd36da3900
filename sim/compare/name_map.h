/* What --map says: which name on one side is which on the other. */
#ifndef WIREWRAP_NAME_MAP_H
#define WIREWRAP_NAME_MAP_H

#include "base/pool.h"
#include "base/problems.h"

struct mapping {
    const char *names[2];
    struct place place;
};

/* `map` is A=B,C=D or a file of such lines. Appends a struct mapping for each pair. */
bool name_map_read(struct pool *pool, const char *map, GArray *mappings, struct problems *problems);

#endif
