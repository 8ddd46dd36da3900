#include "diagnose/next_probe.h"

#include "diagnose/graft.h"

#include <math.h>

#define MOST_RIVALS 24
/* A reading counts only if the seed does not decide it. */
#define SEEDS 2
/* Pulses this much faster look different. */
#define PLAIN_RATIO 1.8
#define WEIGHT_OF_NEXT_LINE 0.3
/* It stays a rival, so that a lone suspect can be confirmed. */
#define WEIGHT_OF_HEALTHY 0.01

struct rival {
    const struct fault *fault; /* NULL for the healthy board */
    double weight;
    const struct net_reading *readings[SEEDS];
};

struct sight {
    bool is_sure;
    enum claim_kind kind;
    double hertz;
};

struct search {
    struct pool *pool;
    const struct diagnosis_request *request;
    struct rival rivals[MOST_RIVALS + 1];
    unsigned count;
};

/* A long line is thinned evenly, and a short one has room for more of each chip's faults. */
static void choose_rivals(struct search *search, const struct diagnosis *diagnosis)
{
    double weight = 1;
    for (guint number = 0; number < diagnosis->lines->len; number++) {
        const struct suspect_line *line =
            &g_array_index(diagnosis->lines, struct suspect_line, number);
        const GArray *suspects = line->suspects;
        if (!line->is_likely)
            break;
        guint room = MOST_RIVALS - search->count;
        guint chips = MIN(suspects->len, room);
        for (guint index = 0; index < chips; index++) {
            const GPtrArray *faults =
                g_array_index(suspects, struct suspect, index * suspects->len / chips).faults;
            guint tried = CLAMP(room / 2 / chips, 1, faults->len);
            for (guint fault = 0; fault < tried; fault++)
                search->rivals[search->count++] =
                    (struct rival){faults->pdata[fault], weight / tried, {NULL}};
        }
        weight *= WEIGHT_OF_NEXT_LINE;
    }
    search->rivals[search->count++] = (struct rival){NULL, WEIGHT_OF_HEALTHY, {NULL}};
}

static bool read_rivals(struct search *search, struct dictionary *dictionary)
{
    GArray *entries = pool_array(search->pool, sizeof(struct entry));
    for (unsigned index = 0; index < search->count * SEEDS; index++) {
        struct entry entry = {ENTRY_READINGS, search->rivals[index / SEEDS].fault, index % SEEDS,
                              search->request->duration};
        g_array_append_val(entries, entry);
    }
    if (!dictionary_fill(dictionary, entries))
        return false;
    for (guint index = 0; index < entries->len; index++) {
        GBytes *packed = dictionary_packed(dictionary, g_array_index(entries, struct entry, index));
        if (packed)
            search->rivals[index / SEEDS].readings[index % SEEDS] =
                dictionary_readings(search->pool, packed);
        g_bytes_unref(packed);
    }
    return true;
}

static enum claim_kind kind_of(struct net_reading reading)
{
    if (reading.hertz > 0)
        return CLAIM_PULSING;
    return reading.floats ? CLAIM_FLOATING : reading.is_high ? CLAIM_HIGH : CLAIM_LOW;
}

/* Few probes can tell high from floating. */
static bool differ(struct sight one, struct sight other)
{
    if (one.kind == CLAIM_PULSING && other.kind == CLAIM_PULSING)
        return fabs(log(one.hertz / other.hertz)) > log(PLAIN_RATIO);
    return one.kind != other.kind &&
           (MIN(one.kind, other.kind) != CLAIM_HIGH || MAX(one.kind, other.kind) != CLAIM_FLOATING);
}

static struct sight sight_of(const struct design *design, const struct rival *rival,
                             struct pin_ref pin)
{
    level stuck = rival->fault ? graft_probed_level(design, rival->fault, pin) : LEVEL_Z;
    if (stuck)
        return (struct sight){true, stuck == LEVEL_0 ? CLAIM_LOW : CLAIM_HIGH, 0};
    struct sight first = {.is_sure = true};
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        if (!rival->readings[seed])
            return (struct sight){.is_sure = false};
        struct net_reading reading =
            rival->readings[seed][design_part(design, pin.part)->pins[pin.pin].net];
        struct sight sight = {true, kind_of(reading), reading.hertz};
        first = seed ? first : sight;
        first.is_sure &= !differ(first, sight);
    }
    return first;
}

static uint32_t part_of(const struct rival *rival)
{
    return rival->fault ? rival->fault->at.part : NO_PART;
}

static double worth_of(const struct search *search, struct pin_ref pin)
{
    struct sight sights[MOST_RIVALS + 1];
    double worth = 0;
    for (unsigned one = 0; one < search->count; one++) {
        sights[one] = sight_of(search->request->design, &search->rivals[one], pin);
        for (unsigned other = 0; sights[one].is_sure && other < one; other++)
            if (sights[other].is_sure && differ(sights[one], sights[other]) &&
                part_of(&search->rivals[one]) != part_of(&search->rivals[other]))
                worth += search->rivals[one].weight * search->rivals[other].weight;
    }
    return worth;
}

/* A net that has been probed may still be worth a look at an input that could be stuck. */
static bool is_new(const struct search *search, struct pin_ref pin, net_id net)
{
    const struct evidence *evidence = search->request->evidence;
    bool is_accused = false;
    for (unsigned index = 0; index < search->count; index++)
        is_accused |= search->rivals[index].fault &&
                      graft_probed_level(search->request->design, search->rivals[index].fault, pin);
    for (const struct view *view = evidence->views; view < evidence->views + evidence->count;
         view++)
        for (const struct channel *seen = view->channels; seen < view->channels + view->count;
             seen++)
            if (seen->net == net &&
                (!is_accused || (seen->pin.part == pin.part && seen->pin.pin == pin.pin)))
                return false;
    return is_accused || !net_is_rail(net);
}

static struct pin_ref best_pin(const struct search *search)
{
    const struct design *design = search->request->design;
    struct pin_ref best = {NO_PART, 0};
    double most = 0;
    for (uint32_t index = 0; index < design->parts->len; index++) {
        const struct part *part = design_part(design, index);
        for (pin_set rest = part->stands_for_fault ? 0 : part->inputs | part->outputs; rest;
             rest &= rest - 1) {
            struct pin_ref pin = {index, (uint32_t)__builtin_ctzll(rest)};
            net_id net = part->pins[pin.pin].net;
            if (net == NO_NET || design_net(design, net)->analog || !is_new(search, pin, net))
                continue;
            double worth = worth_of(search, pin);
            best = worth > most ? pin : best;
            most = MAX(most, worth);
        }
    }
    return best;
}

static const char *sight_text(struct pool *pool, struct sight sight)
{
    static const char *const names[] = {
        [CLAIM_LOW] = "low", [CLAIM_HIGH] = "high", [CLAIM_FLOATING] = "floating"};
    struct time_text rate = quantity_format_hertz(sight.hertz, 2);
    return sight.kind == CLAIM_PULSING ? pool_printf(pool, "about %s", rate.text)
                                       : names[sight.kind];
}

static void add_once(GArray *parts, uint32_t part)
{
    for (guint index = 0; index < parts->len; index++)
        if (g_array_index(parts, uint32_t, index) == part)
            return;
    g_array_append_val(parts, part);
}

static void list_outlooks(const struct search *search, struct next_probe *next)
{
    struct sight sights[MOST_RIVALS + 1];
    for (unsigned index = 0; index < search->count; index++) {
        struct sight sight = sight_of(search->request->design, &search->rivals[index], next->pin);
        if (!sight.is_sure)
            continue;
        guint number = 0;
        while (number < next->outlooks->len && differ(sights[number], sight))
            number++;
        if (number == next->outlooks->len) {
            struct outlook fresh = {sight_text(search->pool, sight),
                                    pool_array(search->pool, sizeof(uint32_t))};
            sights[number] = sight;
            g_array_append_val(next->outlooks, fresh);
        }
        add_once(g_array_index(next->outlooks, struct outlook, number).parts,
                 part_of(&search->rivals[index]));
    }
}

bool next_probe_choose(struct pool *pool, struct dictionary *dictionary,
                       const struct diagnosis_request *request, const struct diagnosis *diagnosis,
                       struct next_probe *next)
{
    struct search search = {.pool = pool, .request = request};
    choose_rivals(&search, diagnosis);
    if (!read_rivals(&search, dictionary))
        return false;
    *next = (struct next_probe){best_pin(&search), pool_array(pool, sizeof(struct outlook))};
    if (next->pin.part != NO_PART)
        list_outlooks(&search, next);
    return true;
}
