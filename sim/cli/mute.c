#include "cli/cli.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int cli_mute_output(void)
{
    fflush(stdout);
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0)
        return -1;
    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (output >= 0)
        dup2(nowhere, STDOUT_FILENO);
    close(nowhere);
    return output;
}

void cli_restore_output(int muted)
{
    fflush(stdout);
    if (muted < 0)
        return;
    dup2(muted, STDOUT_FILENO);
    close(muted);
}
