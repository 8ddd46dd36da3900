/* Keeps the latest changes of some nets, to be dumped when the user has seen something happen. */
#ifndef WIREWRAP_HISTORY_H
#define WIREWRAP_HISTORY_H

#include "kernel/engine.h"

struct history_keeper;

/* `probes` is an array of struct probe. It lives in the engine's pool. */
struct history_keeper *history_keep(struct engine *engine, const GArray *probes, picos length);

/* Sets *from to where the file begins: later than was asked for, if the nets were too busy. */
bool history_dump(struct history_keeper *keeper, const char *path, picos *from,
                  struct problems *problems);

#endif
