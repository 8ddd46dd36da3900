#include "diagnose/duration.h"

#include "board.h"
#include "diagnose/rehearsal.h"
#include "diagnose/survey.h"

#include <math.h>

#define CAPTURES_IN_A_RUN 3
#define CYCLES_IN_A_RUN 16
#define LEAST_TIME (3 * MILLISECONDS)
#define FIRST_STEP (100 * MICROSECONDS)
/* Changes of nets in one run. */
#define BUDGET UINT64_C(3000000)
#define BUDGET_OF_A_SCRIPT (25 * BUDGET)

static double time_needed(const struct view *view)
{
    double time = CAPTURES_IN_A_RUN * (double)samples_length(view->captured) * view->period;
    for (unsigned index = 0; view_is_table(view) && index < view->count / 2; index++)
        time = fmax(time, CYCLES_IN_A_RUN * (double)SECONDS / view->claims[index].hertz);
    return time;
}

/* Round times, so that captures of about one length share their simulated faults. */
static picos next_time(picos time)
{
    picos step = FIRST_STEP;
    while (step <= time / 10)
        step *= 10;
    return MIN(time + step, LONGEST_TIME);
}

picos duration_choose(struct wirewrap *board, const struct evidence *evidence, bool was_asked_for)
{
    double needed = (double)LEAST_TIME;
    for (unsigned index = 0; index < evidence->count; index++)
        needed = fmax(needed, time_needed(&evidence->views[index]));
    picos start_up = board->design->checked_from;
    const struct net_activity *activity = survey_attach(board_engine(board));
    for (picos time = FIRST_STEP;; time = next_time(time)) {
        uint64_t before = survey_changes(board->design, activity);
        rehearsal_run_to(board, time);
        uint64_t changes = survey_changes(board->design, activity);
        bool script_goes_on = board->script && board->script_unfinished && changes > before;
        bool is_dear = changes > (script_goes_on && was_asked_for ? BUDGET_OF_A_SCRIPT : BUDGET);
        bool is_enough = !script_goes_on && (double)(time - start_up) >= needed;
        if (is_enough || (is_dear && time >= 2 * start_up) || time == LONGEST_TIME ||
            engine_now(board->engine) < time)
            return time;
    }
}
