#include "sweep/trial.h"

#include "base/json.h"
#include "base/quantity.h"
#include "board.h"
#include "script/script.h"

#include <string.h>

/* About what the C compiler takes, in microseconds. */
#define BUILD_TIME 1000000
#define BUILD_TIME_PER_PART 50000

struct trial {
    const struct sweep *sweep;
    struct pool *pool;
    struct wirewrap *board;
    struct wirewrap_verifier *verifier;
    const char *first_error;
    gint64 deadline; /* for the reference engine; 0 if there is none */
    volatile sig_atomic_t gave_up;
};

json_t *outcome_new(const char *result, const char *message)
{
    return json_pack("{ss so}", "result", result, "message", json_text(message));
}

static void hear(void *context, const char *message)
{
    struct trial *trial = context;
    const struct wirewrap_options *options = &trial->sweep->options;
    if (options->tell)
        options->tell(options->context, message);
    if (!trial->first_error && !strstr(message, "warning: ") &&
        !g_str_has_prefix(message, "wirewrap: "))
        trial->first_error = pool_printf(trial->pool, "%.*s", (int)strcspn(message, "\n"), message);
}

static void watch_the_clock(void *context, int64_t now, int64_t end)
{
    (void)now;
    (void)end;
    struct trial *trial = context;
    trial->gave_up = trial->deadline && g_get_monotonic_time() > trial->deadline;
}

static bool open_board(struct trial *trial, size_t run, enum wirewrap_engine engine)
{
    struct wirewrap_options options = sweep_options(trial->pool, trial->sweep, run);
    options.engine = engine;
    options.tell = hear;
    options.progress = watch_the_clock;
    options.context = trial;
    options.interrupt = &trial->gave_up;
    trial->board = wirewrap_open(&options);
    return trial->board != NULL;
}

static bool start(struct trial *trial)
{
    const struct sweep *sweep = trial->sweep;
    if (sweep->verifies)
        trial->verifier = wirewrap_verify_start(trial->board, sweep->diagrams);
    board_engine(trial->board);
    return (trial->verifier || !sweep->verifies) &&
           wirewrap_start(trial->board, sweep->script) == WIREWRAP_OK;
}

static void end(const struct trial *trial)
{
    if (trial->board)
        wirewrap_close(trial->board);
    pool_free(trial->pool);
}

static bool can_open(const struct sweep *sweep, size_t run)
{
    struct trial trial = {.sweep = sweep, .pool = pool_new()};
    bool valid = open_board(&trial, run, sweep->options.engine) && (run > 0 || start(&trial));
    end(&trial);
    return valid;
}

bool trial_prepare(const struct sweep *sweep)
{
    for (guint index = 0; index < sweep->axes->len; index++) {
        const struct axis *axis = sweep_axis(sweep, index);
        for (size_t value = 1; axis->kind == AXIS_SETTING && value < axis->values->len; value++)
            if (!can_open(sweep, value * axis->stride))
                return false;
    }
    return can_open(sweep, 0);
}

/* Returns the first failure's text, or NULL. */
static const char *add_findings(const struct trial *trial, json_t *outcome)
{
    json_t *margins = json_object();
    const char *failure = NULL;
    picos worst = NEVER;
    const struct wirewrap_finding *finding = NULL;
    for (size_t index = 0; (finding = wirewrap_verify_finding(trial->verifier, index)); index++) {
        const char *name = pool_printf(trial->pool, "%s%s%s", finding->diagram,
                                       *finding->diagram ? "/" : "", finding->name);
        if (finding->has_worst && finding->verdict != WIREWRAP_WAIVED)
            worst = MIN(worst, finding->margin);
        if (finding->has_worst && finding->kind == WIREWRAP_INTERVAL)
            json_object_set_new(margins, name, json_integer(finding->margin));
        if (!failure && finding->verdict == WIREWRAP_FAIL)
            failure = pool_printf(trial->pool, "%s: %s", name, finding->why);
    }
    json_object_set_new(outcome, "margins", margins);
    if (worst != NEVER)
        json_object_set_new(outcome, "worst_margin_ps", json_integer(worst));
    return failure;
}

static json_t *judge(const struct trial *trial, enum wirewrap_status status)
{
    struct wirewrap *board = trial->board;
    const struct sweep *sweep = trial->sweep;
    wirewrap_finish(board, NULL);
    const GPtrArray *violations = board->engine->reports->list;
    json_t *details = json_pack("{sI sI}", "simulated_ps", (json_int_t)engine_now(board->engine),
                                "violations", (json_int_t)violations->len);
    if (board->script)
        json_object_set(details, "results", script_results(board->script));
    const char *failure = NULL;
    if (trial->verifier) {
        wirewrap_verify_finish(trial->verifier, status);
        failure = add_findings(trial, details);
    }

    json_t *outcome = NULL;
    if (status != WIREWRAP_OK) {
        outcome = outcome_new("fail", trial->first_error ? trial->first_error : "");
    } else if (board->script_unfinished && sweep->duration == WIREWRAP_UNTIL_SCRIPT_ENDS) {
        struct time_text limit = quantity_format_time(sweep->limit);
        outcome = outcome_new(
            "timeout", pool_printf(trial->pool, "the script had not ended after %s", limit.text));
    } else if (failure) {
        outcome = outcome_new("fail", failure);
    } else {
        outcome = outcome_new(
            "pass", violations->len ? ((const struct report *)violations->pdata[0])->text : "");
    }
    json_object_update_new(outcome, details);
    return outcome;
}

/* NULL if it gave up on the reference engine. */
static json_t *attempt(const struct sweep *sweep, size_t run, enum wirewrap_engine engine)
{
    struct trial trial = {.sweep = sweep, .pool = pool_new()};
    json_t *outcome = NULL;
    if (open_board(&trial, run, engine) && start(&trial)) {
        struct wirewrap *board = trial.board;
        if (engine == WIREWRAP_CACHED && board->awaits_build)
            trial.deadline = g_get_monotonic_time() + BUILD_TIME +
                             (gint64)board->design->parts->len * BUILD_TIME_PER_PART;
        board->ends_with_script = sweep->duration == WIREWRAP_UNTIL_SCRIPT_ENDS;
        bool is_limited = board->ends_with_script && sweep->limit != NEVER;
        enum wirewrap_status status =
            wirewrap_run(board, is_limited ? sweep->limit : sweep->duration);
        outcome = status == WIREWRAP_INTERRUPTED ? NULL : judge(&trial, status);
    } else {
        outcome = outcome_new("error", trial.first_error ? trial.first_error : "");
    }
    end(&trial);
    return outcome;
}

/* A fault or a corner may need a build of its own. The reference engine gets as long as that would
 * take, so a run costs at most about twice what the better choice would have. */
json_t *trial_run(const struct sweep *sweep, size_t run, void (*restarted)(void))
{
    bool may_choose =
        sweep->options.engine == WIREWRAP_COMPILED && !sweep->options.compile_any_size;
    if (sweep->options.engine == WIREWRAP_COMPILED && !may_choose)
        return attempt(sweep, run, WIREWRAP_COMPILED);
    json_t *outcome = attempt(sweep, run, may_choose ? WIREWRAP_CACHED : WIREWRAP_REFERENCE);
    if (outcome)
        return outcome;
    restarted();
    return attempt(sweep, run, WIREWRAP_COMPILED);
}
