/* What the window shows of a board, what its keys do, and how fast the board may run. */
#include "cli/live.h"

#include "base/quantity.h"
#include "board.h"
#include "cli/window.h"
#include "live/history.h"
#include "live/microphone.h"
#include "netlist/names.h"
#include "observe/probes.h"
#include "observe/screenshot.h"
#include "plugs/plugs.h"

#include <math.h>
#include <stdio.h>

#define DEFAULT_HISTORY (5 * MILLISECONDS)
#define SLOWEST 1e-9
/* Wall times, in microseconds. The board runs for about a turn between two looks at the keys. */
#define TURN INT64_C(10000)
#define TITLE_INTERVAL 500000
#define SHORTEST_STRETCH MICROSECONDS
/* A board that keeps up plays its sound at once. A slow one saves it up, so that it is whole. */
#define KEEPING_UP 0.9
#define PROMPT_SOUND (40 * MILLISECONDS)
#define SAVED_SOUND (500 * MILLISECONDS)
#define BLANK_WIDTH 512
#define BLANK_HEIGHT 384

struct moment {
    gint64 wall;
    picos time;
};

struct live_window {
    struct wirewrap *board;
    struct session *session;
    struct window *window;
    const struct bank *crt;        /* NULL if the board has none */
    struct microphone *microphone; /* likewise */
    struct history_keeper *history;
    uint64_t frames;

    double limit, speed; /* against real time */
    bool paused, is_unlimited;
    picos stretch;
    struct moment served, titled;
    double lead; /* of wall time over the board's, in microseconds: what it may still run */
};

static bool read_limit(const struct arguments *arguments, double *limit)
{
    const char *text = arguments_value(arguments, FLAG_SPEED);
    *limit = text && g_ascii_strcasecmp(text, "max") == 0 ? INFINITY : 1;
    return !text || isinf(*limit) ||
           (quantity_parse(text, UNIT_NONE, limit) && *limit >= SLOWEST) ||
           arguments_refuse(arguments, FLAG_SPEED, "a number such as 0.01 or 2, or max");
}

bool live_window_check(const struct arguments *arguments)
{
    static const enum flag own[] = {FLAG_SPEED, FLAG_SPARE_DISK, FLAG_LAST};
    for (size_t index = 0; index < G_N_ELEMENTS(own); index++)
        if (arguments_value(arguments, own[index]) && !arguments_value(arguments, FLAG_WINDOW))
            return arguments_refuse(arguments, own[index], "--window too");
    for (const char *const *disk = arguments_values(arguments, FLAG_SPARE_DISK); *disk; disk++) {
        if (!g_file_test(*disk, G_FILE_TEST_IS_REGULAR)) {
            fprintf(stderr, "--spare-disk %s: there is no such file\n", *disk);
            return false;
        }
    }
    double limit = 0;
    picos length = 0;
    return read_limit(arguments, &limit) && arguments_time(arguments, FLAG_LAST, &length);
}

static struct moment present(const struct live_window *self)
{
    return (struct moment){g_get_monotonic_time(), engine_now(self->board->engine)};
}

static bool listen_to(struct live_window *self, const char *speaker)
{
    struct wirewrap *board = self->board;
    GArray *nets = pool_array(board->pool, sizeof(net_id));
    const char *wrong = names_find_nets(board->pool, board->design, speaker, nets);
    if (wrong)
        return problems_error(board->problems, (struct place){"panel.lua", 0, 0}, "%s", wrong);
    self->microphone = microphone_new(board->engine, g_array_index(nets, net_id, 0));
    return true;
}

static bool attach(struct live_window *self, const struct arguments *arguments)
{
    struct wirewrap *board = self->board;
    struct session_panel panel;
    if (!session_read_panel(self->session, &panel))
        return false;
    const char *const *asked_for = arguments_values(arguments, FLAG_PROBE);
    const char *const usual[] = {panel.probes, NULL};
    const GArray *probes =
        probes_find(board->pool, board->design, *asked_for ? asked_for : usual, board->problems);
    picos length = DEFAULT_HISTORY;
    arguments_time(arguments, FLAG_LAST, &length);
    self->history = probes ? history_keep(board->engine, probes, length) : NULL;
    return board_status(board, probes && (!panel.speaker || listen_to(self, panel.speaker))) ==
           WIREWRAP_OK;
}

struct live_window *live_window_open(const struct arguments *arguments, struct wirewrap *board,
                                     struct session *session, bool paused)
{
    struct live_window *self = POOL_NEW(board->pool, struct live_window, 1);
    *self = (struct live_window){
        .board = board, .session = session, .paused = paused, .stretch = SHORTEST_STRETCH};
    read_limit(arguments, &self->limit);
    uint32_t part = 0;
    struct picture picture = {BLANK_WIDTH, BLANK_HEIGHT, 0, NULL};
    if (!screenshot_find_crt(board->design, &part)) {
        self->crt = plugs_reach(board->engine, part);
        picture = crt_picture(self->crt->state, self->crt->pins);
    }
    if (attach(self, arguments))
        self->window = window_open(board->pool, picture.width, picture.height);
    if (!self->window)
        return NULL;
    for (const char *const *disk = arguments_values(arguments, FLAG_SPARE_DISK); *disk; disk++)
        session_do(session, "add_spare", *disk);
    fputs("In the window, Alt with P pauses, R resets, W dumps waveforms, S saves the screen, 0 to "
          "3\n"
          "change a disk, F lifts the speed limit, and Q ends the run.\n",
          stderr);
    self->served = present(self);
    return self;
}

/* ---- Commands ---- */

/* In the present folder, and never one that is there. */
static const char *new_name(const struct live_window *self, const char *extension)
{
    for (unsigned number = 1;; number++) {
        const char *name = pool_printf(self->board->pool, "wirewrap-%u.%s", number, extension);
        if (!g_file_test(name, G_FILE_TEST_EXISTS | G_FILE_TEST_IS_SYMLINK))
            return name;
    }
}

static void dump_history(const struct live_window *self)
{
    const char *name = new_name(self, "fst");
    picos from = 0;
    if (board_status(self->board, history_dump(self->history, name, &from, self->board->problems)))
        return;
    struct time_text start = quantity_format_time(from);
    struct time_text end = quantity_format_time(engine_now(self->board->engine));
    fprintf(stderr, "to see the waveforms from %s to %s: gtkwave %s\n", start.text, end.text, name);
}

static void save_screen(const struct live_window *self)
{
    const char *name = new_name(self, "png");
    if (wirewrap_screenshot(self->board, name) == WIREWRAP_OK)
        fprintf(stderr, "the screen is in %s\n", name);
}

static void obey(struct live_window *self, const char *command)
{
    self->titled.wall = 0;
    if (*command == 'p' && session_is_busy(self->session)) {
        session_cancel(self->session);
        self->paused = true;
    } else if (*command == 'p') {
        self->paused = !self->paused;
    } else if (*command == 'f') {
        self->is_unlimited = !self->is_unlimited;
    } else if (*command == 'w') {
        dump_history(self);
    } else if (*command == 's') {
        save_screen(self);
    } else if (*command == 'r') {
        session_do(self->session, "reset", "");
    } else if (g_ascii_isdigit(*command)) {
        session_do(self->session, "change_disk", command);
    }
}

static bool take_happenings(struct live_window *self)
{
    static const char *const verbs[] = {
        [HAPPENING_TEXT] = "type", [HAPPENING_KEY] = "key", [HAPPENING_FILE] = "insert_disk"};
    bool is_open = true;
    for (struct happening happening; is_open && window_next(self->window, &happening);
         g_free(happening.text)) {
        if (happening.kind == HAPPENING_CLOSE ||
            (happening.kind == HAPPENING_COMMAND && *happening.text == 'q'))
            is_open = false;
        else if (happening.kind == HAPPENING_COMMAND)
            obey(self, happening.text);
        else
            session_do(self->session, verbs[happening.kind], happening.text);
    }
    return is_open;
}

/* ---- Showing and pacing ---- */

static void show_title(struct live_window *self, struct moment now)
{
    if (now.wall - self->titled.wall < TITLE_INTERVAL)
        return;
    if (self->titled.wall)
        self->speed = (double)(now.time - self->titled.time) / MICROSECONDS /
                      (double)(now.wall - self->titled.wall);
    self->titled = now;
    char *pace = self->paused && !session_is_busy(self->session)
                     ? g_strdup("paused")
                     : g_strdup_printf("%.2g x real time%s", self->speed,
                                       self->is_unlimited ? ", no limit" : "");
    char *title = g_strdup_printf("%s - wirewrap - %.3f s - %s", self->board->design->name,
                                  (double)now.time / SECONDS, pace);
    window_set_title(self->window, title);
    g_free(title);
    g_free(pace);
}

static void show_and_play(struct live_window *self)
{
    struct picture picture = {0};
    if (self->crt)
        picture = crt_picture(self->crt->state, self->crt->pins);
    if (picture.frames != self->frames)
        window_show(self->window, picture);
    self->frames = picture.frames;
    const int16_t *samples = NULL;
    picos longest = self->speed >= KEEPING_UP ? PROMPT_SOUND : SAVED_SOUND;
    size_t count = self->microphone ? microphone_take(self->microphone, longest, &samples) : 0;
    if (count)
        window_play(self->window, samples, count, MICROPHONE_RATE);
}

static double limit_now(const struct live_window *self)
{
    return self->is_unlimited ? INFINITY : self->limit;
}

/* Time that a pause or a slow stretch has lost is not made up later. */
static void keep_pace(struct live_window *self, struct moment now)
{
    gint64 took = now.wall - self->served.wall;
    picos ran = now.time - self->served.time;
    self->served = now;
    self->lead = fmin(self->lead + (double)took - (double)ran / MICROSECONDS / limit_now(self),
                      (double)TURN);
    if (took > 2 * TURN && ran)
        self->stretch = MAX(ran / 2, SHORTEST_STRETCH);
    else if (took < TURN / 2 && ran == self->stretch)
        self->stretch = MIN(2 * self->stretch, SECONDS);
}

bool live_window_serve(struct live_window *self)
{
    struct moment now = present(self);
    keep_pace(self, now);
    show_and_play(self);
    show_title(self, now);
    return take_happenings(self);
}

bool live_window_is_paused(const struct live_window *self)
{
    return self->paused;
}

void live_window_pause(struct live_window *self)
{
    self->paused = true;
}

picos live_window_allowance(const struct live_window *self)
{
    if (isinf(limit_now(self)))
        return self->stretch;
    double earned = self->lead * MICROSECONDS * self->limit;
    bool is_worth_a_turn = self->lead >= TURN / 4.0 || earned >= (double)self->stretch;
    return is_worth_a_turn ? (picos)fmin(earned, (double)self->stretch) : 0;
}
