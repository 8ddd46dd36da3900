#include "diagnose/diagnosis.h"

#include "diagnose/graft.h"
#include "diagnose/verdict.h"

#include <math.h>

#define FEWEST_HEALTHY_SEEDS 6
#define STAND_IN_SEEDS 3
#define LEAST_NOISE 1.0

/* What further seeds may cost: a share of the first round, or else so many changes of nets. */
#define SHARE_FOR_SEEDS 0.06
#define BUDGET_FOR_SEEDS 1e8
#define CHANGES_FOR_A_PROCESS 5e4
#define MOST_SEEDS 32
#define SEEDS_FOR_ALL 6
#define FEWEST_SEEDS 3

struct inquest {
    struct pool *pool;
    struct dictionary *dictionary;
    const struct diagnosis_request *request;
    struct scoring *scoring;
    struct diagnosis *diagnosis;
    GArray *candidates;
};

static struct candidate *candidate_at(const struct inquest *self, guint index)
{
    return &g_array_index(self->candidates, struct candidate, index);
}

static struct entry entry_of(const struct inquest *self, const struct candidate *candidate,
                             unsigned seed)
{
    return (struct entry){ENTRY_SAMPLES, candidate ? candidate->faults->pdata[0] : NULL, seed,
                          self->request->duration};
}

static double add_run(const struct inquest *self, struct score *best, struct entry entry)
{
    const struct score *score = scoring_score(self->scoring, entry);
    self->diagnosis->lost += !score;
    return score_add(best, score);
}

static double affordable_runs(const struct inquest *self)
{
    uint64_t changes = survey_changes(self->request->design, dictionary_activity(self->dictionary));
    return BUDGET_FOR_SEEDS / ((double)changes + CHANGES_FOR_A_PROCESS);
}

/* It has more seeds than any fault, so that luck is on its side. */
static bool try_healthy(const struct inquest *self)
{
    struct diagnosis *diagnosis = self->diagnosis;
    unsigned seeds = (unsigned)CLAMP(affordable_runs(self) / 4, FEWEST_HEALTHY_SEEDS, MOST_SEEDS);
    GArray *entries = pool_array(self->pool, sizeof(struct entry));
    for (unsigned seed = 0; seed < seeds + STAND_IN_SEEDS; seed++) {
        struct entry entry = entry_of(self, NULL, seed);
        entry.duration = seed == 1 ? self->request->longest_healthy : entry.duration;
        g_array_append_val(entries, entry);
    }
    if (!dictionary_fill(self->dictionary, entries))
        return false;
    struct score best = score_unmatched(self->request->evidence);
    for (guint index = 0; index < entries->len; index++)
        diagnosis->healthy_misfit =
            add_run(self, &best, g_array_index(entries, struct entry, index));
    g_array_set_size(entries, seeds);
    diagnosis->noise = LEAST_NOISE;
    for (unsigned seed = seeds; seed < seeds + STAND_IN_SEEDS; seed++)
        diagnosis->noise = fmax(diagnosis->noise,
                                scoring_noise(self->scoring, entry_of(self, NULL, seed), entries));
    return true;
}

static void add_to_group(const struct inquest *self, GHashTable *groups, gconstpointer key,
                         struct candidate member, GArray *list)
{
    guint number = GPOINTER_TO_UINT(g_hash_table_lookup(groups, key));
    if (!number) {
        struct candidate group = member;
        group.faults = pool_list(self->pool);
        number = g_array_append_val(list, group)->len;
        g_hash_table_insert(groups, (gpointer)key, GUINT_TO_POINTER(number));
    }
    g_ptr_array_extend(g_array_index(list, struct candidate, number - 1).faults, member.faults,
                       NULL, NULL);
}

static void list_candidates(struct inquest *self)
{
    const struct diagnosis_request *request = self->request;
    bool *probed = POOL_NEW(self->pool, bool, request->design->nets->len);
    for (unsigned view = 0; view < request->evidence->count; view++)
        for (unsigned index = 0; index < request->evidence->views[view].count; index++)
            probed[request->evidence->views[view].channels[index].net] = true;
    struct survey *survey =
        survey_new(self->pool, request->design, dictionary_activity(self->dictionary), probed);
    GHashTable *effects = pool_names(self->pool);
    struct candidate one = {.faults = pool_list(self->pool)};
    g_ptr_array_set_size(one.faults, 1);
    for (guint index = 0; index < request->faults->len; index++) {
        const struct fault *fault = &g_array_index(request->faults, struct fault, index);
        if (!graft_is_possible(request->design, fault))
            continue;
        self->diagnosis->faults++;
        one.faults->pdata[0] = (gpointer)fault;
        if (survey_may_show(survey, fault))
            add_to_group(self, effects, survey_effect(survey, fault), one, self->candidates);
    }
    self->diagnosis->simulated = self->candidates->len;
}

static gint best_first(gconstpointer left, gconstpointer right)
{
    double one = ((const struct candidate *)left)->misfit;
    double other = ((const struct candidate *)right)->misfit;
    return (one > other) - (one < other);
}

/* Tries the first `count` candidates with the seeds from `first` to before `end`. */
static bool try_seeds(const struct inquest *self, guint count, unsigned first, unsigned end)
{
    GArray *entries = pool_array(self->pool, sizeof(struct entry));
    for (guint index = 0; index < count; index++) {
        for (unsigned seed = first; seed < end; seed++) {
            struct entry entry = entry_of(self, candidate_at(self, index), seed);
            g_array_append_val(entries, entry);
        }
    }
    if (!dictionary_fill(self->dictionary, entries))
        return false;
    for (guint index = 0; index < count; index++) {
        struct candidate *candidate = candidate_at(self, index);
        if (first == 0) {
            candidate->first = scoring_score(self->scoring, entry_of(self, candidate, 0));
            candidate->best = score_unmatched(self->request->evidence);
        }
        for (unsigned seed = first; seed < end; seed++) {
            struct score alone = score_unmatched(self->request->evidence);
            candidate->worst =
                fmax(candidate->worst, add_run(self, &alone, entry_of(self, candidate, seed)));
            candidate->misfit = score_add(&candidate->best, &alone);
        }
    }
    g_array_sort(self->candidates, best_first);
    return true;
}

/* Those that showed just what the healthy board did are dropped. */
static void merge_alike(struct inquest *self)
{
    const struct score *healthy = scoring_score(self->scoring, entry_of(self, NULL, 0));
    GHashTable *groups = g_hash_table_new(NULL, NULL);
    GArray *merged = pool_array(self->pool, sizeof(struct candidate));
    for (guint index = 0; index < self->candidates->len; index++) {
        const struct candidate *candidate = candidate_at(self, index);
        if (candidate->first && candidate->first != healthy)
            add_to_group(self, groups, candidate->first, *candidate, merged);
    }
    g_hash_table_unref(groups);
    self->candidates = merged;
}

/* Moves to the front those that more seeds might bring near the best, and counts them. */
static guint gather_hopeful(const struct inquest *self)
{
    double limit = FAR * MAX(candidate_at(self, 0)->misfit, self->diagnosis->noise);
    guint count = 0;
    for (guint index = 0; index < self->candidates->len; index++) {
        struct candidate candidate = *candidate_at(self, index);
        if (candidate.misfit > limit && candidate.worst < candidate.misfit * ALIKE)
            continue;
        *candidate_at(self, index) = *candidate_at(self, count);
        *candidate_at(self, count++) = candidate;
    }
    return count;
}

/* What a fault does may depend on how the board powered up. On a small board every fault gets
 * several seeds, and on a large one only the best do. */
static bool try_further_seeds(struct inquest *self)
{
    double count = MAX(self->candidates->len, 1);
    double runs = fmax(count * SHARE_FOR_SEEDS, affordable_runs(self));
    unsigned seeds = (unsigned)MIN(1 + runs / count, MOST_SEEDS);
    unsigned for_all = MIN(seeds, SEEDS_FOR_ALL);
    if (seeds >= FEWEST_SEEDS && self->candidates->len)
        return try_seeds(self, self->candidates->len, 1, for_all) &&
               try_seeds(self, gather_hopeful(self), for_all, seeds);
    merge_alike(self);
    return try_seeds(self, MIN((guint)(runs / (FEWEST_SEEDS - 1)), self->candidates->len), 1,
                     FEWEST_SEEDS);
}

bool diagnosis_make(struct pool *pool, struct dictionary *dictionary,
                    const struct diagnosis_request *request, struct diagnosis *diagnosis)
{
    *diagnosis = (struct diagnosis){.lines = pool_array(pool, sizeof(struct suspect_line)),
                                    .plausible = pool_array(pool, sizeof(struct fault))};
    struct inquest self = {
        pool,      dictionary,
        request,   scoring_new(pool, dictionary, request->evidence, request->design->checked_from),
        diagnosis, pool_array(pool, sizeof(struct candidate))};
    if (!try_healthy(&self))
        return false;
    diagnosis->healthy = diagnosis->healthy_misfit <= diagnosis->noise;
    if (diagnosis->healthy)
        return true;
    list_candidates(&self);
    if (!try_seeds(&self, self.candidates->len, 0, 1) || !try_further_seeds(&self))
        return false;
    verdict_give(pool, self.candidates, request->design->parts->len, diagnosis);
    return true;
}
