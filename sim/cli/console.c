#include "cli/console.h"

#include "base/quantity.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LONGEST_COMMAND ((size_t)1024 * 1024)

struct console {
    const struct session *session;
    GString *input, *command;
    bool is_whole, has_prompted, input_ended, is_by_hand;
};

static void free_string(void *string)
{
    g_string_free(string, TRUE);
}

struct console *console_open(struct pool *pool, const struct session *session)
{
    struct console *console = POOL_NEW(pool, struct console, 1);
    *console = (struct console){.session = session,
                                .input = pool_keep(pool, g_string_new(""), free_string),
                                .command = pool_keep(pool, g_string_new(""), free_string),
                                .is_by_hand = isatty(STDIN_FILENO)};
    if (console->is_by_hand)
        fputs("The board is paused. help() lists what to type, and Ctrl-D ends the run.\n", stderr);
    return console;
}

static void prompt(struct console *console, picos now)
{
    struct time_text time = quantity_format_time(now);
    fflush(stdout);
    if (console->is_by_hand && !console->has_prompted)
        fprintf(stderr, "%s%s ", time.text, console->command->len ? ">>" : ">");
    console->has_prompted = true;
}

static void read_more(struct console *console, int patience)
{
    char bytes[4096];
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    if (poll(&input, 1, patience) <= 0)
        return;
    ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    if (count > 0)
        g_string_append_len(console->input, bytes, count);
    console->input_ended = count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN);
    if (console->input->len + console->command->len > LONGEST_COMMAND) {
        fputs("the console's input has a command of over 1 MB, so no more is read\n", stderr);
        g_string_truncate(console->input, 0);
        g_string_truncate(console->command, 0);
        console->input_ended = true;
    }
    if (console->input_ended && console->is_by_hand)
        fputc('\n', stderr);
}

static bool take_line(struct console *console)
{
    GString *input = console->input;
    const char *end = memchr(input->str, '\n', input->len);
    if (!end && !(console->input_ended && input->len))
        return false;
    size_t length = end ? (size_t)(end - input->str) + 1 : input->len;
    size_t mark = g_str_has_prefix(input->str, "\xef\xbb\xbf") ? strlen("\xef\xbb\xbf") : 0;
    g_string_append_len(console->command, input->str + mark, (gssize)(length - mark));
    g_string_erase(input, 0, (gssize)length);
    console->has_prompted = false;
    return true;
}

const char *console_read(struct console *console, picos now, int patience)
{
    if (console->is_whole)
        g_string_truncate(console->command, 0);
    if (!console->input_ended && !memchr(console->input->str, '\n', console->input->len)) {
        prompt(console, now);
        read_more(console, patience);
    }
    /* What is left at the end is run as it is, for its error. */
    console->is_whole = take_line(console)
                            ? !session_needs_more(console->session, console->command->str)
                            : console->input_ended && console->command->len;
    return console->is_whole ? console->command->str : NULL;
}

bool console_has_ended(const struct console *console)
{
    return console->input_ended && !console->input->len &&
           (console->is_whole || !console->command->len);
}

void console_start_over(struct console *console)
{
    g_string_truncate(console->command, 0);
    console->has_prompted = false;
    fputc('\n', stderr);
}
