/* A window with a picture, a loudspeaker and keys. It knows nothing of boards. */
#ifndef WIREWRAP_WINDOW_H
#define WIREWRAP_WINDOW_H

#include "base/pool.h"
#include "world/crt.h"

enum happening_kind {
    HAPPENING_TEXT,    /* ASCII, control characters too */
    HAPPENING_KEY,     /* one that gives no character, by its name: "Up", "Shift+F1" */
    HAPPENING_COMMAND, /* a small letter or a digit, with Alt */
    HAPPENING_FILE,    /* dropped on the window */
    HAPPENING_CLOSE,
};

struct happening {
    enum happening_kind kind;
    char *text; /* for g_free() */
};

struct window;

/* For a picture of so many dots. The pool closes it. NULL, having said why, if it cannot open. */
struct window *window_open(struct pool *pool, unsigned width, unsigned height);

void window_show(struct window *window, struct picture picture);
void window_set_title(struct window *window, const char *title);
/* Queues them, unless there is no sound device, or it is far behind. */
void window_play(struct window *window, const int16_t *samples, size_t count, int rate);

/* False if nothing more has happened. */
bool window_next(struct window *window, struct happening *happening);

#endif
