/* A run with a person at it, through a window, a console or both. */
#include "cli/live.h"

#include "board.h"
#include "cli/console.h"

#include <stdio.h>
#include <unistd.h>

#define IDLE_MS 10
#define AHEAD_MS 1

struct live {
    struct wirewrap *board;
    struct session *session;
    struct live_window *window; /* either may be NULL */
    struct console *console;
    bool ends_with_script;
};

bool cli_live_check(const struct arguments *arguments, bool serial_on_stdio)
{
    if (serial_on_stdio && arguments_value(arguments, FLAG_CONSOLE))
        return arguments_refuse(arguments, FLAG_SERIAL, "a pty, since --console reads the input");
    return live_window_check(arguments);
}

static void explain(struct wirewrap *board, struct wirewrap_inquiry *inquiry, picos at)
{
    int output = cli_mute_output();
    enum wirewrap_status status = board->retrace.run(board->retrace.context, board, at);
    cli_restore_output(output);
    if (status == WIREWRAP_OK)
        cli_explain(board->pool, inquiry);
    else if (status != WIREWRAP_INTERRUPTED)
        fputs("the run went another way when it was repeated\n", stderr);
}

struct live *cli_live_open(const struct arguments *arguments, struct wirewrap *board,
                           const char *script)
{
    bool has_console = arguments_value(arguments, FLAG_CONSOLE) != NULL;
    struct live *live = POOL_NEW(board->pool, struct live, 1);
    live->board = board;
    live->session = session_open(board, &(struct session_options){script, has_console, explain});
    if (!live->session)
        return NULL;
    if (arguments_value(arguments, FLAG_WINDOW)) {
        live->window = live_window_open(arguments, board, live->session, has_console);
        if (!live->window)
            return NULL;
    }
    live->console = has_console ? console_open(board->pool, live->session) : NULL;
    live->ends_with_script = !has_console && !arguments_value(arguments, FLAG_FOR);
    board->ends_with_script = live->ends_with_script && script;
    return live;
}

static void pause_board(const struct live *live)
{
    session_cancel(live->session);
    if (live->window)
        live_window_pause(live->window);
}

/* At a console, Ctrl-C only pauses. Any other signal ends the run, as it does for piped commands.
 */
static bool survives_signal(const struct live *live)
{
    if (cli_caught_signal() != SIGINT || !live->console || !isatty(STDIN_FILENO) ||
        console_has_ended(live->console))
        return false;
    cli_forget_signal();
    pause_board(live);
    console_start_over(live->console);
    return true;
}

static bool is_running(const struct live *live)
{
    return session_is_busy(live->session) || (live->window && !live_window_is_paused(live->window));
}

/* Takes a command if there is room for one, and waits if the board may not run. */
static void serve_console(const struct live *live, bool must_wait)
{
    int patience = !must_wait ? 0 : !live->window ? -1 : is_running(live) ? AHEAD_MS : IDLE_MS;
    if (!live->console || session_is_busy(live->session) || console_has_ended(live->console)) {
        if (patience > 0)
            g_usleep((gulong)patience * 1000);
        return;
    }
    const char *command = console_read(live->console, engine_now(live->board->engine), patience);
    if (command)
        session_enter(live->session, command);
}

static picos next_stretch(const struct live *live, picos end)
{
    picos left = end - engine_now(live->board->engine);
    if (!is_running(live))
        return 0;
    if (live->window)
        return MIN(live_window_allowance(live->window), left);
    return end == LONGEST_TIME ? WIREWRAP_UNTIL_SCRIPT_ENDS : left;
}

static bool has_ended(const struct live *live, picos end)
{
    if (session_is_over(live->session) ||
        (live->ends_with_script && session_script_ended(live->session)))
        return true;
    if (live->console && !console_has_ended(live->console))
        return false;
    return !session_is_busy(live->session) &&
           (!live->window || engine_now(live->board->engine) >= end);
}

/* A stretch of 0 still lets the tasks that are ready do what takes no time. */
enum wirewrap_status cli_live_run(const struct live *live, picos duration)
{
    struct session *session = live->session;
    picos end = duration < 0 ? LONGEST_TIME : duration;
    for (picos stretch = 0;; stretch = next_stretch(live, end)) {
        enum wirewrap_status status = wirewrap_run(live->board, stretch);
        fflush(stdout);
        if (cli_caught_signal() && !survives_signal(live))
            return WIREWRAP_INTERRUPTED;
        if (status == WIREWRAP_BAD_INPUT)
            return status;
        bool is_out_of_time = session_is_busy(session) && stretch >= 0 && status == WIREWRAP_OK &&
                              !next_stretch(live, end) && engine_now(live->board->engine) >= end;
        if (is_out_of_time)
            fputs("the time of --for is over\n", stderr);
        if (session_take_failure(session) || status == WIREWRAP_FAILED || is_out_of_time)
            pause_board(live);
        if ((live->window && !live_window_serve(live->window)) || has_ended(live, end))
            return session_script_failed(session) ? WIREWRAP_FAILED : WIREWRAP_OK;
        serve_console(live, next_stretch(live, end) == 0);
    }
}
