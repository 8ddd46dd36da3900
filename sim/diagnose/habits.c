#include "diagnose/habits.h"

#include <math.h>
#include <string.h>

#define WIDTH_BINS 48
#define WIDTH_BINS_PER_OCTAVE 2.0
#define AGE_BINS 10
#define OCTAVES_PER_AGE_BIN 1.5
/* A count is shared between two bins, so that a sample more or less moves it only a little. */
#define ONE 256
#define TABULATED_AGES 1024
/* What a count of none is taken for. */
#define FEW (2.0 * ONE)
/* Few of the counts are times, and they are all that a still channel has. */
#define TIME_WEIGHT 4.0F
#define SAMPLES_PER_COUNT 8
/* A stretch moves along the run by this share of its length. */
#define STEPS 16
#define SHARE_FOR_MEMORY 16
#define MOST_STEPS 16384

enum {
    STATES = 2 * MAX_CHANNELS,
    TIMES = 0,
    WIDTHS = TIMES + STATES,
    EDGES = WIDTHS + STATES * WIDTH_BINS,
    FEATURES = EDGES + STATES * STATES * AGE_BINS,
};

struct habits {
    unsigned channels;
    /* A capture does not say how old its first levels are. So ages and widths are cut off at
     * `memory`, and counting begins that long after its start. */
    int64_t length, memory;
    int64_t counts[FEATURES];
    int ages[TABULATED_AGES]; /* places among the bins, in units of 1 / ONE */
};

struct tally {
    uint32_t feature;
    int64_t amount;
};

/* Goes through samples, and counts. */
struct walker {
    const struct habits *habits;
    const struct run *next, *end;
    int64_t now, left; /* of the present run */
    uint16_t word;
    int64_t changed_at[MAX_CHANNELS];
    int64_t counts[FEATURES];
    uint32_t counted[FEATURES + 1], counted_count; /* the features that are not 0 */
};

static int place_among(double position, int bins)
{
    return (int)MIN(position * ONE, (bins - 1) * ONE - 1);
}

static int age_place(int64_t age)
{
    return place_among(log2((double)age / 2 + 1) / OCTAVES_PER_AGE_BIN, AGE_BINS);
}

static void count(struct walker *walker, size_t feature, int64_t amount)
{
    walker->counted[walker->counted_count] = (uint32_t)feature;
    walker->counted_count += !walker->counts[feature] && amount;
    walker->counts[feature] += amount;
}

static void count_at(struct walker *walker, size_t first_bin, int place)
{
    count(walker, first_bin + (size_t)place / ONE, ONE - place % ONE);
    count(walker, first_bin + (size_t)place / ONE + 1, place % ONE);
}

static void forget_counts(struct walker *walker)
{
    while (walker->counted_count)
        walker->counts[walker->counted[--walker->counted_count]] = 0;
}

static size_t state_of(uint16_t word, unsigned channel)
{
    return 2 * (size_t)channel + ((size_t)word >> channel & 1);
}

static void count_edges(struct walker *walker, unsigned flipped)
{
    unsigned channels = walker->habits->channels;
    int64_t memory = walker->habits->memory;
    for (unsigned rest = flipped; rest; rest &= rest - 1) {
        unsigned channel = (unsigned)__builtin_ctz(rest);
        double width = (double)MIN(walker->now - walker->changed_at[channel], memory);
        count_at(walker, WIDTHS + state_of(walker->word, channel) * WIDTH_BINS,
                 place_among(WIDTH_BINS_PER_OCTAVE * log2((width + 2) / 3), WIDTH_BINS));
        walker->changed_at[channel] = walker->now;
    }
    int places[MAX_CHANNELS];
    for (unsigned other = 0; other < channels; other++) {
        int64_t age = MIN(walker->now - walker->changed_at[other], memory);
        places[other] = age < TABULATED_AGES ? walker->habits->ages[age] : age_place(age);
    }
    for (unsigned rest = flipped; rest; rest &= rest - 1) {
        unsigned channel = (unsigned)__builtin_ctz(rest);
        size_t row = EDGES + state_of(walker->word, channel) * STATES * AGE_BINS;
        for (unsigned other = 0; other < channels; other++)
            if (other != channel)
                count_at(walker, row + state_of(walker->word, other) * AGE_BINS, places[other]);
    }
}

static struct walker *walker_new(const struct habits *habits, struct samples samples)
{
    struct walker *walker = g_new0(struct walker, 1);
    walker->habits = habits;
    walker->next = samples.runs;
    walker->end = samples.runs + samples.count;
    walker->word = samples.count ? samples.runs->word : 0;
    return walker;
}

static void walk(struct walker *walker, int64_t until)
{
    while (walker->now < until && (walker->left || walker->next < walker->end)) {
        if (!walker->left) {
            unsigned flipped = walker->word ^ walker->next->word;
            walker->word = walker->next->word;
            walker->left = walker->next++->length;
            count_edges(walker, flipped);
        }
        int64_t passed = MIN(walker->left, until - walker->now);
        for (unsigned channel = 0; channel < walker->habits->channels; channel++)
            count(walker, TIMES + state_of(walker->word, channel),
                  passed * (ONE / SAMPLES_PER_COUNT));
        walker->left -= passed;
        walker->now += passed;
    }
}

struct habits *habits_new(struct pool *pool, unsigned channels, struct samples samples,
                          int64_t from, int64_t length)
{
    struct habits *habits = POOL_NEW(pool, struct habits, 1);
    habits->channels = channels;
    habits->memory = length / SHARE_FOR_MEMORY;
    habits->length = length - habits->memory;
    for (int age = 0; age < TABULATED_AGES; age++)
        habits->ages[age] = age_place(age);
    struct walker *walker = walker_new(habits, samples);
    walk(walker, from + habits->memory);
    forget_counts(walker);
    walk(walker, from + length);
    memcpy(habits->counts, walker->counts, sizeof habits->counts);
    g_free(walker);
    return habits;
}

/* ---- Sliding a stretch along a run ---- */

struct window {
    float wanted[FEATURES]; /* logarithms */
    float misses[FEATURES];
    int64_t counts[FEATURES];
    double misfit;
};

static float logarithm(double count)
{
    return count > 0 ? logf((float)(count / FEW) + 1) : 0;
}

static void window_add(struct window *window, uint32_t feature, int64_t amount)
{
    window->counts[feature] += amount;
    float miss = logarithm((double)window->counts[feature]) - window->wanted[feature];
    miss *= feature < WIDTHS ? miss * TIME_WEIGHT : miss;
    window->misfit += (double)miss - (double)window->misses[feature];
    window->misses[feature] = miss;
}

static uint32_t features_used(const struct habits *habits)
{
    return EDGES + 2 * habits->channels * STATES * AGE_BINS;
}

static struct window *window_new(const struct habits *habits, double scale)
{
    struct window *window = g_new0(struct window, 1);
    for (uint32_t feature = 0; feature < features_used(habits); feature++) {
        window->wanted[feature] = logarithm((double)habits->counts[feature] * scale);
        if (habits->counts[feature])
            window_add(window, feature, 0);
    }
    return window;
}

/* Puts what the walker has counted in the window, in place of the block that is oldest there. */
static void window_step(struct window *window, struct walker *walker, GArray *block)
{
    guint leaving = block->len;
    g_array_set_size(block, leaving + walker->counted_count);
    struct tally *counts = (struct tally *)block->data;
    for (guint index = leaving; index < block->len; index++) {
        uint32_t feature = walker->counted[--walker->counted_count];
        counts[index] = (struct tally){feature, walker->counts[feature]};
    }
    for (guint index = 0; index < leaving; index++)
        walker->counts[counts[index].feature] -= counts[index].amount;
    for (guint index = 0; index < block->len; index++) {
        int64_t *change = &walker->counts[counts[index].feature];
        if (*change)
            window_add(window, counts[index].feature, *change);
        *change = 0;
    }
    if (leaving)
        g_array_remove_range(block, 0, leaving);
}

static double slide(const struct habits *habits, struct samples run, int64_t length,
                    int64_t start_up)
{
    int64_t total = samples_length(run);
    double shortest_step = MAX((double)total / MOST_STEPS, 1);
    int64_t steps = CLAMP((int64_t)((double)length / shortest_step), 1, STEPS);
    struct window *window = window_new(habits, (double)length / (double)habits->length);
    struct walker *walker = walker_new(habits, run);
    GArray *blocks[STEPS] = {NULL};
    for (int64_t index = 0; index < steps; index++)
        blocks[index] = g_array_new(FALSE, FALSE, sizeof(struct tally));
    double least = INFINITY;
    /* The steps are laid back from the run's end, so that the last stretch ends with it. */
    double step = (double)length / (double)steps;
    int64_t all = MAX((int64_t)((double)total / step), steps);
    walk(walker, total - llround((double)all * step));
    forget_counts(walker);
    for (int64_t taken = 1; taken <= all; taken++) {
        int64_t end = total - llround((double)(all - taken) * step);
        walk(walker, end);
        window_step(window, walker, blocks[taken % steps]);
        if (taken == all || (taken >= steps && end - length / 2 >= start_up))
            least = MIN(least, window->misfit);
    }
    for (int64_t index = 0; index < steps; index++)
        g_array_unref(blocks[index]);
    g_free(walker);
    g_free(window);
    return MAX(least, 0);
}

double habits_misfit(const struct habits *habits, struct samples run, int64_t start_up)
{
    int64_t total = MAX(samples_length(run), 1);
    if (habits->length <= total)
        return slide(habits, run, habits->length, start_up);
    /* The capture may have the board's start in it, or may not. */
    double with_start = slide(habits, run, total, start_up);
    int64_t skipped = CLAMP(start_up, total / 4, total / 2);
    return fmin(with_start, slide(habits, run, total - skipped, total));
}
