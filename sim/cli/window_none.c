/* For a build without SDL2. */
#include "cli/window.h"

#include <stdio.h>

struct window *window_open(struct pool *pool, unsigned width, unsigned height)
{
    (void)pool, (void)width, (void)height;
    fputs("--window: this wirewrap was built without SDL2; install libsdl2-dev, and configure "
          "again\n",
          stderr);
    return NULL;
}

void window_show(struct window *window, struct picture picture)
{
    (void)window, (void)picture;
}

void window_set_title(struct window *window, const char *title)
{
    (void)window, (void)title;
}

void window_play(struct window *window, const int16_t *samples, size_t count, int rate)
{
    (void)window, (void)samples, (void)count, (void)rate;
}

bool window_next(struct window *window, struct happening *happening)
{
    (void)window, (void)happening;
    return false;
}
