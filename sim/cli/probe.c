#include "cli/cli.h"

#include "base/quantity.h"
#include "board.h"
#include "netlist/names.h"
#include "observe/readings.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Periods that differ by less than a fiftieth look like a clock. */
#define STEADINESS 50

enum column { COLUMN_PIN, COLUMN_NAME, COLUMN_NET, COLUMN_READING, COLUMN_MORE, COLUMNS };

struct line {
    const char *cells[COLUMNS];
};

struct probing {
    picos from;
    const struct part *part;
    struct logic_probe *probes[MAX_PINS]; /* NULL for a pin that carries no signal */
};

static net_id net_on(const struct design *design, const struct part *part, unsigned pin)
{
    net_id net = part->pins[pin].probed;
    return net == NO_NET ? NO_NET : design_net(design, net)->same_as;
}

static bool attach(const struct arguments *arguments, struct wirewrap *board, void *context)
{
    struct probing *probing = context;
    uint32_t index = 0;
    const char *wrong =
        names_find_part(arguments->pool, board->design, arguments->second_operand, &index);
    if (wrong) {
        fprintf(stderr, "%s: %s\n", arguments->second_operand, wrong);
        return false;
    }
    probing->part = design_part(board->design, index);
    for (unsigned pin = 0; pin < probing->part->pin_count; pin++) {
        net_id net = net_on(board->design, probing->part, pin);
        if (net != NO_NET)
            probing->probes[pin] = readings_attach(board_engine(board), net, probing->from);
    }
    return true;
}

/* Never 0% or 100% for what is only nearly so. */
static const char *share_text(struct pool *pool, double share)
{
    if (share > 0 && share < 0.005)
        return "<1%";
    return share < 1 && share >= 0.995 ? ">99%" : pool_printf(pool, "%.0f%%", share * 100);
}

static double share_at(const struct reading *reading, level value)
{
    return (double)reading->time_at[value] / (double)MAX(reading->to - reading->from, 1);
}

static level usual_level(const struct reading *reading)
{
    level usual = LEVEL_Z;
    for (level value = LEVEL_0; value <= LEVEL_X; value++)
        usual = reading->time_at[value] > reading->time_at[usual] ? value : usual;
    return usual;
}

static void describe(struct pool *pool, const struct reading *reading, struct line *line)
{
    static const char *const names[] = {"floating", "low", "high", "unknown"};
    GString *more = g_string_new("");
    level usual = usual_level(reading);
    uint64_t edges = reading->rises + reading->falls;
    if (reading->hertz > 0) {
        struct time_text rate = quantity_format_hertz(reading->hertz, 4);
        line->cells[COLUMN_READING] =
            pool_printf(pool, "%s %s", rate.text, share_text(pool, reading->duty));
        if (reading->longest_period - reading->shortest_period >
            reading->shortest_period / STEADINESS)
            g_string_append(more, ", irregular");
    } else if (edges) {
        line->cells[COLUMN_READING] =
            pool_printf(pool, "%" PRIu64 " edge%s", edges, edges == 1 ? "" : "s");
    } else {
        line->cells[COLUMN_READING] = names[usual];
    }
    for (level value = LEVEL_Z; value <= LEVEL_X; value++) {
        bool is_told =
            edges ? reading->hertz > 0 && (value == LEVEL_0 || value == LEVEL_1) : value == usual;
        if (reading->time_at[value] && !is_told)
            g_string_append_printf(more, ", %s %s", names[value],
                                   share_text(pool, share_at(reading, value)));
    }
    line->cells[COLUMN_MORE] = pool_strdup(pool, more->str + MIN(more->len, 2));
    g_string_free(more, TRUE);
}

static struct line line_of(struct pool *pool, const struct wirewrap *board,
                           const struct probing *probing, unsigned pin)
{
    const struct part *part = probing->part;
    const char *name = part->signal_names && part->signal_names[pin] ? part->signal_names[pin]
                                                                     : part->pin_names[pin];
    struct line line = {{pool_printf(pool, "%s.%u", part->reference, pin + 1), name, "-", "-", ""}};
    if (!probing->probes[pin])
        return line;
    net_id id = net_on(board->design, part, pin);
    const struct net *net = design_net(board->design, id);
    struct reading reading = readings_take(probing->probes[pin]);
    line.cells[COLUMN_NET] = net->unnamed ? "-" : net->name;
    if (net->analog)
        line.cells[COLUMN_READING] = pool_printf(pool, "%.2f V", engine_volts(board->engine, id));
    else
        describe(pool, &reading, &line);
    return line;
}

static int padding(const char *text, int width)
{
    return width - (int)g_utf8_strlen(text, -1);
}

/* From above, as a DIP. */
static void draw_package(const struct line *lines, unsigned count, const int *widths)
{
    int margin = widths[COLUMN_READING];
    int half = widths[COLUMN_NAME] + 2;
    char *edge = g_strnfill((gsize)half, '-');
    printf("%*s    +%sv%s+\n", margin, "", edge, edge);
    for (unsigned left = 0; left < count / 2; left++) {
        const char *const *one = lines[left].cells;
        const char *const *other = lines[count - 1 - left].cells;
        printf("%*s %2u | %s%*s%s | %-2u %s\n", margin, one[COLUMN_READING], left + 1,
               one[COLUMN_NAME],
               padding(one[COLUMN_NAME], half) + padding(other[COLUMN_NAME], half) - 1, "",
               other[COLUMN_NAME], count - left, other[COLUMN_READING]);
    }
    printf("%*s    +%s-%s+\n\n", margin, "", edge, edge);
    g_free(edge);
}

static void print_line(const struct line *line, const int *widths)
{
    GString *text = g_string_new("");
    for (enum column column = 0; column < COLUMNS; column++)
        g_string_append_printf(text, "%s%*s  ", line->cells[column],
                               padding(line->cells[column], widths[column]), "");
    puts(g_strchomp(text->str));
    g_string_free(text, TRUE);
}

/* A broken board is worth probing after a failed script too. */
static int print_readings(const struct arguments *arguments, struct wirewrap *board, void *context,
                          int status)
{
    const struct probing *probing = context;
    const struct part *part = probing->part;
    struct line lines[MAX_PINS];
    int widths[COLUMNS] = {0};
    picos from = 0;
    for (unsigned pin = 0; pin < part->pin_count; pin++) {
        lines[pin] = line_of(arguments->pool, board, probing, pin);
        from = probing->probes[pin] ? readings_take(probing->probes[pin]).from : from;
        for (enum column column = 0; column < COLUMNS; column++)
            widths[column] = MAX(widths[column], -padding(lines[pin].cells[column], 0));
    }
    if (probing->from != NEVER && probing->from > engine_now(board->engine))
        fputs("warning: the run ended before --after, so all of it was read\n", stderr);
    struct time_text start = quantity_format_time(from);
    struct time_text end = quantity_format_time(engine_now(board->engine));
    printf("%s (%s), from %s to %s\n\n", part->reference, part->type_name, start.text, end.text);
    if (part->pin_count >= 4 && part->pin_count % 2 == 0)
        draw_package(lines, part->pin_count, widths);
    for (unsigned pin = 0; pin < part->pin_count; pin++)
        print_line(&lines[pin], widths);
    return status;
}

int command_probe(const struct arguments *arguments)
{
    picos duration = NEVER;
    if (!arguments_time(arguments, FLAG_FOR, &duration))
        return WIREWRAP_BAD_INPUT;
    struct probing probing = {.from = duration == NEVER ? NEVER : duration / 2};
    if (!arguments_time(arguments, FLAG_AFTER, &probing.from))
        return WIREWRAP_BAD_INPUT;
    if (duration != NEVER && probing.from > duration) {
        arguments_refuse(arguments, FLAG_AFTER, "a time within that of --for");
        return WIREWRAP_BAD_INPUT;
    }
    return cli_run(arguments, &(struct cli_job){.board = arguments->operand,
                                                .before = attach,
                                                .after = print_readings,
                                                .context = &probing});
}
