/* Plays a train's recorded period to the rest of the board, and puts the train right when that
 * ends. */
#include "compile/train.h"

#include <string.h>

/* A pulse may be a picosecond shorter in another period. */
#define JITTER 1

static const struct record *record_at(const struct train *train, guint index)
{
    return &g_array_index(train->records, struct record, index);
}

static struct clock clock_in(const struct train *train, int64_t cycle)
{
    struct clock clock = train->origin;
    clock_advance(&clock.rose_at, &clock.carried, clock_span(&clock, cycle), clock.microhertz);
    return clock;
}

/* Round 0 is the recording's last period, and round 1 the first of the replay. */
static picos time_in(const struct train *train, struct moment moment, int64_t round)
{
    return clock_in(train, moment.cycle + round * train->period).rose_at + moment.offset;
}

static struct player *player_of(const struct train *train, uint32_t source)
{
    return (struct player *)array_at(train->host, train->host->code->players) +
           train->plan->first_player + source;
}

static unsigned edge_of(const struct record *record)
{
    return record->state.driven.low & 1 ? EDGE_FALL : EDGE_RISE;
}

static bool is_played(const struct train *train, const struct record *record)
{
    return record->moved && record->source < train->plan->words->len &&
           train->played_edges[record->source] >> edge_of(record) & 1;
}

/* The shortest time between two changes; 0 unless they are all plain rises and falls. */
static picos shortest_pulse(const struct train *train, uint32_t source)
{
    picos shortest = LONGEST_TIME, last = -LONGEST_TIME;
    for (int64_t round = 0; round < 2; round++) {
        for (guint index = 0; index < train->records->len; index++) {
            const struct record *record = record_at(train, index);
            if (record->source != source || !record->moved)
                continue;
            picos time = time_in(train, record->at, round);
            shortest = (record->state.driven.low | record->state.driven.high)
                           ? MIN(shortest, time - last)
                           : 0;
            last = time;
        }
    }
    return shortest;
}

/* Without its other edge a clock looks stuck, which only a check of a short pulse could notice. */
static bool hides_short_pulse(const struct design *design, net_id id, unsigned heard, picos pulse)
{
    const struct net *net = design_net(design, id);
    for (unsigned reader = 0; reader < net->reader_count; reader++) {
        const struct part *part = design_part(design, net->readers[reader].part);
        for (unsigned index = 0; index < part->check_count; index++) {
            const struct check *check = &part->checks[index];
            bool is_period = check->kind == CHECK_GAP && check->from_edges == heard &&
                             check->to_edges == heard && part->pins[check->to].net == id;
            if (part->pins[check->from].net == id && !is_period && check->time > pulse)
                return true;
        }
    }
    return false;
}

static bool may_lose_an_edge(const struct train *train, uint32_t source, unsigned heard)
{
    const struct plan_word *word = plan_word(train->host->plan, train_word(train, source));
    picos pulse = shortest_pulse(train, source) - JITTER;
    for (unsigned bit = 0; bit < word->count; bit++)
        if (hides_short_pulse(train->host->engine.design, word->nets[bit], bit ? 0 : heard, pulse))
            return false;
    return pulse > 0;
}

static bool choose_edges(struct train *train, uint32_t source)
{
    uint32_t word = train_word(train, source);
    const struct hooks *hooks = &train->host->hooks[word];
    unsigned edges = hooks->watched ? EITHER_EDGE : plan_word(train->host->plan, word)->heard_edges;
    if (edges && !hooks->watched &&
        train_try_to_doze(train, word, may_lose_an_edge(train, source, 0)))
        edges = 0;
    train->played_edges[source] =
        edges && edges != EITHER_EDGE && !may_lose_an_edge(train, source, edges) ? EITHER_EDGE
                                                                                 : edges;
    return !(hooks->forced | hooks->overridden | hooks->drive.low | hooks->drive.high);
}

static guint next_played(const struct train *train, uint32_t source, guint index)
{
    while (index < train->records->len && (record_at(train, index)->source != source ||
                                           !is_played(train, record_at(train, index))))
        index++;
    return index;
}

/* Fills the source's notes in from `next` on, and readies its player. False if their causes are out
 * of order. */
static bool write_notes(const struct train *train, uint32_t source, struct note **next)
{
    struct player *player = player_of(train, source);
    struct fires fires = train->host->code->fires[train_word(train, source)];
    guint first = next_played(train, source, 0);
    *player = (struct player){
        .event = {.when = NEVER, .word = train_word(train, source), .kind = EVENT_NOTE}};
    if (first == train->records->len)
        return true;
    const struct record *opening = record_at(train, first);
    struct clock clock = clock_in(train, opening->at.cycle + train->period);
    player->event.fire = fires.by_edge[edge_of(opening) == EDGE_FALL];
    player->event.lanes = train->played_edges[source] == EITHER_EDGE ? 0 : UINT32_MAX;
    player->note = *next;
    player->driven = train_source(train, source).driven;
    player->carried = clock.carried;
    player->microhertz = clock.microhertz;
    for (guint index = first; index < train->records->len; ++*next) {
        const struct record *record = record_at(train, index);
        index = next_played(train, source, index + 1);
        bool wraps = index == train->records->len;
        const struct record *following = wraps ? opening : record_at(train, index);
        int64_t cycles = following->at.cycle + wraps * train->period - record->at.cycle;
        if (cycles < 0)
            return false;
        **next = (struct note){record->state.driven, clock_span(&train->origin, cycles),
                               fires.by_edge[edge_of(following) == EDGE_FALL],
                               wraps ? player->note : *next + 1};
        (*next)->until_next.whole += following->at.offset - record->at.offset;
    }
    return true;
}

static void cancel(const struct train *train, struct event *event)
{
    if (event->when != NEVER)
        wheel_cancel(&train->host->core->wheel, event);
}

bool train_start_replay(struct train *train)
{
    g_array_set_size(train->notes, train->records->len);
    train->dozing = 0;
    struct note *next = &g_array_index(train->notes, struct note, 0);
    for (uint32_t index = 0; index < train->plan->words->len; index++)
        if (!choose_edges(train, index) || !write_notes(train, index, &next))
            return false;
    cancel(train, &train->oscillator->event);
    for (uint32_t index = 0; index < train->plan->words->len; index++) {
        struct source source = train_source(train, index);
        if (source.gate)
            cancel(train, &source.gate->event);
        for (unsigned lane = 0; source.bus && lane < BUS_LANES; lane++)
            cancel(train, &source.bus->events[lane]);
        struct player *player = player_of(train, index);
        if (player->note)
            wheel_post(&train->host->core->wheel, &player->event,
                       time_in(train, record_at(train, next_played(train, index, 0))->at, 1));
    }
    return true;
}

/* A round that began so long ago that no check looks further back. */
static int64_t early_round(const struct train *train, picos now)
{
    const struct clock *clock = &train->origin;
    double period =
        (double)clock->whole_period + (double)clock->period_remainder / (double)clock->microhertz;
    double cycles = (double)(now - train->longest_check - clock->rose_at) / period;
    return MAX(((int64_t)cycles - 1 - train->last_cycle) / train->period, 1);
}

struct levels train_recall(const struct train *train, uint32_t word)
{
    uint32_t source = 0;
    while (train_word(train, source) != word)
        source++;
    picos now = engine_now(&train->host->engine);
    struct levels driven = train->states[source].driven;
    for (int64_t round = early_round(train, now);; round++) {
        for (guint index = 0; index < train->records->len; index++) {
            const struct record *record = record_at(train, index);
            /* The oscillator has a record in every cycle, so this ends. */
            if (record->source != source && record->source != 0)
                continue;
            if (time_in(train, record->at, round) > now)
                return driven;
            driven = record->source == source ? record->state.driven : driven;
        }
    }
}

/* Gives a word a level in the past, which no reader hears of, but the timing checks do. */
static void move_word(const struct train *train, uint32_t source, struct levels driven, picos time)
{
    const struct compiled *host = train->host;
    uint32_t word = train_word(train, source);
    picos now = host->core->wheel.now;
    *train_source(train, source).driven = driven;
    host->core->wheel.now = time;
    host->code->resolvers[word]((struct board *)host->core);
    host->core->wheel.now = now;
    host->words[word].changed = host->words[word].flipped = 0;
}

static void move_store(const struct train *train, uint32_t source, struct levels bits, picos time)
{
    struct store *store = train_source(train, source).store;
    uint32_t history = train_block(train, source)->history.number;
    for (uint32_t rest = history == NO_INDEX ? 0 : bits.high ^ store->bits.high; rest;
         rest &= rest - 1)
        ((struct history *)array_at(train->host, train->host->code->histories))[history]
            .spilt[__builtin_ctz(rest)] = time;
    store->bits = bits;
}

/* A source's state, and the round that its times are in. */
struct latest {
    const struct source_state *state;
    int64_t round;
    picos moved_at;
    bool was_played; /* that move */
};

static void go_through_records(const struct train *train, picos last, struct latest *latest)
{
    int64_t round = early_round(train, last);
    for (uint32_t index = 0; index < train_source_count(train); index++)
        latest[index] = (struct latest){&train->states[index], round - 1, 0, true};
    for (;; round++) {
        for (guint index = 0; index < train->records->len; index++) {
            const struct record *record = record_at(train, index);
            struct latest *own = &latest[record->source];
            picos time = time_in(train, record->at, round);
            if (time > last)
                return;
            *own = record->moved
                       ? (struct latest){&record->state, round, time, is_played(train, record)}
                       : (struct latest){&record->state, round, own->moved_at, own->was_played};
            if (record->source >= train->plan->words->len)
                move_store(train, record->source, record->state.driven, time);
            else if (record->moved && !train->played_edges[record->source])
                move_word(train, record->source, record->state.driven, time);
        }
    }
}

/* Queues the changes that are on their way, and returns the levels after any that is due now. */
static struct levels restore_driver(const struct train *train, struct source source,
                                    struct latest latest)
{
    struct wheel *wheel = &train->host->core->wheel;
    struct levels driven = latest.state->driven;
    if (source.bus) {
        source.bus->pending = source.bus->moving = 0;
        source.bus->heading_for = latest.state->heading_for;
    } else {
        source.gate->heading_for = latest.state->heading_for;
        source.gate->event.fire = source.gate->fires.by_edge[latest.state->heading_for.low != 0];
    }
    for (uint64_t index = 0; index < latest.state->count; index++) {
        uint32_t lanes = (uint32_t)latest.state->pending[index].lanes;
        picos due = time_in(train, latest.state->pending[index].due, latest.round);
        if (due == wheel->now) {
            driven = pick(lanes, latest.state->heading_for, driven);
        } else if (source.bus) {
            source.bus->pending |= 1U << index;
            source.bus->moving |= source.bus->events[index].lanes = lanes;
            wheel_post(wheel, &source.bus->events[index], due);
        } else {
            wheel_post(wheel, &source.gate->event, due);
        }
    }
    return driven;
}

static struct levels restore_oscillator(const struct train *train)
{
    struct core *core = train->host->core;
    struct clock *clock = &train->oscillator->clock;
    *clock = clock_in(train, train->last_cycle +
                                 (early_round(train, core->wheel.now) - 1) * train->period);
    for (struct clock ahead = *clock; clock_next_edge(&ahead) <= core->wheel.now;)
        *clock = ahead;
    struct levels driven =
        only(train->oscillator->port->mask, known(clock->high ? CLOCK_HIGH : CLOCK_LOW));
    clock_post_edge(core, train->oscillator);
    return driven;
}

void train_end_replay(struct train *train, bool midway)
{
    struct compiled *host = train->host;
    struct latest *latest = g_new(struct latest, train_source_count(train));
    go_through_records(train, engine_now(&host->engine) - midway, latest);
    for (uint32_t index = 0; index < train->plan->words->len; index++) {
        struct source source = train_source(train, index);
        struct word *word = &host->words[train_word(train, index)];
        bool played_now = word->queued;
        cancel(train, &player_of(train, index)->event);
        if (train->played_edges[index] && !latest[index].was_played && !played_now)
            move_word(train, index, latest[index].state->driven, latest[index].moved_at);
        struct levels driven =
            index ? restore_driver(train, source, latest[index]) : restore_oscillator(train);
        if (differing(driven, *source.driven))
            core_touch(host->core, word);
        *source.driven = driven;
    }
    g_free(latest);
}
