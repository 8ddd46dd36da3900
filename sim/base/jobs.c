#include "base/jobs.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct worker {
    pid_t process; /* 0 if there is none */
    size_t job;
};

static bool redirect(int target, const char *path, int flags)
{
    int file = open(path, flags | O_CLOEXEC, 0666);
    bool done = file >= 0 && dup2(file, target) >= 0;
    if (file >= 0)
        close(file);
    return done;
}

bool jobs_log_to(const char *path)
{
    return redirect(STDOUT_FILENO, path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND) &&
           dup2(STDOUT_FILENO, STDERR_FILENO) >= 0;
}

static bool start(const struct jobs *jobs, struct worker *worker, size_t job)
{
    pid_t parent = getpid();
    fflush(NULL);
    pid_t process = fork();
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        bool ready = getppid() == parent && redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
        _exit(ready ? jobs->work(jobs->context, job) : EXIT_FAILURE);
    }
    *worker = (struct worker){MAX(process, 0), job};
    return process > 0;
}

static struct worker *find_worker(struct worker *workers, unsigned count, pid_t process)
{
    for (unsigned index = 0; index < count; index++)
        if (workers[index].process == process)
            return &workers[index];
    return NULL;
}

static bool is_interrupted(const struct jobs *jobs)
{
    return jobs->interrupt && *jobs->interrupt;
}

static enum jobs_end keep_busy(const struct jobs *jobs, struct worker *workers)
{
    for (size_t started = 0, ended = 0; ended < jobs->count && !is_interrupted(jobs);) {
        struct worker *idle =
            started < jobs->count ? find_worker(workers, jobs->at_a_time, 0) : NULL;
        if (idle && !start(jobs, idle, started++))
            return JOBS_NO_PROCESS;
        if (idle)
            continue;
        int status = 0;
        pid_t process = wait(&status);
        if (process < 0 && errno != EINTR)
            return JOBS_NO_PROCESS;
        struct worker *done = process > 0 ? find_worker(workers, jobs->at_a_time, process) : NULL;
        if (!done)
            continue;
        done->process = 0;
        ended++;
        if (!is_interrupted(jobs) && !jobs->ended(jobs->context, done->job, status))
            return JOBS_GIVEN_UP;
    }
    return is_interrupted(jobs) ? JOBS_GIVEN_UP : JOBS_DONE;
}

enum jobs_end jobs_run(const struct jobs *jobs)
{
    struct worker *workers = g_new0(struct worker, jobs->at_a_time);
    enum jobs_end end = keep_busy(jobs, workers);
    int why = errno;
    for (unsigned index = 0; index < jobs->at_a_time; index++) {
        if (workers[index].process) {
            kill(workers[index].process, SIGKILL);
            waitpid(workers[index].process, NULL, 0);
        }
    }
    g_free(workers);
    errno = why;
    return end;
}
