/* Follows reasons from edge to edge. Runs repeat exactly, so where the chain leaves the recording,
 * the board is run again as far as that point. */
#include "wirewrap.h"

#include "board.h"
#include "explain/describe.h"
#include "explain/journal.h"
#include "netlist/names.h"

#define DEFAULT_WINDOW (20 * MICROSECONDS)
#define WIDENING 16
/* A chain may pass an edge twice and still end: a flip-flop can switch its own clock. */
#define VISITS_IN_A_LOOP 3
/* A shorter run is over before a user wonders. */
#define WORTH_TELLING (10 * MILLISECONDS)

struct wirewrap_inquiry {
    struct wirewrap *board;
    struct wirewrap_explain_options options;
    struct question first;
    const char *first_levels;

    /* The latest run. */
    struct wirewrap *repeat; /* NULL while that is the board's own */
    const struct journal *journal;
    picos start, end;
    unsigned repeats;
    enum wirewrap_status status;

    GArray *links;
};

struct wirewrap_inquiry *wirewrap_explain_begin(struct wirewrap *board,
                                                const struct wirewrap_explain_options *options)
{
    struct pool *pool = board->pool;
    GArray *nets = pool_array(pool, sizeof(net_id));
    const char *wrong = names_find_nets(pool, board->design, options->net, nets);
    if (!wrong && (board->finished || engine_now(board_engine(board)) > 0))
        wrong = "an explanation must begin before the board runs";
    if (!wrong && journal_is_on(board->engine))
        wrong = "a run has one explanation";
    if (wrong) {
        problems_error(board->problems, (struct place){options->net, 0, 0}, "%s", wrong);
        board_status(board, false);
        return NULL;
    }
    struct wirewrap_inquiry *inquiry = POOL_NEW(pool, struct wirewrap_inquiry, 1);
    struct engine *engine = board->engine;
    picos end = options->at_ps < 0 ? NEVER : options->at_ps;
    char *levels = POOL_NEW(pool, char, nets->len + 1);
    for (guint bit = 0; bit < nets->len; bit++)
        levels[nets->len - 1 - bit] =
            level_digit(engine->ops->net_level(engine, g_array_index(nets, net_id, bit)));
    *inquiry = (struct wirewrap_inquiry){
        .board = board,
        .options = *options,
        .first = {.nets = nets, .until = {end, ANY_STEP}},
        .first_levels = levels,
        .end = end,
        .links = pool_array(pool, sizeof(struct link)),
    };
    if (options->window_ps <= 0)
        inquiry->options.window_ps = DEFAULT_WINDOW;
    inquiry->start = end == NEVER ? NEVER : end - inquiry->options.window_ps;
    inquiry->journal = journal_new(engine, inquiry->start, &inquiry->first, 1);
    return inquiry;
}

static void close_repeat(struct wirewrap_inquiry *inquiry)
{
    if (inquiry->repeat)
        wirewrap_close(inquiry->repeat);
    inquiry->repeat = NULL;
}

/* False if the run cannot be repeated: a user's typing is gone, and a saved disk has changed. */
static bool run_again(struct wirewrap_inquiry *inquiry, picos start, picos end,
                      struct question *questions, size_t count)
{
    struct wirewrap_options options = inquiry->board->options;
    if (inquiry->board->lines || options.write_disks || options.disk_read)
        return false;
    if (options.tell && end >= WORTH_TELLING) {
        struct time_text until = quantity_format_time(end);
        options.tell(options.context,
                     pool_printf(inquiry->board->pool, "running again to %s, for what came earlier",
                                 until.text));
    }
    close_repeat(inquiry);
    struct wirewrap *board = inquiry->repeat = board_open_quietly(options);
    if (!board || board->design->nets->len != inquiry->board->design->nets->len ||
        board->design->parts->len != inquiry->board->design->parts->len)
        return false;
    inquiry->repeats++;
    inquiry->start = start;
    inquiry->end = end;
    inquiry->journal = journal_new(board_engine(board), start, questions, count);
    struct retrace retrace = inquiry->board->retrace;
    if (!retrace.run && wirewrap_start(board, inquiry->options.script) != WIREWRAP_OK)
        return false;
    if ((retrace.run ? retrace.run(retrace.context, board, end) : wirewrap_run(board, end)) ==
        WIREWRAP_INTERRUPTED)
        inquiry->status = WIREWRAP_INTERRUPTED;
    return inquiry->status == WIREWRAP_OK && engine_now(board->engine) == end;
}

static struct question *new_questions(const struct wirewrap_inquiry *inquiry, size_t count)
{
    struct question *questions = POOL_NEW(inquiry->board->pool, struct question, count);
    for (size_t index = 0; index < count; index++)
        questions[index].nets = pool_array(inquiry->board->pool, sizeof(net_id));
    return questions;
}

static void ask_about_pins(struct question *question, const struct part *part, pin_set pins)
{
    for (; pins; pins &= pins - 1)
        g_array_append_val(question->nets, part->pins[__builtin_ctzll(pins)].net);
}

/* Whether the question was answered with an edge in just that moment. */
static bool ask_again(struct wirewrap_inquiry *inquiry, struct question *question, picos window)
{
    picos end = question->until.time;
    return run_again(inquiry, end - window, end, question, 1) && question->answered &&
           moment_is(question->answer.moment, question->until);
}

/* Records ever more of the time before the edge, until that holds its reason. */
static bool find_reason(struct wirewrap_inquiry *inquiry, struct net_edge *edge)
{
    picos window = inquiry->options.window_ps;
    while (edge->reason.because == BECAUSE_UNSEEN) {
        picos recorded = edge->moment.time - inquiry->start;
        if (inquiry->start <= 0)
            return false;
        while (window <= recorded)
            window = window > LONGEST_TIME / WIDENING ? LONGEST_TIME : window * WIDENING;
        struct question *question = new_questions(inquiry, 1);
        g_array_append_val(question->nets, edge->net);
        question->until = edge->moment;
        if (!ask_again(inquiry, question, window) || question->answer.to != edge->to)
            return false;
        *edge = question->answer;
    }
    return true;
}

/* Fills in the link's pins, and finds the edge at its input. */
static bool find_input(struct wirewrap_inquiry *inquiry, struct link *link, struct net_edge *input)
{
    const struct reason *reason = &link->edge.reason;
    const struct part *part = design_part(inquiry->board->design, reason->output.part);
    if (!journal_covers(inquiry->journal, reason->since)) {
        struct question *question = new_questions(inquiry, 1);
        ask_about_pins(question, part, reason->inputs);
        question->until = reason->since;
        if (!ask_again(inquiry, question, inquiry->options.window_ps))
            return false;
    }
    pin_set moved = 0;
    for (pin_set rest = reason->inputs; rest; rest &= rest - 1) {
        int pin = __builtin_ctzll(rest);
        moved |=
            journal_edge(inquiry->journal, part->pins[pin].net, reason->since) ? PIN_BIT(pin) : 0;
    }
    if (!moved)
        return false;
    pin_set preferred = moved & reason->preferred;
    link->input = (uint32_t)__builtin_ctzll(preferred ? preferred : moved);
    link->together = moved & ~PIN_BIT(link->input);
    *input = *journal_edge(inquiry->journal, part->pins[link->input].net, reason->since);
    return true;
}

static unsigned visits(const struct wirewrap_inquiry *inquiry, const struct net_edge *edge)
{
    unsigned count = 0;
    for (guint index = 0; index < inquiry->links->len; index++) {
        const struct net_edge *other = &g_array_index(inquiry->links, struct link, index).edge;
        count += other->net == edge->net && other->to == edge->to;
    }
    return count;
}

static enum wirewrap_origin follow(struct wirewrap_inquiry *inquiry)
{
    for (struct net_edge edge = inquiry->first.answer;;) {
        bool found = find_reason(inquiry, &edge);
        struct link link = {edge, NO_PIN, 0};
        bool goes_on = found && reason_has_input(&link.edge.reason);
        found = found && (!goes_on || find_input(inquiry, &link, &edge));
        g_array_append_val(inquiry->links, link);

        enum because because = link.edge.reason.because;
        if (!found)
            return WIREWRAP_FROM_UNKNOWN;
        if (!goes_on)
            return because == BECAUSE_OSCILLATOR ? WIREWRAP_FROM_CLOCK
                   : because == BECAUSE_POWER_UP ? WIREWRAP_FROM_POWER_UP
                                                 : WIREWRAP_FROM_SCRIPT;
        if (inquiry->links->len == inquiry->options.depth)
            return WIREWRAP_FROM_BEYOND_DEPTH;
        if (inquiry->options.depth == 0 && visits(inquiry, &link.edge) == VISITS_IN_A_LOOP)
            return WIREWRAP_FROM_LOOP;
    }
}

/* One more run tells when the data last changed that had been too busy to watch, and then quiet. */
static void date_the_data(struct wirewrap_inquiry *inquiry)
{
    struct question *questions = new_questions(inquiry, inquiry->links->len);
    GPtrArray *undated = pool_list(inquiry->board->pool);
    for (guint index = 0; index < inquiry->links->len; index++) {
        struct reason *reason = &g_array_index(inquiry->links, struct link, index).edge.reason;
        if (!reason->data || reason->data_changed_at != NOT_WATCHED)
            continue;
        ask_about_pins(&questions[undated->len],
                       design_part(inquiry->board->design, reason->output.part), reason->data);
        questions[undated->len].until = reason->since;
        g_ptr_array_add(undated, reason);
    }
    if (!undated->len ||
        !run_again(inquiry, NEVER, questions[0].until.time, questions, undated->len))
        return;
    for (guint index = 0; index < undated->len; index++)
        if (questions[index].answered)
            ((struct reason *)undated->pdata[index])->data_changed_at =
                questions[index].answer.moment.time;
}

enum wirewrap_status wirewrap_explain_end(struct wirewrap_inquiry *inquiry,
                                          struct wirewrap_explanation *explanation)
{
    struct wirewrap *board = inquiry->board;
    *explanation = (struct wirewrap_explanation){0};
    if (!inquiry->first.answered) {
        describe_stillness(board->pool, board->design, inquiry->options.net, inquiry->first.nets,
                           inquiry->first_levels, MIN(inquiry->end, engine_now(board->engine)),
                           explanation);
        return WIREWRAP_OK;
    }
    enum wirewrap_origin origin = follow(inquiry);
    if (inquiry->status == WIREWRAP_OK)
        date_the_data(inquiry);
    close_repeat(inquiry);
    describe_chain(board->pool, board->design, inquiry->links, origin, explanation);
    explanation->repeats = inquiry->repeats;
    return inquiry->status;
}
