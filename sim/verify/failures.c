/* Leaves the waveforms around each failure in a folder. */
#include "verify/verifier.h"

#include "netlist/names.h"
#include "verify/excerpt.h"
#include "verify/span.h"

#include <errno.h>
#include <string.h>

#define LONGEST_FILE_NAME 100
#define MAX_VIOLATIONS_SAVED 20
#define AROUND_VIOLATION (500 * NANOSECONDS)

static const char *file_stem(struct wirewrap_verifier *verifier, const char *folder,
                             const char *group, const char *name)
{
    struct pool *pool = verifier->board->pool;
    char *stem = pool_printf(pool, "%.*s-%.*s", LONGEST_FILE_NAME, group, LONGEST_FILE_NAME, name);
    g_strcanon(stem, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-", '_');
    return pool_printf(pool, "%s/%s", folder,
                       verifier_unique_name(pool, verifier->file_names, stem));
}

static bool save(struct wirewrap_verifier *verifier, const char *folder, const char *stem,
                 struct excerpt *excerpt, struct wirewrap_finding *finding)
{
    struct wirewrap *board = verifier->board;
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return problems_error(board->problems, (struct place){folder, 0, 0},
                              "cannot make this folder: %s", g_strerror(errno));
    excerpt->board = board->design->name;
    excerpt->comment = pool_printf(board->pool, "%s: %s", finding->name, finding->why);
    excerpt->cursor = finding->at;
    const char *path = excerpt_write(board->pool, excerpt, stem, board->problems);
    finding->waves = path ? path : "";
    return path != NULL;
}

static bool save_check(struct wirewrap_verifier *verifier, const char *folder,
                       const struct verified *verified, guint check)
{
    const struct diagram *diagram = verified->diagram;
    const struct snapshot *snapshot = verified->checker->failures[check];
    const struct reading *reading = &snapshot->occurrence.readings[check];
    struct pool *pool = verifier->board->pool;
    struct span span = span_of_failure(snapshot, reading);
    const char **names = POOL_NEW(pool, const char *, diagram->signals->len);
    struct trace *traces = POOL_NEW(pool, struct trace, diagram->signals->len);
    for (guint index = 0; index < diagram->signals->len; index++) {
        names[index] = diagram_signal(diagram, index)->name;
        traces[index] = trace_cut(pool, &snapshot->traces[index], span.from, span.to);
    }
    struct excerpt excerpt = {
        .count = diagram->signals->len,
        .names = names,
        .traces = traces,
        .from = span.from,
        .to = span.to,
        .other = reading->ends[0].sight == SIGHT_FOUND ? reading->ends[0].earliest : reading->at,
    };
    const char *name = check ? diagram_check(diagram, check)->name : "sequence";
    return save(verifier, folder, file_stem(verifier, folder, diagram->name, name), &excerpt,
                verifier_finding(verifier, verified->first_finding + check));
}

enum wirewrap_status wirewrap_verify_save_failures(struct wirewrap_verifier *verifier,
                                                   const char *folder)
{
    bool fine = true;
    for (guint index = 0; fine && index < verifier->diagrams->len; index++) {
        const struct verified *verified = verifier_diagram(verifier, index);
        for (guint check = 0; fine && verified->checker && check < verified->diagram->checks->len;
             check++)
            fine = !verified->checker->failures[check] ||
                   save_check(verifier, folder, verified, check);
    }
    return board_status(verifier->board, fine);
}

/* ---- Violations ---- */

/* A violation, and the nets of the parts that it names. */
struct replayed {
    struct wirewrap_finding *finding;
    const char *part; /* the first of them */
    GPtrArray *names, *traces;
};

static void watch_part(struct wirewrap *copy, struct recorder *recorder, const struct part *part,
                       struct replayed *replayed)
{
    for (unsigned pin = 0; pin < part->pin_count; pin++) {
        net_id net = part->pins[pin].probed;
        if (net == NO_NET || net_is_rail(net) || part->pins[pin].mark == MARK_OPEN)
            continue;
        GArray *nets = pool_array(copy->pool, sizeof(net_id));
        g_array_append_val(nets, design_net(copy->design, net)->same_as);
        const struct trace *trace = recorder_trace(recorder, nets, 2 * AROUND_VIOLATION);
        if (!g_ptr_array_find(replayed->traces, trace, NULL)) {
            g_ptr_array_add(replayed->traces, (gpointer)trace);
            g_ptr_array_add(replayed->names, (gpointer)design_net(copy->design, net)->name);
        }
    }
}

static struct replayed watch_violation(struct wirewrap *copy, struct recorder *recorder,
                                       struct wirewrap_finding *finding)
{
    struct replayed replayed = {finding, NULL, pool_list(copy->pool), pool_list(copy->pool)};
    for (char *rest = pool_strdup(copy->pool, finding->why); rest;) {
        const char *word = strsep(&rest, " .,'");
        guint found = GPOINTER_TO_UINT(g_hash_table_lookup(copy->design->part_names, word));
        const struct part *part = found ? design_part(copy->design, found - 1) : NULL;
        if (part && strcmp(part->reference, word) == 0) {
            replayed.part = replayed.part ? replayed.part : word;
            watch_part(copy, recorder, part, &replayed);
        }
    }
    return replayed;
}

static gint by_time(gconstpointer left, gconstpointer right)
{
    picos first = ((const struct replayed *)left)->finding->at;
    picos second = ((const struct replayed *)right)->finding->at;
    return (first > second) - (first < second);
}

static bool replay(struct wirewrap_verifier *verifier, struct wirewrap *copy, const char *folder,
                   const struct replayed *replayed)
{
    struct wirewrap_finding *finding = replayed->finding;
    picos end = MIN(finding->at + AROUND_VIOLATION, engine_now(verifier->board->engine));
    if (wirewrap_run(copy, end - engine_now(copy->engine)) == WIREWRAP_INTERRUPTED ||
        engine_now(copy->engine) < finding->at)
        return true;
    struct trace *traces = POOL_NEW(copy->pool, struct trace, replayed->traces->len);
    struct excerpt excerpt = {
        .count = replayed->traces->len,
        .names = (const char *const *)replayed->names->pdata,
        .traces = traces,
        .from = MAX(finding->at - AROUND_VIOLATION, 0),
        .to = engine_now(copy->engine),
        .other = finding->at,
    };
    for (guint index = 0; index < excerpt.count; index++)
        traces[index] =
            trace_cut(copy->pool, replayed->traces->pdata[index], excerpt.from, excerpt.to);
    return save(verifier, folder, file_stem(verifier, folder, replayed->part, finding->name),
                &excerpt, finding);
}

static bool wants_waves(const struct wirewrap_finding *finding)
{
    return finding->kind == WIREWRAP_VIOLATION && finding->verdict == WIREWRAP_FAIL;
}

enum wirewrap_status wirewrap_verify_save_violations(struct wirewrap_verifier *verifier,
                                                     const char *folder, const char *script)
{
    GPtrArray *wanted = pool_list(verifier->board->pool);
    for (guint index = 0; index < verifier->findings->len; index++)
        if (wants_waves(verifier_finding(verifier, index)) && wanted->len < MAX_VIOLATIONS_SAVED)
            g_ptr_array_add(wanted, verifier_finding(verifier, index));
    if (wanted->len == 0)
        return WIREWRAP_OK;

    struct wirewrap_options options = verifier->board->options;
    options.write_disks = false;
    struct wirewrap *copy = board_open_quietly(options);
    if (!copy)
        return board_status(verifier->board,
                            problems_error(verifier->board->problems,
                                           (struct place){verifier->board->design->path, 0, 0},
                                           "cannot open it again, for the violations' waveforms"));
    struct recorder *recorder = recorder_new(copy->pool, board_engine(copy), NULL, NULL);
    GArray *all = pool_array(copy->pool, sizeof(struct replayed));
    for (guint index = 0; index < wanted->len; index++) {
        struct replayed replayed = watch_violation(copy, recorder, wanted->pdata[index]);
        if (replayed.traces->len)
            g_array_append_val(all, replayed);
    }
    g_array_sort(all, by_time);
    bool fine = true;
    bool started = wirewrap_start(copy, script) == WIREWRAP_OK;
    for (guint index = 0; started && fine && index < all->len; index++)
        fine = replay(verifier, copy, folder, &g_array_index(all, struct replayed, index));
    wirewrap_close(copy);
    return board_status(verifier->board, fine);
}
