#include "diagnose/verdict.h"

#include <math.h>

#define MOST_LINES 8
#define MOST_WITH_UNLIKELY 5
/* A line takes in misfits up to a ratio over its best, and this share of the noise. */
#define SHARE_OF_NOISE 0.15
#define WIDEST_RATIO 1.6
#define WITNESSES 5
/* Thousands of faults do next to nothing, so the best of them beats the healthy board by luck,
 * by up to this share of the noise. */
#define LUCK 0.5
/* Other delays and another sampling do not take a healthy board this far. */
#define UNMISTAKABLE_NOISES 12.0
#define LEAST_UNMISTAKABLE 150.0

struct drawing {
    struct pool *pool;
    struct diagnosis *diagnosis;
    double ratio, most_likely_misfit;
    bool *listed; /* by part */
};

static double reach_of(const struct drawing *drawing, double misfit)
{
    return misfit * drawing->ratio + MAX(drawing->diagnosis->noise * SHARE_OF_NOISE, 1);
}

static struct suspect *find_suspect(const struct suspect_line *line, uint32_t part)
{
    for (guint index = 0; index < line->suspects->len; index++)
        if (g_array_index(line->suspects, struct suspect, index).part == part)
            return &g_array_index(line->suspects, struct suspect, index);
    return NULL;
}

/* A chip stands on one line, that of its best fault. */
static void add_to_lines(const struct drawing *drawing, const struct fault *fault, double misfit)
{
    GArray *lines = drawing->diagnosis->lines;
    bool is_new = !drawing->listed[fault->at.part];
    struct suspect_line *line =
        lines->len ? &g_array_index(lines, struct suspect_line, lines->len - 1) : NULL;
    if (line && misfit > reach_of(drawing, line->misfit))
        line = NULL;
    bool is_likely = misfit <= drawing->most_likely_misfit;
    if (is_new && !line && lines->len < (is_likely ? MOST_LINES : MOST_WITH_UNLIKELY)) {
        struct suspect_line fresh = {misfit, is_likely,
                                     pool_array(drawing->pool, sizeof(struct suspect))};
        g_array_append_val(lines, fresh);
        line = &g_array_index(lines, struct suspect_line, lines->len - 1);
    }
    if (is_new && line) {
        struct suspect fresh = {fault->at.part, misfit, pool_list(drawing->pool)};
        g_array_append_val(line->suspects, fresh);
        drawing->listed[fault->at.part] = true;
    }
    struct suspect *suspect = line ? find_suspect(line, fault->at.part) : NULL;
    if (suspect)
        g_ptr_array_add(suspect->faults, (gpointer)fault);
}

/* Where the best faults' own misfits swing with the seed, as when a CPU runs through random bytes,
 * a difference between two faults says less. */
static double ratio_for(const GArray *candidates, double noise)
{
    double swing = 0;
    guint index = 0;
    for (; index < candidates->len && index < WITNESSES; index++) {
        const struct candidate *candidate = &g_array_index(candidates, struct candidate, index);
        swing += log(MAX(candidate->worst, noise) / MAX(candidate->misfit, noise));
    }
    return fmin(fmax(exp(swing / index / 3), ALIKE), WIDEST_RATIO);
}

void verdict_give(struct pool *pool, const GArray *candidates, guint parts,
                  struct diagnosis *diagnosis)
{
    double healthy = diagnosis->healthy_misfit, noise = diagnosis->noise;
    double best =
        candidates->len ? g_array_index(candidates, struct candidate, 0).misfit : INFINITY;
    bool is_unmistakable = healthy > MAX(UNMISTAKABLE_NOISES * noise, LEAST_UNMISTAKABLE);
    diagnosis->healthy = !is_unmistakable && healthy <= best * ALIKE + noise * LUCK;
    if (diagnosis->healthy || best >= healthy)
        return;
    double ratio = ratio_for(candidates, noise);
    struct drawing drawing = {pool, diagnosis, ratio,
                              pow(FAR, log(ratio) / log(ALIKE)) * MAX(best, noise),
                              POOL_NEW(pool, bool, parts)};
    /* Near the healthy board, what fits no better than it explains nothing. Far from it, the seed
     * decides much, and the true fault may fit worse. */
    double limit = is_unmistakable ? reach_of(&drawing, healthy) : healthy / ALIKE;
    for (guint index = 0; index < candidates->len; index++) {
        const struct candidate *candidate = &g_array_index(candidates, struct candidate, index);
        for (guint fault = 0; candidate->misfit <= limit && fault < candidate->faults->len;
             fault++) {
            add_to_lines(&drawing, candidate->faults->pdata[fault], candidate->misfit);
            if (candidate->misfit <= drawing.most_likely_misfit)
                g_array_append_vals(diagnosis->plausible, candidate->faults->pdata[fault], 1);
        }
    }
}

bool diagnosis_is_doubtful(const struct diagnosis *diagnosis)
{
    double best = !diagnosis->lines->len
                      ? diagnosis->healthy_misfit
                      : g_array_index(diagnosis->lines, struct suspect_line, 0).misfit;
    return best > FAR * diagnosis->noise;
}
