/* A process for each run, so that a crash costs one row. */
#include "cli/sweep.h"

#include "base/jobs.h"

#include <errno.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STORED, NOT_STORED = 125 };

struct batch {
    const struct sweeping *sweeping;
    const GArray *runs;
    unsigned ended;
};

static void clear_log(void)
{
    fflush(stdout);
    if (ftruncate(STDOUT_FILENO, 0) != 0)
        puts("-- the run begins again");
}

static int work(void *context, size_t job)
{
    const struct batch *batch = context;
    const struct sweeping *sweeping = batch->sweeping;
    size_t run = g_array_index(batch->runs, size_t, job);
    cli_release_signals();
    if (!jobs_log_to(store_path(sweeping->sweep.pool, sweeping->store, run, "log")))
        return NOT_STORED;
    json_t *outcome = trial_run(&sweeping->sweep, run, clear_log);
    fflush(stdout);
    struct problems *problems = problems_new();
    store_write(sweeping->store, run, outcome, problems);
    return cli_tell_problems(problems) == WIREWRAP_OK ? STORED : NOT_STORED;
}

static bool note_end(void *context, size_t job, int status)
{
    struct batch *batch = context;
    const struct sweeping *sweeping = batch->sweeping;
    struct pool *pool = sweeping->sweep.pool;
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_STORED) {
        fprintf(stderr, "%s: cannot write in this folder\n", sweeping->store);
        return false;
    }
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "%u of %u runs\r", ++batch->ended, batch->runs->len);
    if (WIFEXITED(status) && WEXITSTATUS(status) == STORED)
        return true;
    const char *how = WIFSIGNALED(status)
                          ? pool_printf(pool, "it was ended by signal %d", WTERMSIG(status))
                          : pool_printf(pool, "it exited with status %d", WEXITSTATUS(status));
    struct problems *problems = problems_new();
    store_write(sweeping->store, g_array_index(batch->runs, size_t, job),
                outcome_new("crashed", how), problems);
    return cli_tell_problems(problems) == WIREWRAP_OK;
}

bool sweep_here(const struct sweeping *sweeping, const GArray *runs)
{
    struct batch batch = {sweeping, runs, 0};
    enum jobs_end end = jobs_run(
        &(struct jobs){runs->len, sweeping->jobs, work, note_end, &batch, cli_signal_flag()});
    if (end == JOBS_NO_PROCESS)
        fprintf(stderr, "wirewrap sweep: cannot start a run: %s\n", g_strerror(errno));
    if (isatty(STDERR_FILENO))
        fputs("\033[K", stderr);
    return end == JOBS_DONE;
}
