/* Between the files of --window and --console. */
#ifndef WIREWRAP_CLI_LIVE_H
#define WIREWRAP_CLI_LIVE_H

#include "cli/cli.h"
#include "live/session.h"

struct live_window;

/* False, having said why, if one of the window's options is bad. */
bool live_window_check(const struct arguments *arguments);
/* It lasts as long as the board. NULL, having said why, if it cannot open. */
struct live_window *live_window_open(const struct arguments *arguments, struct wirewrap *board,
                                     struct session *session, bool paused);

/* Shows and plays what is new, and does what the user asks. False once the user has closed it. */
bool live_window_serve(struct live_window *self);

bool live_window_is_paused(const struct live_window *self);
void live_window_pause(struct live_window *self);
/* How far the board may run now. That is 0 while it is ahead of real time. */
picos live_window_allowance(const struct live_window *self);

#endif
