/* A signal that would end the program is only noted, so that its files can be completed. */
#include "cli/cli.h"

static const int ending_signals[] = {SIGINT, SIGTERM, SIGPIPE, SIGHUP};
static volatile sig_atomic_t caught;

static void note_signal(int number)
{
    caught = number;
}

static void handle_with(void (*handler)(int))
{
    for (size_t index = 0; index < G_N_ELEMENTS(ending_signals); index++) {
        /* Under nohup, a hangup stays ignored. */
        if (ending_signals[index] != SIGHUP || signal(SIGHUP, SIG_IGN) != SIG_IGN)
            sigaction(ending_signals[index], &(struct sigaction){.sa_handler = handler}, NULL);
    }
}

void cli_catch_signals(void)
{
    handle_with(note_signal);
}

void cli_release_signals(void)
{
    handle_with(SIG_DFL);
}

void cli_forget_signal(void)
{
    caught = 0;
}

const volatile sig_atomic_t *cli_signal_flag(void)
{
    return &caught;
}
