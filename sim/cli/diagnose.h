/* Between the files of `wirewrap diagnose`. */
#ifndef WIREWRAP_CLI_DIAGNOSE_H
#define WIREWRAP_CLI_DIAGNOSE_H

#include "cli/cli.h"
#include "diagnose/next_probe.h"

struct findings {
    const struct design *design;
    picos duration;
    struct diagnosis diagnosis;
    struct next_probe next; /* if there are suspects */
};

void findings_print(const struct findings *findings);
bool findings_write(struct pool *pool, const struct findings *findings, const char *path,
                    struct problems *problems);

#endif
