#include "diagnose/dictionary.h"

#include "base/file.h"
#include "base/jobs.h"
#include "board.h"
#include "compile/design_key.h"
#include "diagnose/rehearsal.h"
#include "diagnose/shelf.h"
#include "netlist/load.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

/* A fault may leave a script spinning. A run gets this many times the healthy board's seconds. */
#define PATIENCE 200
#define LEAST_PATIENCE_S 60

/* Reading a board for a seed of their own pays for so many runs. Fewer start an engine each. */
#define WORTH_A_BOARD 64

enum { SHELVED, NOT_SHELVED = 125 };

struct dictionary {
    struct pool *pool;
    struct dictionary_plan plan;
    struct problems *problems;
    const struct net_activity *activity;
    const char *shelf;
    double healthy_s;
};

/* Runs whose processes start from one board. */
struct batch {
    struct dictionary *dictionary;
    struct wirewrap *board;
    GArray *entries;
    size_t done, all;
};

static uint64_t seed_of(const struct dictionary_plan *plan, unsigned seed)
{
    return (plan->options.seed + seed) & G_MAXINT64;
}

struct wirewrap *dictionary_board(const struct dictionary_plan *plan, unsigned seed,
                                  struct problems *problems)
{
    struct wirewrap_options options = plan->options;
    options.seed = seed_of(plan, seed);
    options.write_disks = options.profile = false;
    struct wirewrap *board = board_open_quietly(options);
    if (!board)
        problems_add_error(problems, (struct place){options.board, 0, 0},
                           "it could not be read a second time");
    return board;
}

static void add_text(GChecksum *key, const char *text)
{
    g_checksum_update(key, (const guchar *)text, (gssize)strlen(text) + 1);
}

static void add_file(struct pool *pool, GChecksum *key, const char *path)
{
    struct problems *ignored = pool_keep(pool, problems_new(), (GDestroyNotify)problems_free);
    size_t size = 0;
    const guint8 *bytes = file_read(pool, path, &size, (struct place){path, 0, 0}, ignored);
    add_text(key, path);
    if (bytes)
        g_checksum_update(key, bytes, (gssize)size);
}

static void add_media(struct pool *pool, GChecksum *key, const char *const *specs)
{
    for (; specs && *specs; specs++) {
        add_text(key, *specs);
        add_file(pool, key, strchr(*specs, '=') ? strchr(*specs, '=') + 1 : *specs);
    }
}

static void add_inputs(const struct dictionary_plan *plan, const struct design *design,
                       GChecksum *key)
{
    struct pool *pool = pool_new();
    add_text(key, design_key(pool, design, 0));
    add_text(key, pool_printf(pool, "%" PRIu64 " %d", plan->options.seed, plan->options.corner));
    for (guint index = 0; index < design->parts->len; index++) {
        const struct part *part = design_part(design, index);
        if (part->contents)
            g_checksum_update(key, part->contents, (gssize)part->contents_size);
    }
    for (const char *const *fault = plan->options.faults; fault && *fault; fault++)
        add_text(key, *fault);
    for (guint index = 0; index < design->options->len; index++)
        add_text(key, g_array_index(design->options, struct board_option, index).value);
    if (plan->script)
        add_file(pool, key, plan->script);
    add_media(pool, key, plan->options.disks);
    add_media(pool, key, plan->options.tapes);
    for (const struct view *view = plan->evidence->views;
         view < plan->evidence->views + plan->evidence->count; view++) {
        add_text(key, pool_printf(pool, "%a %d", view->period, view->is_sampled));
        for (const struct channel *channel = view->channels; channel < view->channels + view->count;
             channel++)
            add_text(key, pool_printf(pool, "%u %u %u %d", channel->net, channel->pin.part,
                                      channel->pin.pin, channel->shows_floating));
    }
    pool_free(pool);
}

/* The healthy run is part of the key, as it answers for the modules and files that a script reads.
 */
struct dictionary *dictionary_open(struct pool *pool, const struct dictionary_plan *plan,
                                   struct problems *problems)
{
    struct dictionary *dictionary = POOL_NEW(pool, struct dictionary, 1);
    *dictionary = (struct dictionary){.pool = pool, .plan = *plan, .problems = problems};
    struct wirewrap *board = dictionary_board(plan, 0, problems);
    if (!board)
        return NULL;
    GChecksum *key =
        pool_keep(pool, g_checksum_new(G_CHECKSUM_MD5), (GDestroyNotify)g_checksum_free);
    add_inputs(plan, board->design, key);
    const struct net_activity *activity = survey_attach(board_engine(board));
    gint64 start = g_get_monotonic_time();
    wirewrap_start(board, plan->script);
    rehearsal_run_to(board, plan->duration);
    dictionary->healthy_s = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    guint nets = board->design->nets->len;
    dictionary->activity = pool_keep(pool, g_memdup2(activity, nets * sizeof *activity), g_free);
    for (net_id net = 0; net < nets; net++)
        add_text(key, pool_printf(board->pool, "%" PRIu64 " %" PRId64, activity[net].changes,
                                  activity[net].changed_at));
    wirewrap_close(board);
    if (plan->options.interrupt && *plan->options.interrupt)
        return NULL;
    dictionary->shelf = shelf_open(pool, g_checksum_get_string(key));
    if (!dictionary->shelf)
        problems_add_error(problems, (struct place){g_get_user_cache_dir(), 0, 0},
                           "neither this nor a temporary folder can be written");
    return dictionary->shelf ? dictionary : NULL;
}

const struct net_activity *dictionary_activity(const struct dictionary *dictionary)
{
    return dictionary->activity;
}

static char *entry_name(struct entry entry)
{
    char *text = g_strdup_printf("%d %u %" PRId64 " %s", entry.kind, entry.seed, entry.duration,
                                 entry.fault ? entry.fault->spec : "");
    char *name = g_compute_checksum_for_string(G_CHECKSUM_MD5, text, -1);
    g_free(text);
    return name;
}

GBytes *dictionary_packed(const struct dictionary *dictionary, struct entry entry)
{
    char *name = entry_name(entry);
    GBytes *packed = shelf_get(dictionary->shelf, name);
    g_free(name);
    return packed;
}

const struct samples *dictionary_samples(const struct dictionary *dictionary, struct pool *pool,
                                         GBytes *packed)
{
    unsigned views = dictionary->plan.evidence->count;
    struct samples *samples = POOL_NEW(pool, struct samples, views);
    const uint32_t *next = shelf_unpack(pool, packed);
    for (unsigned view = 0; view < views; view++) {
        samples[view] = (struct samples){(const struct run *)(next + 1), *next};
        next += 1 + *next;
    }
    return samples;
}

const struct net_reading *dictionary_readings(struct pool *pool, GBytes *packed)
{
    return shelf_unpack(pool, packed);
}

static int work(void *context, size_t job)
{
    const struct batch *batch = context;
    const struct dictionary *dictionary = batch->dictionary;
    struct entry entry = g_array_index(batch->entries, struct entry, job);
    rlim_t seconds = (rlim_t)(LEAST_PATIENCE_S + PATIENCE * dictionary->healthy_s);
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    if (!jobs_log_to("/dev/null"))
        return EXIT_FAILURE;
    if (!batch->board->engine)
        load_seed(batch->board->design, seed_of(&dictionary->plan, entry.seed));
    const GByteArray *bytes = rehearse(batch->board, &dictionary->plan, entry);
    const volatile sig_atomic_t *interrupt = dictionary->plan.options.interrupt;
    if (interrupt && *interrupt)
        return EXIT_FAILURE;
    return shelf_put(dictionary->shelf, entry_name(entry), bytes) ? SHELVED : NOT_SHELVED;
}

static bool note_end(void *context, size_t job, int status)
{
    (void)job;
    struct batch *batch = context;
    const struct dictionary *dictionary = batch->dictionary;
    if (dictionary->plan.progress)
        dictionary->plan.progress(dictionary->plan.context, ++batch->done, batch->all);
    return !WIFEXITED(status) || WEXITSTATUS(status) != NOT_SHELVED ||
           problems_error(dictionary->problems, (struct place){dictionary->shelf, 0, 0},
                          "cannot write in this folder");
}

static bool run_batch(struct batch *batch, unsigned seed, bool has_one_seed)
{
    const struct dictionary_plan *plan = &batch->dictionary->plan;
    batch->board = dictionary_board(plan, seed, batch->dictionary->problems);
    if (!batch->board)
        return false;
    if (has_one_seed)
        board_engine(batch->board);
    enum jobs_end end = jobs_run(&(struct jobs){batch->entries->len, plan->jobs, work, note_end,
                                                batch, plan->options.interrupt});
    if (end == JOBS_NO_PROCESS)
        problems_add_error(batch->dictionary->problems, (struct place){plan->options.board, 0, 0},
                           "cannot start a run: %s", g_strerror(errno));
    wirewrap_close(batch->board);
    return end == JOBS_DONE;
}

bool dictionary_fill(struct dictionary *dictionary, const GArray *entries)
{
    GArray *missing = pool_array(dictionary->pool, sizeof(struct entry));
    unsigned seeds = 0;
    for (guint index = 0; index < entries->len; index++) {
        struct entry entry = g_array_index(entries, struct entry, index);
        GBytes *packed = dictionary_packed(dictionary, entry);
        if (!packed)
            g_array_append_val(missing, entry);
        seeds = MAX(seeds, entry.seed + 1);
        g_bytes_unref(packed);
    }
    struct batch batch = {dictionary, NULL, pool_array(dictionary->pool, sizeof(struct entry)), 0,
                          missing->len};
    GArray *mixed = pool_array(dictionary->pool, sizeof(struct entry));
    for (unsigned seed = 0; seed < seeds; seed++) {
        g_array_set_size(batch.entries, 0);
        for (guint index = 0; index < missing->len; index++)
            if (g_array_index(missing, struct entry, index).seed == seed)
                g_array_append_val(batch.entries, g_array_index(missing, struct entry, index));
        bool has_own_delays = dictionary->plan.options.corner == WIREWRAP_RANDOM;
        if (batch.entries->len < (has_own_delays ? 1 : WORTH_A_BOARD))
            g_array_append_vals(mixed, batch.entries->data, batch.entries->len);
        else if (!run_batch(&batch, seed, true))
            return false;
    }
    batch.entries = mixed;
    return !mixed->len || run_batch(&batch, 0, false);
}
