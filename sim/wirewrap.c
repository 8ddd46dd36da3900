/* The public interface: puts the readers, an engine, the observers and a script together. */
#include "wirewrap.h"

#include "base/data.h"
#include "base/file.h"
#include "board.h"
#include "compile/cache.h"
#include "compile/compiled.h"
#include "compile/emit.h"
#include "kernel/reference.h"
#include "netlist/check.h"
#include "netlist/load.h"
#include "netlist/names.h"
#include "observe/costs.h"
#include "observe/dump.h"
#include "observe/oscillation.h"
#include "observe/probes.h"
#include "observe/run_report.h"
#include "observe/screenshot.h"
#include "plugs/drives.h"
#include "plugs/plugs.h"
#include "plugs/serial_lines.h"
#include "plugs/tapes.h"
#include "script/disk_read.h"
#include "script/script.h"
#include "world/terminal.h"

#include <string.h>

/* A run comes up for air this often, in simulated time. */
#define SLICE (100 * MICROSECONDS)
#define MAX_VIOLATIONS_TOLD 40
/* The C compiler takes minutes over this many. */
#define MOST_PACKAGES_TO_COMPILE 5000

G_GNUC_PRINTF(2, 3) static void tell(const struct wirewrap *board, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (board->options.tell)
        board->options.tell(board->options.context, message);
    g_free(message);
}

static void tell_problems(const struct wirewrap *board)
{
    GPtrArray *messages = board->problems->messages;
    for (guint index = 0; index < messages->len; index++)
        tell(board, "%s", (const char *)messages->pdata[index]);
    g_ptr_array_set_size(messages, 0);
    board->problems->errors = board->problems->warnings = 0;
}

enum wirewrap_status board_status(const struct wirewrap *board, bool fine)
{
    tell_problems(board);
    return fine ? WIREWRAP_OK : WIREWRAP_BAD_INPUT;
}

static bool choose_passes(struct wirewrap *board)
{
    board->passes = ALL_PASSES;
    for (const char *const *name = board->options.passes_off; name && *name; name++) {
        struct place place = {pool_printf(board->pool, "--no-pass %s", *name), 0, 0};
        if (!plan_find_pass(*name))
            return problems_error(board->problems, place, "the passes are %s", plan_pass_names());
        board->passes &= ~plan_find_pass(*name);
    }
    return true;
}

static bool open_disks(struct wirewrap *board)
{
    const struct wirewrap_options *options = &board->options;
    board->drives = drives_new(board->pool, board->design, options->write_disks);
    for (const char *const *spec = options->disks; spec && *spec; spec++)
        if (!drives_load(board->drives, *spec, board->problems))
            return false;
    if (options->disk_read)
        board->disk_read =
            disk_read_new(board->pool, board->design, options->disk_read, board->problems);
    return !options->disk_read || board->disk_read;
}

struct wirewrap *wirewrap_open(const struct wirewrap_options *options)
{
    struct wirewrap *board = g_new0(struct wirewrap, 1);
    board->options = *options;
    board->pool = pool_new();
    board->problems = problems_new();
    board->ends_with_script = options->disk_read != NULL;
    if (options->disk_read)
        board->options.board = disk_read_board(board->pool, options);
    board->design =
        choose_passes(board) ? load_design(board->pool, &board->options, board->problems) : NULL;
    if (board->design && open_disks(board))
        board->tapes = tapes_open(board->pool, board->design, &board->options, board->problems);
    tell_problems(board);
    if (board->tapes)
        return board;
    wirewrap_close(board);
    return NULL;
}

struct wirewrap *board_open_quietly(struct wirewrap_options options)
{
    options.tell = NULL;
    options.progress = NULL;
    options.discard_recordings = true;
    return wirewrap_open(&options);
}

void wirewrap_close(struct wirewrap *board)
{
    bool saves = board->engine && (board->options.write_disks || tapes_are_recording(board->tapes));
    if (board->design && (board->dump || (saves && !board->finished)))
        wirewrap_finish(board, NULL);
    if (board->script)
        script_close(board->script);
    problems_free(board->problems);
    pool_free(board->pool);
    g_free(board);
}

void wirewrap_list(const char *const *data_folders,
                   void (*each)(void *context, const char *name, const char *title), void *context)
{
    struct pool *pool = pool_new();
    const GPtrArray *names = load_shipped_names(pool, data_folders);
    for (guint index = 0; index < names->len; index++)
        each(context, names->pdata[index],
             load_shipped_title(pool, data_folders, names->pdata[index]));
    pool_free(pool);
}

struct wirewrap_summary wirewrap_check(struct wirewrap *board)
{
    struct wirewrap_summary summary = check_design(board->design, board->problems);
    tell_problems(board);
    return summary;
}

bool wirewrap_option(const struct wirewrap *board, size_t index, struct wirewrap_option *option)
{
    if (index >= board->design->options->len)
        return false;
    const struct board_option *found =
        &g_array_index(board->design->options, struct board_option, index);
    *option = (struct wirewrap_option){found->name, found->value, found->help};
    return true;
}

const char *wirewrap_demo(const struct wirewrap *board)
{
    return data_find_beside(board->pool, board->design->path, "demo.lua");
}

enum wirewrap_status wirewrap_export_c(struct wirewrap *board, const char *path)
{
    const char *source = emit_board(plan_new(board->pool, board->design, board->passes));
    return board_status(board, file_write(path, source, strlen(source), board->problems));
}

enum wirewrap_status wirewrap_precompile(struct wirewrap *board, const char *folder)
{
    const char *why_not = cache_build(plan_new(board->pool, board->design, board->passes), folder);
    return board_status(
        board,
        !why_not || problems_error(board->problems, (struct place){folder, 0, 0}, "%s", why_not));
}

/* Resistors and links make no code. */
static unsigned count_packages(const struct design *design)
{
    unsigned count = 0;
    for (guint index = 0; index < design->parts->len; index++)
        count += design_part(design, index)->outputs != 0;
    return count;
}

static struct engine *start_compiled(struct wirewrap *board)
{
    unsigned packages = count_packages(board->design);
    bool may_build = board->options.engine != WIREWRAP_CACHED;
    if (packages > MOST_PACKAGES_TO_COMPILE && !board->options.compile_any_size &&
        !board->options.profile) {
        tell(board,
             "wirewrap: %u packages would take long to compile; using the reference engine "
             "(--engine compiled insists)",
             packages);
        return NULL;
    }
    const struct plan *plan = plan_new(board->pool, board->design, board->passes);
    const char *why_not = NULL;
    const struct compiled_board *code =
        cache_load(plan, board->design->data_folders, may_build, &why_not);
    if (why_not)
        tell(board, "wirewrap: %s; using the reference engine", why_not);
    board->awaits_build = !code && !may_build;
    return code ? compiled_new(plan, code, board->options.profile) : NULL;
}

struct engine *board_engine(struct wirewrap *board)
{
    if (board->engine)
        return board->engine;
    check_misspelt_nets(board->design, board->problems);
    tell_problems(board);
    if (board->options.engine != WIREWRAP_REFERENCE)
        board->engine = start_compiled(board);
    if (!board->engine)
        board->engine = reference_new(board->pool, board->design);
    board->oscillation = oscillation_new(board->engine);
    drives_start(board->drives, board->engine);
    tapes_start(board->tapes, board->engine);
    return board->engine;
}

static bool can_still(struct wirewrap *board, bool allowed, const char *rule)
{
    return allowed ||
           problems_error(board->problems, (struct place){board->design->path, 0, 0}, "%s", rule);
}

enum wirewrap_status wirewrap_dump(struct wirewrap *board, const char *path,
                                   const char *const *probes)
{
    if (!can_still(board, !board->dump && !board->finished, "a run has one dump"))
        return board_status(board, false);
    const GArray *found = probes_find(board->pool, board->design, probes, board->problems);
    board->dump = found ? dump_open(board_engine(board), path, found, board->problems) : NULL;
    return board_status(board, board->dump);
}

enum wirewrap_status wirewrap_connect(struct wirewrap *board, const char *terminal,
                                      struct wirewrap_line line)
{
    uint32_t part = 0;
    const char *wrong =
        plugs_require(board->pool, board->design, &terminal_model, "terminal", terminal, &part);
    if (!wrong && !board->lines)
        board->lines = serial_lines_new(board_engine(board));
    if (!wrong && !serial_lines_add(board->lines, part, line))
        wrong = "that terminal is connected already";
    struct place place = {pool_printf(board->pool, "--serial %s", terminal), 0, 0};
    return board_status(board, !wrong || problems_error(board->problems, place, "%s", wrong));
}

static void tell_violations(struct wirewrap *board)
{
    const GPtrArray *list = board->engine->reports->list;
    reports_settle(board->engine->reports);
    for (; board->violations_told < MIN(list->len, MAX_VIOLATIONS_TOLD); board->violations_told++) {
        const struct report *report = list->pdata[board->violations_told];
        struct time_text first = quantity_format_time(report->first);
        tell(board, "warning: at %s: %s", first.text, report->text);
    }
}

/* Slices end on a fixed grid, so that both engines stop at the same times when it matters. Those
 * in which nothing happens are skipped. */
static picos end_of_slice(const struct wirewrap *board)
{
    const struct engine *engine = board->engine;
    picos stride_end =
        MIN(engine_now(engine) + engine->stride, oscillation_next_look(board->oscillation, false));
    picos rest_end =
        MIN(engine->ops->next_event(engine), oscillation_next_look(board->oscillation, true));
    picos next = MIN(MAX(stride_end, rest_end), LONGEST_TIME);
    return MAX(engine_now(engine) / SLICE + 1, (next - 1) / SLICE) * SLICE;
}

static enum wirewrap_status fail_waiting(struct wirewrap *board, const struct script *script)
{
    problems_error(board->problems, script_place(script),
                   "the script waits for something that can no longer happen");
    return WIREWRAP_FAILED;
}

/* `end` is NEVER if the script decides it. */
static enum wirewrap_status run_until(struct wirewrap *board, struct script *script, picos end)
{
    struct engine *engine = board->engine;
    const struct wirewrap_options *options = &board->options;
    if (board->lines && !script && end == NEVER)
        end = LONGEST_TIME;
    for (picos shown = 0;;) {
        if (!oscillation_look(board->oscillation, board->problems))
            return WIREWRAP_BAD_INPUT;
        enum script_state state = script ? script_step(script) : SCRIPT_ENDED;
        picos now = engine_now(engine);
        drives_save_if_due(board->drives, board->problems);
        tell_violations(board);
        tell_problems(board);
        if (state == SCRIPT_FAILED)
            return WIREWRAP_FAILED;
        if (options->interrupt && *options->interrupt)
            return WIREWRAP_INTERRUPTED;
        board->script_unfinished = now >= end && state == SCRIPT_WAITING;
        if (board->script_unfinished && board->disk_read)
            return WIREWRAP_FAILED;
        if (now >= end || state == SCRIPT_STOPPED || state == SCRIPT_PAUSED ||
            (state == SCRIPT_ENDED && (end == NEVER || board->ends_with_script)))
            return WIREWRAP_OK;

        picos until = MIN(end, script ? script_next_time(script) : NEVER);
        if (board->lines) {
            serial_lines_serve(board->lines);
            until = MIN(until, serial_lines_next_time(board->lines));
        }
        if (end == NEVER &&
            (now >= LONGEST_TIME || (until == NEVER && engine->ops->next_event(engine) == NEVER)))
            return fail_waiting(board, script);
        if (options->progress && now >= shown + SLICE) {
            options->progress(options->context, now, end >= LONGEST_TIME ? 0 : end);
            shown = now;
        }
        engine->ops->run(engine, MIN(until, end_of_slice(board)));
    }
}

bool board_open_script(struct wirewrap *board, const char *path)
{
    board->script =
        script_open(board_engine(board), board->drives, board->tapes, path,
                    board->options.trust_scripts, board->options.interrupt, board->problems);
    return board->script != NULL;
}

enum wirewrap_status wirewrap_start(struct wirewrap *board, const char *script)
{
    if (board->script)
        script_close(board->script);
    if (board->disk_read)
        script = disk_read_script(board->disk_read);
    board->script = NULL;
    if (script && board_open_script(board, script) && board->disk_read)
        disk_read_offer(board->disk_read, board->script);
    return board_status(board, !script || board->script);
}

enum wirewrap_status wirewrap_run(struct wirewrap *board, int64_t duration)
{
    picos now = engine_now(board_engine(board));
    if (!can_still(board, !board->finished, "the run has been finished") ||
        !can_still(board, duration <= LONGEST_TIME - now, "a run lasts at most 1000000s"))
        return board_status(board, false);
    gint64 start = g_get_monotonic_time();
    enum wirewrap_status status =
        run_until(board, board->script, duration < 0 ? NEVER : now + duration);
    board->wall_microseconds += g_get_monotonic_time() - start;
    tell_problems(board);
    return status;
}

char wirewrap_level(struct wirewrap *board, const char *name)
{
    struct pool *pool = pool_new();
    GArray *nets = pool_array(pool, sizeof(net_id));
    const struct engine *engine = board_engine(board);
    char digit = '\0';
    if (!names_find_nets(pool, board->design, name, nets) && nets->len == 1)
        digit = level_digit(engine->ops->net_level(engine, g_array_index(nets, net_id, 0)));
    pool_free(pool);
    return digit;
}

bool wirewrap_has_screen(const struct wirewrap *board)
{
    uint32_t part = 0;
    return !screenshot_find_crt(board->design, &part);
}

enum wirewrap_status wirewrap_screenshot(struct wirewrap *board, const char *path)
{
    uint32_t part = 0;
    const char *wrong = screenshot_find_crt(board->design, &part);
    return board_status(board,
                        can_still(board, !wrong, wrong) &&
                            screenshot_write(board_engine(board), part, path, board->problems));
}

static bool finish_plugs(struct wirewrap *board)
{
    bool written = drives_finish(board->drives, board->problems);
    written &= tapes_finish(board->tapes, board->problems);
    written &= !board->disk_read || disk_read_finish(board->disk_read, board->problems);
    written &= !board->lines || serial_lines_finish(board->lines, board->problems);
    return written;
}

enum wirewrap_status wirewrap_finish(struct wirewrap *board, const char *report_path)
{
    struct engine *engine = board_engine(board);
    engine_finish(engine);
    tell_violations(board);
    if (!board->finished && engine->reports->list->len > board->violations_told)
        tell(board, "warning: %u more violations; --report lists them all",
             engine->reports->list->len - board->violations_told);
    if (board->script && board->script_unfinished && !board->finished)
        problems_warning(board->problems, script_place(board->script),
                         "the run ended before the script did");
    bool written = board->finished || finish_plugs(board);
    board->finished = true;
    written &= !board->dump || dump_close(board->dump, board->problems);
    board->dump = NULL;
    if (report_path)
        written &= run_report_write(engine, wirewrap_result(board).wall_s,
                                    board->script ? script_results(board->script) : NULL,
                                    report_path, board->problems);
    return board_status(board, written);
}

struct wirewrap_result wirewrap_result(const struct wirewrap *board)
{
    const struct engine *engine = board->engine;
    if (!engine)
        return (struct wirewrap_result){.engine = ""};
    return (struct wirewrap_result){engine->ops->name, engine_now(engine),
                                    (double)board->wall_microseconds / G_USEC_PER_SEC,
                                    engine->reports->list->len};
}

bool wirewrap_profile(const struct wirewrap *board, struct wirewrap_profile *profile)
{
    if (!board->engine || !board->engine->profile)
        return false;
    *profile = costs_list(board->engine);
    return true;
}
