#include "diagnose/scoring.h"

#include "diagnose/claims.h"
#include "diagnose/habits.h"

#include <math.h>

#define STAND_INS 4

struct scoring {
    struct pool *pool;
    const struct dictionary *dictionary;
    const struct evidence *evidence;
    picos start_up;
    const struct habits *habits[MAX_VIEWS]; /* NULL for a table */
    GHashTable *scores;                     /* by the hash of a run's bytes */
};

struct score score_unmatched(const struct evidence *evidence)
{
    struct score score = {{0}};
    for (unsigned view = 0; view < evidence->count; view++)
        score.misfits[view] = INFINITY;
    return score;
}

double score_add(struct score *best, const struct score *run)
{
    double sum = 0;
    for (unsigned view = 0; view < MAX_VIEWS; view++) {
        best->misfits[view] = fmin(best->misfits[view], run ? run->misfits[view] : INFINITY);
        sum += best->misfits[view];
    }
    return sum;
}

struct scoring *scoring_new(struct pool *pool, const struct dictionary *dictionary,
                            const struct evidence *evidence, picos start_up)
{
    struct scoring *scoring = POOL_NEW(pool, struct scoring, 1);
    *scoring = (struct scoring){pool, dictionary, evidence, start_up, {NULL}, pool_names(pool)};
    for (unsigned index = 0; index < evidence->count; index++) {
        const struct view *view = &evidence->views[index];
        if (!view_is_table(view))
            scoring->habits[index] =
                habits_new(pool, view->count, view->captured, 0, samples_length(view->captured));
    }
    return scoring;
}

static int64_t start_up_in(const struct scoring *scoring, const struct view *view)
{
    return (int64_t)((double)scoring->start_up / view->period);
}

static struct score score_of(const struct scoring *scoring, const struct habits *const *habits,
                             bool with_tables, GBytes *packed)
{
    struct pool *pool = pool_new();
    const struct samples *runs = dictionary_samples(scoring->dictionary, pool, packed);
    struct score score = {{0}};
    for (unsigned index = 0; index < scoring->evidence->count; index++) {
        const struct view *view = &scoring->evidence->views[index];
        if (habits[index])
            score.misfits[index] =
                habits_misfit(habits[index], runs[index], start_up_in(scoring, view));
        else if (with_tables)
            score.misfits[index] = claims_misfit(view, runs[index]);
    }
    pool_free(pool);
    return score;
}

const struct score *scoring_score(struct scoring *scoring, struct entry entry)
{
    GBytes *packed = dictionary_packed(scoring->dictionary, entry);
    if (!packed)
        return NULL;
    char *hash = g_compute_checksum_for_bytes(G_CHECKSUM_MD5, packed);
    struct score *score = g_hash_table_lookup(scoring->scores, hash);
    if (!score) {
        score = POOL_NEW(scoring->pool, struct score, 1);
        *score = score_of(scoring, scoring->habits, true, packed);
        g_hash_table_insert(scoring->scores, pool_strdup(scoring->pool, hash), score);
    }
    g_free(hash);
    g_bytes_unref(packed);
    return score;
}

/* `place` is from 0 to 1. */
static const struct habits *stand_in_for(const struct scoring *scoring, struct pool *pool,
                                         const struct view *view, struct samples run, double place)
{
    int64_t total = samples_length(run);
    int64_t length = CLAMP(samples_length(view->captured), 1, MAX(total, 1));
    int64_t last = MAX(total - length, 0);
    int64_t first = MIN(start_up_in(scoring, view), last);
    return habits_new(pool, view->count, run, first + (int64_t)(place * (double)(last - first)),
                      length);
}

static double least_misfit(const struct scoring *scoring, const struct habits *const *habits,
                           const GArray *entries)
{
    struct score best = score_unmatched(scoring->evidence);
    double least = 0;
    for (guint index = 0; index < entries->len; index++) {
        GBytes *packed =
            dictionary_packed(scoring->dictionary, g_array_index(entries, struct entry, index));
        if (!packed)
            continue;
        struct score score = score_of(scoring, habits, false, packed);
        least = score_add(&best, &score);
        g_bytes_unref(packed);
    }
    return least;
}

double scoring_noise(const struct scoring *scoring, struct entry stand_in, const GArray *entries)
{
    GBytes *packed = dictionary_packed(scoring->dictionary, stand_in);
    if (!packed)
        return 0;
    struct pool *pool = pool_new();
    const struct samples *runs = dictionary_samples(scoring->dictionary, pool, packed);
    double worst = 0;
    for (unsigned number = 0; number < STAND_INS; number++) {
        const struct habits *habits[MAX_VIEWS] = {NULL};
        double place =
            (number + (double)(seeded(stand_in.seed, number) >> 40) / (1 << 24)) / STAND_INS;
        for (unsigned index = 0; index < scoring->evidence->count; index++)
            if (scoring->habits[index])
                habits[index] = stand_in_for(scoring, pool, &scoring->evidence->views[index],
                                             runs[index], place);
        worst = fmax(worst, least_misfit(scoring, habits, entries));
    }
    pool_free(pool);
    g_bytes_unref(packed);
    return worst;
}
