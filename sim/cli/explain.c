#include "cli/cli.h"

#include "base/quantity.h"

#include <stdio.h>
#include <string.h>

#define DEEPEST 10000

struct asking {
    struct wirewrap_explain_options options;
    struct wirewrap_inquiry *inquiry;
};

static bool begin(const struct arguments *arguments, struct wirewrap *board, void *context)
{
    (void)arguments;
    struct asking *asking = context;
    asking->inquiry = wirewrap_explain_begin(board, &asking->options);
    return asking->inquiry;
}

enum column { COLUMN_TIME, COLUMN_EDGE, COLUMN_DELAY, COLUMNS };

static const char *cell(struct pool *pool, const struct wirewrap_cause *cause, enum column column)
{
    if (column == COLUMN_EDGE)
        return pool_printf(pool, "%s %s", cause->net, cause->change);
    if (column == COLUMN_DELAY && cause->delay_ps == 0)
        return "";
    struct time_text time =
        quantity_format_time(column == COLUMN_TIME ? cause->time_ps : cause->delay_ps);
    return pool_strdup(pool, time.text);
}

static void print_chain(struct pool *pool, const struct wirewrap_explanation *explanation)
{
    const struct wirewrap_cause *causes = explanation->causes;
    int widths[COLUMNS] = {0};
    for (size_t index = 0; index < explanation->count; index++)
        for (enum column column = 0; column < COLUMNS; column++)
            widths[column] = MAX(widths[column], (int)strlen(cell(pool, &causes[index], column)));
    for (size_t index = 0; index < explanation->count; index++) {
        int indent = printf("%-*s  %-*s  %*s  ", widths[COLUMN_TIME],
                            cell(pool, &causes[index], COLUMN_TIME), widths[COLUMN_EDGE],
                            cell(pool, &causes[index], COLUMN_EDGE), widths[COLUMN_DELAY],
                            cell(pool, &causes[index], COLUMN_DELAY));
        puts(causes[index].text);
        for (const char *const *note = causes[index].notes; *note; note++)
            printf("%*s  %s\n", indent, "", *note);
    }
    puts(explanation->summary);
}

bool cli_explain(struct pool *pool, struct wirewrap_inquiry *inquiry)
{
    struct wirewrap_explanation explanation;
    int output = cli_mute_output();
    enum wirewrap_status status = wirewrap_explain_end(inquiry, &explanation);
    cli_restore_output(output);
    if (status != WIREWRAP_INTERRUPTED)
        print_chain(pool, &explanation);
    return status != WIREWRAP_INTERRUPTED;
}

/* An edge is worth explaining after a failed script too. */
static int end(const struct arguments *arguments, struct wirewrap *board, void *context, int status)
{
    (void)board;
    const struct asking *asking = context;
    return cli_explain(arguments->pool, asking->inquiry) ? status : 128 + SIGINT;
}

static bool read_times(const struct arguments *arguments, picos *at, picos *duration)
{
    const char *at_text = arguments_value(arguments, FLAG_AT);
    const char *for_text = arguments_value(arguments, FLAG_FOR);
    if (!at_text && !for_text && !arguments_value(arguments, FLAG_SCRIPT)) {
        fputs("wirewrap explain: expected --at TIME, or a --script; see --help\n", stderr);
        return false;
    }
    if (!arguments_time(arguments, FLAG_FOR, duration))
        return false;
    *at = for_text ? *duration : WIREWRAP_UNTIL_SCRIPT_ENDS;
    if (!arguments_time(arguments, FLAG_AT, at))
        return false;
    if (for_text && *at > *duration)
        return arguments_refuse(arguments, FLAG_AT, "a time within that of --for");
    /* To a job, a duration of 0 is none. */
    if (at_text && !for_text)
        *duration = MAX(*at, 1);
    return true;
}

int command_explain(const struct arguments *arguments)
{
    struct asking asking = {.options = {.net = arguments->second_operand,
                                        .script = arguments_value(arguments, FLAG_SCRIPT)}};
    struct cli_job job = {
        .board = arguments->operand, .before = begin, .after = end, .context = &asking};
    const char *depth_text = arguments_value(arguments, FLAG_DEPTH);
    guint64 depth = 0;
    if (depth_text && !g_ascii_string_to_unsigned(depth_text, 10, 1, DEEPEST, &depth, NULL)) {
        arguments_refuse(arguments, FLAG_DEPTH, "a whole number from 1 to " G_STRINGIFY(DEEPEST));
        return WIREWRAP_BAD_INPUT;
    }
    asking.options.depth = depth;
    if (!read_times(arguments, &asking.options.at_ps, &job.duration))
        return WIREWRAP_BAD_INPUT;
    return cli_run(arguments, &job);
}
