/* Finds a board's diagrams, runs a checker for each, and collects the findings. */
#include "verify/verifier.h"

#include "base/data.h"
#include "plugs/plugs.h"

#include <string.h>

static const char *find_beside(const struct wirewrap *board, const char *relative)
{
    return data_find_beside(board->pool, board->design->path, relative);
}

const char *wirewrap_verify_script(const struct wirewrap *board)
{
    const char *own = find_beside(board, "verify.lua");
    return own ? own : wirewrap_demo(board);
}

static bool is_diagram(const char *name)
{
    const char *extension = strrchr(name, '.');
    return *name != '.' && extension &&
           (g_ascii_strcasecmp(extension, ".json") == 0 ||
            g_ascii_strcasecmp(extension, ".json5") == 0);
}

static GPtrArray *own_diagrams(const struct wirewrap *board)
{
    struct pool *pool = board->pool;
    const char *name = board->design->name;
    const char *folder = find_beside(board, pool_printf(pool, "waves/%s", name));
    if (!folder) {
        folder = find_beside(board, pool_printf(pool, "../../waves/%s", name));
        folder = folder ? pool_keep(pool, realpath(folder, NULL), free) : NULL;
    }
    const GPtrArray *names = data_list(pool, folder);
    GPtrArray *paths = pool_list(pool);
    for (guint index = 0; index < names->len; index++)
        if (is_diagram(names->pdata[index]))
            g_ptr_array_add(paths,
                            pool_printf(pool, "%s/%s", folder, (const char *)names->pdata[index]));
    return paths;
}

static void add_path(GPtrArray *paths, const char *path)
{
    for (guint index = 0; index < paths->len; index++)
        if (plugs_same_file(paths->pdata[index], path))
            return;
    g_ptr_array_add(paths, (gpointer)path);
}

GPtrArray *verifier_paths(const struct wirewrap *board, const char *const *diagrams)
{
    GPtrArray *paths = own_diagrams(board);
    for (; diagrams && *diagrams; diagrams++)
        add_path(paths, *diagrams);
    return paths;
}

const char *verifier_unique_name(struct pool *pool, GHashTable *taken, const char *name)
{
    const char *unique = name;
    for (unsigned number = 2; g_hash_table_contains(taken, unique); number++)
        unique = pool_printf(pool, "%s-%u", name, number);
    g_hash_table_add(taken, (gpointer)unique);
    return unique;
}

static bool read_diagrams(struct wirewrap_verifier *verifier, const GPtrArray *paths)
{
    struct wirewrap *board = verifier->board;
    GHashTable *taken = pool_names(board->pool);
    for (guint index = 0; index < paths->len; index++) {
        const char *path = paths->pdata[index];
        struct diagram *diagram = diagram_read_file(board->pool, board->design, path,
                                                    (struct place){path, 0, 0}, board->problems);
        if (diagram) {
            diagram->name = verifier_unique_name(board->pool, taken, diagram->name);
            g_array_append_val(verifier->diagrams, ((struct verified){diagram, NULL, 0}));
        }
    }
    if (paths->len == 0)
        problems_warning(board->problems, (struct place){board->design->path, 0, 0},
                         "there are no diagrams in waves/%s/ beside it, and no --diagram; only its "
                         "parts are checked",
                         board->design->name);
    return verifier->diagrams->len == paths->len;
}

static void digest(void *context)
{
    const struct wirewrap_verifier *verifier = context;
    for (guint index = 0; index < verifier->diagrams->len; index++)
        if (verifier_diagram(verifier, index)->checker)
            checker_digest(verifier_diagram(verifier, index)->checker,
                           engine_now(verifier->board->engine));
}

struct wirewrap_verifier *wirewrap_verify_start(struct wirewrap *board, const char *const *diagrams)
{
    struct pool *pool = board->pool;
    struct wirewrap_verifier *verifier = POOL_NEW(pool, struct wirewrap_verifier, 1);
    *verifier = (struct wirewrap_verifier){board, pool_array(pool, sizeof(struct verified)),
                                           pool_array(pool, sizeof(struct wirewrap_finding)), 0,
                                           pool_names(pool)};
    const GPtrArray *paths = verifier_paths(board, diagrams);
    if (board_status(board, read_diagrams(verifier, paths)) != WIREWRAP_OK)
        return NULL;

    struct engine *engine = board_engine(board);
    struct recorder *recorder = recorder_new(pool, engine, digest, verifier);
    for (guint index = 0; index < verifier->diagrams->len; index++) {
        struct verified *verified = verifier_diagram(verifier, index);
        if (!verified->diagram->skipped)
            verified->checker = checker_new(pool, verified->diagram, recorder, engine_now(engine));
    }
    return verifier;
}

static void add_finding(struct wirewrap_verifier *verifier, struct wirewrap_finding finding)
{
    g_array_append_val(verifier->findings, finding);
}

static void add_reports(struct wirewrap_verifier *verifier, const GPtrArray *reports)
{
    for (guint index = 0; index < reports->len; index++)
        add_finding(verifier, finding_of_violation(verifier->board->pool, reports->pdata[index]));
}

guint verifier_count(const struct wirewrap_verifier *verifier, guint first, guint count,
                     enum wirewrap_verdict verdict)
{
    guint found = 0;
    for (guint index = first; index < first + count; index++)
        found += verifier_finding(verifier, index)->verdict == verdict;
    return found;
}

enum wirewrap_status wirewrap_verify_finish(struct wirewrap_verifier *verifier,
                                            enum wirewrap_status run)
{
    const struct wirewrap *board = verifier->board;
    g_array_set_size(verifier->findings, 0);
    for (guint index = 0; index < verifier->diagrams->len; index++) {
        struct verified *verified = verifier_diagram(verifier, index);
        verified->first_finding = verifier->findings->len;
        if (!verified->checker) {
            add_finding(verifier, finding_of_skipped(verified->diagram));
            continue;
        }
        checker_finish(verified->checker, engine_now(board->engine));
        for (guint check = 0; check < verified->diagram->checks->len; check++)
            add_finding(verifier, finding_of_check(board->pool, board->design, verified->diagram,
                                                   check, verified->checker->tallies));
    }
    verifier->first_violation = verifier->findings->len;
    add_reports(verifier, board->engine->reports->list);
    add_reports(verifier, board->engine->reports->waived);
    if (run != WIREWRAP_OK)
        add_finding(verifier, finding_of_failed_run());
    return verifier_count(verifier, 0, verifier->findings->len, WIREWRAP_FAIL) ? WIREWRAP_FAILED
                                                                               : WIREWRAP_OK;
}

const struct wirewrap_finding *wirewrap_verify_finding(const struct wirewrap_verifier *verifier,
                                                       size_t index)
{
    return index < verifier->findings->len ? verifier_finding(verifier, (guint)index) : NULL;
}

static const char *counted(struct pool *pool, guint count, const char *thing)
{
    return pool_printf(pool, "%u %s%s", count, thing, count == 1 ? "" : "s");
}

const char *wirewrap_verify_summary(const struct wirewrap_verifier *verifier)
{
    struct pool *pool = verifier->board->pool;
    guint all = verifier->findings->len;
    guint of_kind[WIREWRAP_RUN + 1] = {0};
    for (guint index = 0; index < all; index++)
        of_kind[verifier_finding(verifier, index)->kind]++;
    guint skipped = verifier_count(verifier, 0, all, WIREWRAP_SKIPPED);
    guint waived = verifier_count(verifier, 0, all, WIREWRAP_WAIVED);
    guint failed = verifier_count(verifier, 0, verifier->first_violation, WIREWRAP_FAIL);
    return pool_printf(pool, "%s in %s%s; %s failed; %s%s%s",
                       counted(pool, of_kind[WIREWRAP_INTERVAL], "interval"),
                       counted(pool, of_kind[WIREWRAP_SEQUENCE] - skipped, "diagram"),
                       skipped ? pool_printf(pool, " (and %u skipped)", skipped) : "",
                       counted(pool, failed, "check"),
                       counted(pool, of_kind[WIREWRAP_VIOLATION] - waived, "violation"),
                       waived ? pool_printf(pool, " (and %u waived)", waived) : "",
                       of_kind[WIREWRAP_RUN] ? "; the run failed" : "");
}
