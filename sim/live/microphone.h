/* Turns a speaker's net into sound, at its true pitch however slowly the board runs. */
#ifndef WIREWRAP_MICROPHONE_H
#define WIREWRAP_MICROPHONE_H

#include "kernel/engine.h"

#define MICROPHONE_RATE 48000

struct microphone;

/* It lives in the engine's pool. */
struct microphone *microphone_new(struct engine *engine, net_id net);

/* A sound that has died away, or that has gone on for `longest`; and else none. Silence is left
 * out. The samples last until the engine runs on. */
size_t microphone_take(struct microphone *microphone, picos longest, const int16_t **samples);

#endif
