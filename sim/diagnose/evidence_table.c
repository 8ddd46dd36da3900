/* Reads a table of probe readings: a pin or a net on each line, and then what it showed. What
 * `wirewrap probe` prints is such a table. */
#include "diagnose/evidence.h"

#include "base/file.h"
#include "base/quantity.h"
#include "netlist/names.h"

#include <math.h>
#include <string.h>

#define PERIOD (10.0 * NANOSECONDS)
#define DIGITS "0123456789"
#define MOST_WORDS 8
/* What a TTL input takes for a low and for a high. */
#define LOW_VOLTS 0.8
#define HIGH_VOLTS 2.0

struct row {
    const char *words[MOST_WORDS + 1];
    int columns[MOST_WORDS + 1];
    unsigned count, next;
};

enum outcome { CLAIMED, NO_CLAIM, NOT_A_READING };

static struct row split(char *line)
{
    static const char gaps[] = " \t,;=\"";
    struct row row = {.count = 0};
    char *rest = line + strspn(line, gaps);
    while (*rest && *rest != '#' && row.count < MOST_WORDS) {
        row.columns[row.count] = (int)(rest - line) + 1;
        row.words[row.count++] = rest;
        char *end = rest + strcspn(rest, gaps);
        if (row.count > 1 && *end == ',' && strspn(rest, DIGITS) == (size_t)(end - rest) &&
            g_ascii_isdigit(end[1])) {
            /* A decimal comma; but 1,000 may be a thousand, and stays to be refused. */
            *end = strspn(end + 1, DIGITS) == 3 && *rest != '0' ? '?' : '.';
            end += 1 + strcspn(end + 1, gaps);
        }
        rest = end + strspn(end, gaps);
        *(end[-1] == ':' ? end - 1 : end) = '\0';
    }
    for (unsigned index = row.count; index <= MOST_WORDS; index++) {
        row.words[index] = "";
        row.columns[index] = row.count ? row.columns[row.count - 1] : 1;
    }
    return row;
}

static bool is_among(const char *word, const char *const *choices)
{
    for (; *choices; choices++)
        if (g_ascii_strcasecmp(word, *choices) == 0)
            return true;
    return false;
}

#define IS_AMONG(word, ...) is_among(word, (const char *const[]){__VA_ARGS__, NULL})

/* A number and its unit, in one word or two. */
static bool take_quantity(struct pool *pool, struct row *row, const char *unit, enum unit kind,
                          double *value)
{
    const char *text = "";
    for (unsigned used = 1; used <= 2 && row->next + used <= row->count; used++) {
        text = pool_printf(pool, "%s%s", text, row->words[row->next + used - 1]);
        size_t stem = strlen(text) - MIN(strlen(unit), strlen(text));
        if (g_ascii_strcasecmp(text + stem, unit) != 0 ||
            !quantity_parse(pool_printf(pool, "%.*s", (int)(kind ? strlen(text) : stem), text),
                            kind, value))
            continue;
        row->next += used;
        return true;
    }
    return false;
}

static enum outcome read_claim(struct pool *pool, struct row *row, struct claim *claim)
{
    const char *word = row->words[row->next];
    double number = 0;
    *claim = (struct claim){CLAIM_PULSING, NAN, NAN};
    if (take_quantity(pool, row, "Hz", UNIT_HERTZ, &number) && number > 0) {
        const char *share = row->words[row->next];
        claim->hertz = number;
        row->words[row->next] += *share == '<' || *share == '>';
        if (take_quantity(pool, row, "%", UNIT_NONE, &number))
            claim->duty = number / 100;
        return claim->duty < 0 || claim->duty > 1 ? NOT_A_READING : CLAIMED;
    }
    if (take_quantity(pool, row, "V", UNIT_VOLT, &number))
        claim->kind = number <= LOW_VOLTS    ? CLAIM_LOW
                      : number >= HIGH_VOLTS ? CLAIM_HIGH
                                             : CLAIM_FLOATING;
    else if (IS_AMONG(word, "-", "?", "unknown") ||
             IS_AMONG(row->words[row->next + 1], "edge", "edges"))
        return NO_CLAIM;
    else if (IS_AMONG(word, "low", "lo", "l", "0"))
        claim->kind = CLAIM_LOW;
    else if (IS_AMONG(word, "high", "hi", "h", "1"))
        claim->kind = CLAIM_HIGH;
    else if (IS_AMONG(word, "floating", "float", "open", "z"))
        claim->kind = CLAIM_FLOATING;
    else if (!IS_AMONG(word, "pulsing", "pulse", "pulses", "toggling", "p"))
        return NOT_A_READING;
    return CLAIMED;
}

/* The heading and the drawing of `wirewrap probe`, or a spreadsheet's titles. */
static bool is_decoration(const char *line, const struct row *row)
{
    return !row->count || strstr(line, " | ") || g_str_has_prefix(row->words[0], "+--") ||
           strstr(line, "), from ") || g_str_has_prefix(line, "sep=") ||
           g_str_has_prefix(line, "```") ||
           (IS_AMONG(row->words[0], "pin", "net", "name", "signal") &&
            IS_AMONG(row->words[1], "reading", "level", "state", "value", "frequency"));
}

/* Steps over the pin's name and its net, if they follow. False for a supply pin or a spare one. */
static bool skip_names(struct pool *pool, const struct design *design, struct row *row)
{
    uint32_t index = 0;
    struct pin_list pins = {0};
    row->next = 1;
    if (names_find_part_pins(pool, design, row->words[0], &index, &pins) || pins.count != 1)
        return true;
    const struct part *part = design_part(design, index);
    const char *own = part->signal_names ? part->signal_names[pins.pins[0]] : NULL;
    if (row->count >= 4 && IS_AMONG(row->words[1], part->pin_names[pins.pins[0]], own))
        row->next = 3;
    return part->pins[pins.pins[0]].probed != NO_NET;
}

static bool add_claim(struct evidence *evidence, struct channel channel, struct claim claim,
                      struct place place, struct problems *problems)
{
    struct view *view = evidence->count ? &evidence->views[evidence->count - 1] : NULL;
    if (!view || !view_is_table(view) || view->count == MAX_CHANNELS)
        view = evidence_add_view(evidence, place, problems);
    if (!view)
        return false;
    view->period = PERIOD;
    view->claims[view->count / 2] = claim;
    view->channels[view->count++] = channel;
    channel.shows_floating = true;
    view->channels[view->count++] = channel;
    return true;
}

static enum outcome read_row(struct pool *pool, const struct design *design, struct row *row,
                             struct place place, struct evidence *evidence,
                             struct problems *problems)
{
    if (!skip_names(pool, design, row))
        return NO_CLAIM;
    GArray *channels = pool_array(pool, sizeof(struct channel));
    const char *wrong = evidence_find(pool, design, row->words[0], channels);
    place.column = row->columns[0];
    if (wrong || channels->len != 1) {
        problems_add_error(problems, place, "%s", wrong ? wrong : "expected one pin or one net");
        return NOT_A_READING;
    }
    struct channel channel = g_array_index(channels, struct channel, 0);
    struct claim claim;
    place.column = row->columns[row->next];
    enum outcome outcome = read_claim(pool, row, &claim);
    if (outcome == NOT_A_READING)
        problems_add_error(problems, place,
                           "expected high, low, floating, pulsing, a voltage, or a frequency and "
                           "a duty such as 5MHz 33%%");
    if (outcome != CLAIMED || design_net(design, channel.net)->analog)
        return outcome == CLAIMED ? NO_CLAIM : outcome;
    return add_claim(evidence, channel, claim, place, problems) ? CLAIMED : NOT_A_READING;
}

bool evidence_read_table(struct pool *pool, const struct design *design, const char *path,
                         struct evidence *evidence, struct problems *problems)
{
    struct place place = {path, 0, 0};
    char *rest = file_read_text(pool, path, place, problems);
    bool any = false;
    if (!rest)
        return false;
    while (rest) {
        const char *line = strsep(&rest, "\n");
        struct row row = split(pool_strdup(pool, line));
        place.line++;
        enum outcome outcome = is_decoration(line, &row)
                                   ? NO_CLAIM
                                   : read_row(pool, design, &row, place, evidence, problems);
        if (outcome == NOT_A_READING)
            return false;
        any |= outcome == CLAIMED;
    }
    return any || problems_error(problems, (struct place){path, 0, 0},
                                 "it is neither a capture nor a table with a reading in it");
}
