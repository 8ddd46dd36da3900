/* Finds a capture's signals on the board, and samples them. */
#include "diagnose/evidence.h"

#include "compare/bit_names.h"
#include "compare/name_map.h"

#include <math.h>
#include <string.h>

#define MOST_CHANGES 4000000
#define MOST_NAMES_TOLD 8
/* For a capture that has exact edges, or was sampled faster than a model's delays are known. */
#define SHORTEST_PERIOD (10.0 * NANOSECONDS)
#define LONGEST_PERIOD (1.0 * MICROSECONDS)
/* A VCD rounds the times of samples to its own unit. */
#define ROUNDING 0.1
#define LONGEST_GAP_TESTED 8
#define SAMPLES_IN_A_GAP 4
#define FEWEST_SAMPLES 16

struct moment {
    picos time;
    uint16_t word;
};

struct source {
    struct view *view;
    uint32_t channels[MAX_CHANNELS]; /* the capture's */
    GArray *moments;
};

struct reader {
    struct pool *pool;
    const struct design *design;
    struct capture *capture;
    struct bit_names names;
    struct evidence *evidence;
    struct problems *problems;
    struct source sources[MAX_VIEWS];
    unsigned source_count;
    picos end;
};

static struct place whole_file(const struct reader *reader)
{
    return (struct place){reader->capture->path, 0, 0};
}

/* An alias has the channel of a signal that may be taken already. */
static bool take(struct reader *reader, struct named_bit *bit, struct channel channel)
{
    uint32_t number = match_channel(bit->bit);
    bit->taken = true;
    if (!bit->chosen || reader->capture->wanted[number] || bit->bit.signal->real ||
        design_net(reader->design, channel.net)->analog)
        return true;
    struct source *source =
        reader->source_count ? &reader->sources[reader->source_count - 1] : NULL;
    if (!source || source->view->count == MAX_CHANNELS) {
        struct view *view =
            evidence_add_view(reader->evidence, whole_file(reader), reader->problems);
        if (!view)
            return false;
        source = &reader->sources[reader->source_count++];
        *source = (struct source){view, {0}, pool_array(reader->pool, sizeof(struct moment))};
    }
    reader->capture->wanted[number] = true;
    source->channels[source->view->count] = number;
    source->view->channels[source->view->count++] = channel;
    return true;
}

static bool take_mapped(struct reader *reader, const struct mapping *mapping, bool *used)
{
    const GPtrArray *readings = bit_names_look_up(&reader->names, mapping->names[0]);
    GArray *channels = pool_array(reader->pool, sizeof(struct channel));
    const char *wrong = evidence_find(reader->pool, reader->design, mapping->names[1], channels);
    if (wrong)
        return problems_error(reader->problems, mapping->place, "%s", wrong);
    const GPtrArray *bits = readings->len ? readings->pdata[0] : NULL;
    *used |= bits != NULL;
    if (bits && bits->len != channels->len)
        return problems_error(reader->problems, mapping->place, "'%s' has %u bits, and '%s' has %u",
                              mapping->names[0], bits->len, mapping->names[1], channels->len);
    for (guint index = 0; bits && index < bits->len; index++)
        if (!take(reader, bits->pdata[index], g_array_index(channels, struct channel, index)))
            return false;
    return true;
}

static bool find_one(const struct reader *reader, const char *name, guint width, guint bit,
                     struct channel *channel)
{
    GArray *channels = pool_array(reader->pool, sizeof(struct channel));
    if (evidence_find(reader->pool, reader->design, name, channels) || channels->len != width)
        return false;
    *channel = g_array_index(channels, struct channel, bit);
    return true;
}

/* Analysers' software may allow no dot in a name, so U1_3 is a pin too. */
static bool find_by_name(const struct reader *reader, const struct named_bit *bit,
                         struct channel *channel)
{
    const struct capture_signal *signal = bit->bit.signal;
    if (signal->indexed && find_one(reader,
                                    pool_printf(reader->pool, "%s%ld", bit->name,
                                                capture_index(signal, bit->bit.place)),
                                    1, 0, channel))
        return true;
    char *dotted = pool_strdup(reader->pool, bit->name);
    if (strrchr(dotted, '_'))
        *strrchr(dotted, '_') = '.';
    return find_one(reader, bit->name, signal->width, bit->bit.place, channel) ||
           find_one(reader, dotted, signal->width, bit->bit.place, channel);
}

static bool take_by_name(struct reader *reader)
{
    GString *strangers = g_string_new("");
    unsigned count = 0;
    bool fine = true;
    for (size_t index = 0; fine && index < reader->names.count; index++) {
        struct named_bit *bit = &reader->names.bits[index];
        struct channel channel;
        if (bit->taken || !bit->chosen)
            continue;
        if (find_by_name(reader, bit, &channel))
            fine = take(reader, bit, channel);
        else if (bit->bit.place == 0 && count++ <= MOST_NAMES_TOLD)
            g_string_append_printf(strangers, ", %s", count > MOST_NAMES_TOLD ? "..." : bit->name);
    }
    if (fine && !reader->source_count)
        fine =
            problems_error(reader->problems, whole_file(reader),
                           "none of its signals%s%s%s is a logic net or a pin of the board; "
                           "name them with --map, as in --map D0=U1.3",
                           count ? " (" : "", strangers->str + (count ? 2 : 0), count ? ")" : "");
    else if (fine && count)
        problems_warning(reader->problems, whole_file(reader),
                         "left out, since the board has no such net or pin: %s",
                         strangers->str + 2);
    g_string_free(strangers, TRUE);
    return fine;
}

static void choose(struct reader *reader, const char *const *probes)
{
    GPtrArray *chosen = pool_list(reader->pool);
    if (!*probes)
        bit_names_glob(&reader->names, "*", chosen);
    for (; *probes; probes++) {
        const GPtrArray *readings = bit_names_look_up(&reader->names, *probes);
        for (guint index = 0; index < readings->len; index++)
            g_ptr_array_extend(chosen, readings->pdata[index], NULL, NULL);
        if (!readings->len)
            bit_names_glob(&reader->names, *probes, chosen);
    }
    for (guint index = 0; index < chosen->len; index++)
        ((struct named_bit *)chosen->pdata[index])->chosen = true;
}

static bool find_channels(struct reader *reader, struct naming naming)
{
    GHashTable *cards = pool_names(reader->pool);
    for (guint index = 0; index < reader->design->parts->len; index++)
        bit_names_note_cards(reader->pool, design_part(reader->design, index)->reference, cards);
    reader->names = bit_names_new(reader->pool, reader->capture, 0, cards);
    memset(reader->capture->wanted, false, reader->capture->channel_count);
    choose(reader, naming.probes);
    for (guint index = 0; index < naming.mappings->len; index++)
        if (!take_mapped(reader, &g_array_index(naming.mappings, struct mapping, index),
                         &naming.used[index]))
            return false;
    return take_by_name(reader);
}

static bool note_instant(struct source *source, const struct capture *capture)
{
    GArray *moments = source->moments;
    uint16_t before =
        moments->len ? g_array_index(moments, struct moment, moments->len - 1).word : 0;
    struct moment moment = {capture->time, before};
    for (unsigned index = 0; index < source->view->count; index++) {
        uint8_t value = capture->levels[source->channels[index]];
        moment.word = samples_put(moment.word, index, value <= LEVEL_X ? (level)value : LEVEL_X);
    }
    bool is_new = !moments->len || moment.word != before;
    if (is_new)
        g_array_append_val(moments, moment);
    return is_new;
}

static bool read_moments(struct reader *reader)
{
    for (size_t changes = 0; changes < MOST_CHANGES;) {
        enum capture_step step = capture_next(reader->capture);
        if (step != CAPTURE_INSTANT)
            return step == CAPTURE_END;
        reader->end = reader->capture->time;
        for (unsigned index = 0; index < reader->source_count; index++)
            changes += note_instant(&reader->sources[index], reader->capture);
    }
    problems_warning(reader->problems, whole_file(reader), "only its first %d changes are used",
                     MOST_CHANGES);
    return true;
}

static double gap_before(const GArray *moments, guint index)
{
    return (double)(g_array_index(moments, struct moment, index).time -
                    g_array_index(moments, struct moment, index - 1).time);
}

/* The longest period that has the changes a whole number of samples apart, or 0. The first moment
 * is no change. Its gaps need not be as short as one sample. */
static double find_period(const GArray *moments)
{
    double shortest = INFINITY;
    for (guint index = 2; index < moments->len; index++)
        shortest = MIN(shortest, gap_before(moments, index));
    for (int parts = 1; parts <= LONGEST_GAP_TESTED && shortest < INFINITY; parts++) {
        double guess = shortest / parts;
        double time = 0, samples = 0;
        guint index = 2;
        for (; index < moments->len; index++) {
            double gap = gap_before(moments, index);
            double whole = round(gap / guess);
            if (gap > MAX(LONGEST_GAP_TESTED * shortest, time / LONGEST_GAP_TESTED))
                continue;
            if (fabs(gap / guess - whole) > ROUNDING)
                break;
            time += gap;
            samples += whole;
            guess = time / samples;
        }
        /* Equal gaps are a clock's, and say only that the samples were closer. */
        if (index == moments->len)
            return samples == (double)parts * (index - 2) ? guess / SAMPLES_IN_A_GAP : guess;
    }
    return 0;
}

static double to_three_digits(double value)
{
    double unit = pow(10, floor(log10(value)) - 2);
    return round(value / unit) * unit;
}

/* An analyser has a round period or a round rate. Its captures then share their simulated faults.
 */
static double round_period(double period)
{
    double by_period = to_three_digits(period);
    double by_rate = (double)SECONDS / to_three_digits((double)SECONDS / period);
    return fabs(by_period - period) < fabs(by_rate - period) ? by_period : by_rate;
}

static bool sample(const struct reader *reader, const struct source *source)
{
    const GArray *moments = source->moments;
    picos start = g_array_index(moments, struct moment, 0).time;
    double period = (double)reader->capture->sample_period;
    period = period > 0 ? period : MIN(find_period(moments), LONGEST_PERIOD);
    bool is_kept = period > SHORTEST_PERIOD;
    source->view->period = is_kept ? round_period(period) : SHORTEST_PERIOD;
    source->view->is_sampled = is_kept;
    period = is_kept ? period : SHORTEST_PERIOD * DRIFT;
    struct sampler sampler = sampler_new(reader->pool, period);
    /* Sampled gaps are rounded one by one, so that an error in the period cannot add up. */
    for (guint index = 0; index < moments->len; index++) {
        const struct moment *moment = &g_array_index(moments, struct moment, index);
        picos until = index + 1 < moments->len ? moment[1].time : reader->end;
        sampler.word = moment->word;
        if (is_kept)
            sampler_take(&sampler, llround((double)(until - moment->time) / period));
        else
            sampler_advance(&sampler, until - start);
    }
    source->view->captured = sampler_samples(&sampler);
    return sampler.taken >= FEWEST_SAMPLES ||
           problems_error(reader->problems, whole_file(reader), "it is too short to judge by");
}

bool evidence_read_capture(struct pool *pool, const struct design *design, const char *path,
                           struct naming naming, struct evidence *evidence,
                           struct problems *problems)
{
    struct reader reader = {.pool = pool,
                            .design = design,
                            .capture = capture_open(pool, path, problems),
                            .evidence = evidence,
                            .problems = problems};
    bool fine = reader.capture && find_channels(&reader, naming) && read_moments(&reader);
    for (unsigned index = 0; fine && index < reader.source_count; index++)
        fine = sample(&reader, &reader.sources[index]);
    return fine;
}
