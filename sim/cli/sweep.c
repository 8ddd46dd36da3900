#include "cli/sweep.h"

#include "board.h"
#include "sweep/table.h"

#include <glib/gstdio.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_OUT "wirewrap-sweep"
/* A broken board's script gets this many times what the healthy board's took. */
#define PATIENCE 10

/* The runs whose number leaves the same remainder as `part`. */
struct share {
    guint64 part, parts;
};

static bool read_share(const struct arguments *arguments, struct share *share)
{
    const char *text = arguments_value(arguments, FLAG_SHARE);
    char *parts = pool_strdup(arguments->pool, text ? text : "1/1");
    const char *part = strsep(&parts, "/");
    if (text && arguments_value(arguments, FLAG_SLURM))
        return arguments_refuse(arguments, FLAG_SHARE, "no --slurm with it");
    return (parts &&
            g_ascii_string_to_unsigned(parts, 10, 1, SWEEP_MAX_RUNS, &share->parts, NULL) &&
            g_ascii_string_to_unsigned(part, 10, 1, share->parts, &share->part, NULL)) ||
           arguments_refuse(arguments, FLAG_SHARE, "a share such as 2/8");
}

static bool read_options(struct sweeping *sweeping)
{
    const struct arguments *arguments = sweeping->arguments;
    struct sweep *sweep = &sweeping->sweep;
    *sweep = (struct sweep){.pool = arguments->pool,
                            .script = arguments_value(arguments, FLAG_SCRIPT),
                            .diagrams = arguments_values(arguments, FLAG_DIAGRAM),
                            .duration = WIREWRAP_UNTIL_SCRIPT_ENDS,
                            .limit = NEVER};
    sweep->verifies = !sweep->script || *sweep->diagrams || arguments_value(arguments, FLAG_VERIFY);
    if (arguments_value(arguments, FLAG_LIMIT) && arguments_value(arguments, FLAG_FOR))
        return arguments_refuse(arguments, FLAG_LIMIT, "no --for with it");
    return arguments_jobs(arguments, &sweeping->jobs) &&
           arguments_time(arguments, FLAG_FOR, &sweep->duration) &&
           arguments_time(arguments, FLAG_LIMIT, &sweep->limit) &&
           cli_board_options(arguments, &sweep->options);
}

static const char *out_folder(const struct arguments *arguments)
{
    const char *out = arguments_value(arguments, FLAG_OUT);
    return out ? out : DEFAULT_OUT;
}

static bool choose_script(struct sweep *sweep, const struct wirewrap *board)
{
    if (sweep->script || sweep->duration != WIREWRAP_UNTIL_SCRIPT_ENDS)
        return true;
    const char *script = wirewrap_verify_script(board);
    if (!script)
        fprintf(stderr,
                "%s: there is no verify.lua or demo.lua beside it; give --for TIME or --script "
                "FILE\n",
                sweep->options.board);
    sweep->script = script ? pool_strdup(sweep->pool, script) : NULL;
    return script != NULL;
}

/* The board is opened once for each value that is tried. */
static void tell_once(void *context, const char *message)
{
    if (g_hash_table_add(context, g_strdup(message)))
        fprintf(stderr, "%s\n", message);
}

static bool plan(struct sweeping *sweeping)
{
    const struct arguments *arguments = sweeping->arguments;
    struct sweep *sweep = &sweeping->sweep;
    const char *corners = arguments_value(arguments, FLAG_CORNERS);
    struct sweep_request request = {
        arguments_value(arguments, FLAG_SEEDS), corners && !*corners ? "min,typ,max" : corners,
        arguments_values(arguments, FLAG_VARY), arguments_values(arguments, FLAG_FAULTS)};
    struct wirewrap_options for_runs = sweep->options;
    sweep->options.tell = tell_once;
    sweep->options.context =
        pool_keep(sweep->pool, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                  (GDestroyNotify)g_hash_table_unref);
    struct wirewrap *board = wirewrap_open(&sweep->options);
    if (!board)
        return false;
    struct problems *problems = problems_new();
    if (choose_script(sweep, board) && sweep_plan(sweep, request, board->design, problems) &&
        (arguments_value(arguments, FLAG_SHARE) || trial_prepare(sweep)))
        sweeping->store = store_open(sweep, board, out_folder(arguments), problems);
    cli_tell_problems(problems);
    wirewrap_close(board);
    sweep->options = for_runs;
    return sweeping->store != NULL;
}

/* Those before `end`. A crash may have been the machine's doing, so it is tried again. */
static GArray *runs_to_do(const struct sweeping *sweeping, struct share share, size_t end)
{
    struct pool *pool = sweeping->sweep.pool;
    GArray *runs = pool_array(pool, sizeof(size_t));
    for (size_t run = share.part - 1; run < end; run += share.parts) {
        json_t *outcome = store_read(sweeping->store, run);
        if (!outcome || strcmp(outcome_text(outcome, "result"), "crashed") == 0) {
            g_remove(store_path(pool, sweeping->store, run, "json"));
            g_array_append_val(runs, run);
        }
        json_decref(outcome);
    }
    return runs;
}

/* A fault may leave a script waiting for ever. The healthy board's first run, which then has no
 * limit, sets one for the others. */
static bool find_limit(struct sweeping *sweeping)
{
    struct sweep *sweep = &sweeping->sweep;
    if (!arguments_value(sweeping->arguments, FLAG_FAULTS) || sweep->limit != NEVER ||
        sweep->duration != WIREWRAP_UNTIL_SCRIPT_ENDS)
        return true;
    if (!sweep_here(sweeping, runs_to_do(sweeping, (struct share){1, 1}, 1)))
        return false;
    json_t *outcome = store_read(sweeping->store, 0);
    bool has_ended = json_object_get(outcome, "simulated_ps") != NULL;
    picos healthy = json_integer_value(json_object_get(outcome, "simulated_ps"));
    if (!has_ended)
        fprintf(stderr, "the healthy board's run sets no limit, since %s; give --limit TIME\n",
                outcome_text(outcome, "message"));
    json_decref(outcome);
    sweep->limit = CLAMP(healthy, MICROSECONDS, LONGEST_TIME / PATIENCE) * PATIENCE;
    return has_ended;
}

static int write_results(const struct sweeping *sweeping)
{
    struct pool *pool = sweeping->sweep.pool;
    const char *out = out_folder(sweeping->arguments);
    const struct table *table = table_read(&sweeping->sweep, sweeping->store);
    struct problems *problems = problems_new();
    const char *title = pool_printf(pool, "Sweep of %s", sweeping->sweep.options.board);
    const char *csv = pool_printf(pool, "%s/results.csv", out);
    const char *page = pool_printf(pool, "%s/results.html", out);
    if (table_write_csv(table, csv, problems) && table_write_page(table, title, page, problems))
        fprintf(stderr, "the results are in %s and %s; what each run printed is in %s/\n", csv,
                page, sweeping->store);
    puts(table_summary(table));
    int verdict = table_count(table, "pass") < sweeping->sweep.runs ? WIREWRAP_FAILED : WIREWRAP_OK;
    int written = cli_tell_problems(problems);
    return MAX(verdict, written);
}

static int stopped(void)
{
    if (!cli_caught_signal())
        return WIREWRAP_BAD_INPUT;
    fputs("interrupted; the same command resumes the sweep\n", stderr);
    return 128 + cli_caught_signal();
}

int command_sweep(const struct arguments *arguments)
{
    struct sweeping sweeping = {.arguments = arguments};
    struct share share = {1, 1};
    if (!read_options(&sweeping) || !read_share(arguments, &share) || !plan(&sweeping))
        return WIREWRAP_BAD_INPUT;
    cli_catch_signals();
    size_t all = sweeping.sweep.runs;
    size_t left = runs_to_do(&sweeping, share, all)->len;
    bool is_share = arguments_value(arguments, FLAG_SHARE) != NULL;
    if (!is_share && left < all)
        fprintf(stderr, "%zu of the %zu runs were done earlier\n", all - left, all);
    if (!find_limit(&sweeping))
        return stopped();
    const GArray *runs = runs_to_do(&sweeping, share, all);
    if (runs->len && !(arguments_value(arguments, FLAG_SLURM) ? sweep_on_slurm(&sweeping, runs->len)
                                                              : sweep_here(&sweeping, runs)))
        return stopped();
    return is_share ? WIREWRAP_OK : write_results(&sweeping);
}
