#include "cli/diagnose.h"

#include "board.h"
#include "compare/name_map.h"
#include "diagnose/duration.h"

#include <stdio.h>
#include <unistd.h>

/* With no --for, the capture may be from any time. One healthy run goes on this much longer. */
#define LONGER_FOR_HEALTHY 8
#define WORTH_TELLING_RUNS 500

struct case_file {
    const struct arguments *arguments;
    struct problems *problems;
    struct wirewrap *board;
    struct evidence evidence;
    unsigned views_of_first;
    struct dictionary_plan plan;
    struct diagnosis_request request;
};

static void show_progress(void *context, size_t done, size_t all)
{
    (void)context;
    if (isatty(STDERR_FILENO))
        fprintf(stderr, done < all ? "%zu of %zu runs\r" : "\033[K", done, all);
    else if (done == 1 && all >= WORTH_TELLING_RUNS)
        fprintf(stderr, "%zu runs to do; --faults narrows them\n", all);
}

static bool read_evidence(struct case_file *self)
{
    const struct arguments *arguments = self->arguments;
    struct pool *pool = arguments->pool;
    GArray *mappings = pool_array(pool, sizeof(struct mapping));
    for (const char *const *map = arguments_values(arguments, FLAG_MAP); *map; map++)
        if (!name_map_read(pool, *map, mappings, self->problems))
            return false;
    struct naming naming = {mappings, POOL_NEW(pool, bool, mappings->len),
                            arguments_values(arguments, FLAG_PROBE)};
    for (const char *const *path = arguments_values(arguments, FLAG_CAPTURE); *path; path++) {
        if (!evidence_read(pool, self->board->design, *path, naming, &self->evidence,
                           self->problems))
            return false;
        self->views_of_first = self->views_of_first ? self->views_of_first : self->evidence.count;
    }
    for (guint index = 0; index < mappings->len; index++) {
        const struct mapping *mapping = &g_array_index(mappings, struct mapping, index);
        if (!naming.used[index])
            return problems_error(self->problems, mapping->place, "no capture has a signal '%s'",
                                  mapping->names[0]);
    }
    return true;
}

static bool list_faults(struct case_file *self)
{
    static const char *const usual[] = {"*", "*=removed", NULL};
    struct pool *pool = self->arguments->pool;
    const char *const *globs = arguments_values(self->arguments, FLAG_FAULTS);
    GArray *faults = pool_array(pool, sizeof(struct fault));
    self->request.faults = faults;
    for (const char *const *glob = *globs ? globs : usual; *glob; glob++) {
        const char *wrong = faults_matching(pool, self->board->design, *glob, faults);
        if (wrong)
            return problems_error(self->problems,
                                  (struct place){pool_printf(pool, "--faults %s", *glob), 0, 0},
                                  "%s", wrong);
    }
    return true;
}

static bool choose_script(struct case_file *self)
{
    const char *asked_for = arguments_value(self->arguments, FLAG_SCRIPT);
    struct dictionary_plan *plan = &self->plan;
    plan->script = asked_for || plan->duration ? asked_for : wirewrap_demo(self->board);
    board_engine(self->board);
    return wirewrap_start(self->board, plan->script) == WIREWRAP_OK;
}

static bool choose_duration(struct case_file *self)
{
    struct dictionary_plan *plan = &self->plan;
    bool is_given = arguments_value(self->arguments, FLAG_FOR) != NULL;
    struct wirewrap *board = is_given ? NULL : dictionary_board(plan, 0, self->problems);
    if (board) {
        wirewrap_start(board, plan->script);
        plan->duration = duration_choose(board, &self->evidence,
                                         arguments_value(self->arguments, FLAG_SCRIPT) != NULL);
        wirewrap_close(board);
    }
    self->request.duration = plan->duration;
    self->request.longest_healthy =
        is_given ? plan->duration : MIN(plan->duration * LONGER_FOR_HEALTHY, LONGEST_TIME);
    return (is_given || board) && !cli_caught_signal();
}

static void tell_plan(const struct case_file *self)
{
    struct time_text duration = quantity_format_time(self->plan.duration);
    fputs("comparing", stderr);
    for (const struct view *view = self->evidence.views;
         view < self->evidence.views + self->evidence.count; view++)
        for (unsigned index = 0; index < view->count; index++)
            if (!view->channels[index].shows_floating)
                fprintf(stderr, " %s", view->channels[index].name);
    fprintf(stderr, " with the board's first %s%s\n", duration.text,
            arguments_value(self->arguments, FLAG_FOR) ? "" : "; --for sets another time");
}

/* NULL after an error or an interrupt. */
static struct dictionary *weigh(struct case_file *self, struct diagnosis *diagnosis)
{
    struct pool *pool = self->arguments->pool;
    if (!choose_duration(self))
        return NULL;
    tell_plan(self);
    struct dictionary *dictionary = dictionary_open(pool, &self->plan, self->problems);
    return dictionary && diagnosis_make(pool, dictionary, &self->request, diagnosis) ? dictionary
                                                                                     : NULL;
}

/* The first file was most often diagnosed alone before, so its runs are at hand. The others are
 * then held only against the faults that it leaves. */
static bool narrow_by_first_file(struct case_file *self)
{
    unsigned all = self->evidence.count;
    if (self->views_of_first == all || view_is_table(&self->evidence.views[0]))
        return true;
    struct diagnosis first;
    self->evidence.count = self->views_of_first;
    if (!weigh(self, &first))
        return false;
    self->evidence.count = all;
    self->request.faults = first.lines->len ? first.plausible : self->request.faults;
    return true;
}

static bool investigate(struct case_file *self, struct findings *findings)
{
    struct dictionary *dictionary = choose_script(self) && narrow_by_first_file(self)
                                        ? weigh(self, &findings->diagnosis)
                                        : NULL;
    return dictionary && (!findings->diagnosis.lines->len ||
                          next_probe_choose(self->arguments->pool, dictionary, &self->request,
                                            &findings->diagnosis, &findings->next));
}

static bool read_options(struct case_file *self)
{
    const struct arguments *arguments = self->arguments;
    struct dictionary_plan *plan = &self->plan;
    *plan = (struct dictionary_plan){.evidence = &self->evidence, .progress = show_progress};
    if (!arguments_value(arguments, FLAG_CAPTURE)) {
        fputs("wirewrap diagnose: expected --capture FILE; see --help\n", stderr);
        return false;
    }
    if (!arguments_time(arguments, FLAG_FOR, &plan->duration) ||
        !arguments_jobs(arguments, &plan->jobs) || !cli_check_outputs(arguments) ||
        !cli_board_options(arguments, &plan->options))
        return false;
    plan->options.interrupt = cli_signal_flag();
    plan->options.discard_recordings = true;
    return plan->duration || !arguments_value(arguments, FLAG_FOR) ||
           arguments_refuse(arguments, FLAG_FOR, "a time longer than 0");
}

int command_diagnose(const struct arguments *arguments)
{
    struct case_file self = {.arguments = arguments};
    self.board = read_options(&self) ? wirewrap_open(&self.plan.options) : NULL;
    if (!self.board)
        return WIREWRAP_BAD_INPUT;
    self.problems = problems_new();
    self.request = (struct diagnosis_request){self.board->design, &self.evidence, NULL, 0, 0};
    bool fine = read_evidence(&self) && list_faults(&self);
    cli_tell_problems(self.problems);
    self.problems = problems_new();

    struct findings findings = {.design = self.board->design};
    cli_catch_signals();
    int output = cli_mute_output();
    fine = fine && investigate(&self, &findings);
    cli_restore_output(output);
    findings.duration = self.plan.duration;
    const char *report = arguments_value(arguments, FLAG_REPORT);
    if (fine)
        findings_print(&findings);
    fine = fine && (!report || findings_write(arguments->pool, &findings, report, self.problems));
    cli_tell_problems(self.problems);
    wirewrap_close(self.board);
    if (!fine && cli_caught_signal()) {
        fputs("interrupted; the same command goes on from here\n", stderr);
        return 128 + cli_caught_signal();
    }
    return fine ? WIREWRAP_OK : WIREWRAP_BAD_INPUT;
}
