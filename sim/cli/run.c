#include "cli/cli.h"

#include "base/quantity.h"

#include <stdio.h>
#include <unistd.h>

#define PROGRESS_INTERVAL (G_USEC_PER_SEC / 4)
/* The cursor goes back to the line's start, so a script's output covers the line too. */
#define CLEAR_LINE "\r\033[K"

struct progress {
    gint64 started, shown;
    bool on_screen;
};

static void clear_progress(struct progress *progress)
{
    if (progress->on_screen)
        fputs(CLEAR_LINE, stderr);
    progress->on_screen = false;
}

static void show_progress(void *context, int64_t now, int64_t end)
{
    struct progress *progress = context;
    gint64 wall = g_get_monotonic_time();
    if (!progress->started)
        progress->started = progress->shown = wall;
    if (wall - progress->shown < PROGRESS_INTERVAL)
        return;
    progress->shown = wall;
    progress->on_screen = true;
    fprintf(stderr, CLEAR_LINE "%.1f ms", (double)now / MILLISECONDS);
    if (end)
        fprintf(stderr, " (%.0f%%)", 100.0 * (double)now / (double)end);
    fprintf(stderr, ", %.3f x real time\r",
            (double)now / MICROSECONDS / (double)(wall - progress->started));
}

static void print_message(void *context, const char *message)
{
    clear_progress(context);
    fflush(stdout);
    fprintf(stderr, "%s\n", message);
}

static void print_result(const struct wirewrap *board, const char *verb, const char *wave)
{
    struct wirewrap_result result = wirewrap_result(board);
    struct time_text simulated = quantity_format_time(result.simulated_ps);
    fflush(stdout);
    fprintf(stderr, "%s %s in %.2f s on the %s engine; %zu violation%s\n", verb, simulated.text,
            result.wall_s, result.engine, result.violations, result.violations == 1 ? "" : "s");
    if (wave) {
        char *quoted = g_shell_quote(wave);
        fprintf(stderr, "to see the waveforms: gtkwave %s\n", quoted);
        g_free(quoted);
    }
}

static bool is_live(const struct arguments *arguments)
{
    return arguments_value(arguments, FLAG_WINDOW) || arguments_value(arguments, FLAG_CONSOLE);
}

static int run_board(const struct arguments *arguments, const struct cli_job *job,
                     struct wirewrap *board, picos duration, struct progress *progress)
{
    const char *script = arguments_value(arguments, FLAG_SCRIPT);
    const char *wave = arguments_value(arguments, FLAG_WAVE);
    const char *screenshot = arguments_value(arguments, FLAG_SCREENSHOT);
    if (screenshot && !wirewrap_has_screen(board)) {
        arguments_refuse(arguments, FLAG_SCREENSHOT, "a board with a CRT, and this one has none");
        return WIREWRAP_BAD_INPUT;
    }
    if (!script && job->default_script)
        script = job->default_script(board);
    if (!script && duration == WIREWRAP_UNTIL_SCRIPT_ENDS &&
        !arguments_value(arguments, FLAG_SERIAL) && !is_live(arguments) && !job->disk_read) {
        script = wirewrap_demo(board);
        if (!script) {
            fprintf(stderr,
                    "%s: there is no demo.lua beside it; give --for TIME or --script FILE\n",
                    arguments->operand);
            return WIREWRAP_BAD_INPUT;
        }
    }
    cli_catch_signals();
    if (job->before && !job->before(arguments, board, job->context))
        return WIREWRAP_BAD_INPUT;
    const struct live *live = is_live(arguments) ? cli_live_open(arguments, board, script) : NULL;
    if ((is_live(arguments) ? !live : wirewrap_start(board, script) != WIREWRAP_OK) ||
        !cli_serial_connect(arguments, board) ||
        (wave &&
         wirewrap_dump(board, wave, arguments_values(arguments, FLAG_PROBE)) != WIREWRAP_OK))
        return WIREWRAP_BAD_INPUT;

    enum wirewrap_status status =
        live ? cli_live_run(live, duration) : wirewrap_run(board, duration);
    cli_serial_restore();
    clear_progress(progress);
    enum wirewrap_status finished = wirewrap_finish(board, arguments_value(arguments, FLAG_REPORT));
    enum wirewrap_status shot = screenshot ? wirewrap_screenshot(board, screenshot) : WIREWRAP_OK;
    cli_print_profile(board);
    print_result(board, status == WIREWRAP_INTERRUPTED ? "interrupted after" : "ran",
                 finished == WIREWRAP_OK ? wave : NULL);
    if (status == WIREWRAP_INTERRUPTED)
        return 128 + cli_caught_signal();
    int exit_status = (int)(status == WIREWRAP_OK ? MAX(finished, shot) : status);
    return job->after ? job->after(arguments, board, job->context, exit_status) : exit_status;
}

int cli_run(const struct arguments *arguments, const struct cli_job *job)
{
    struct wirewrap_options options;
    struct progress progress = {0};
    picos duration = WIREWRAP_UNTIL_SCRIPT_ENDS;
    bool serial_on_stdio = false;
    if (!arguments_time(arguments, FLAG_FOR, &duration) || !cli_check_outputs(arguments) ||
        !cli_serial_check(arguments, &serial_on_stdio) ||
        !cli_live_check(arguments, serial_on_stdio) || !cli_board_options(arguments, &options))
        return WIREWRAP_BAD_INPUT;
    options.board = job->board;
    options.disk_read = job->disk_read;
    options.tell = print_message;
    options.progress =
        isatty(STDERR_FILENO) && !serial_on_stdio && !is_live(arguments) ? show_progress : NULL;
    options.context = &progress;
    options.interrupt = cli_signal_flag();

    struct wirewrap *board = wirewrap_open(&options);
    if (!board)
        return WIREWRAP_BAD_INPUT;
    int status =
        run_board(arguments, job, board, job->duration ? job->duration : duration, &progress);
    wirewrap_close(board);
    return status;
}

int command_run(const struct arguments *arguments)
{
    return cli_run(arguments, &(struct cli_job){.board = arguments->operand});
}
