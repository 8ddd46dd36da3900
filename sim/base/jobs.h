/* Does each of many jobs in a process of its own, a few at a time, so that a crash costs one. */
#ifndef WIREWRAP_JOBS_H
#define WIREWRAP_JOBS_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

struct jobs {
    size_t count;
    unsigned at_a_time;
    /* In the child, which has no input and dies with its parent. Returns its exit status. */
    int (*work)(void *context, size_t job);
    /* In the parent, with a status as from wait(). False gives the others up. */
    bool (*ended)(void *context, size_t job, int status);
    void *context;
    const volatile sig_atomic_t *interrupt; /* may be NULL */
};

enum jobs_end { JOBS_DONE, JOBS_GIVEN_UP, JOBS_NO_PROCESS };

/* The caller must have no other children. After JOBS_NO_PROCESS, errno says why. */
enum jobs_end jobs_run(const struct jobs *jobs);

/* For a job: sends its output and its errors to a file, which is emptied first. */
bool jobs_log_to(const char *path);

#endif
