/* A grafted fault must do what the same --fault does, and a fault that the survey rules out must
 * not show. Each of a board's faults is tried. Its delays are random, so that no two changes tie.
 */
#include "board.h"
#include "diagnose/graft.h"
#include "diagnose/survey.h"

#include <glib/gstdio.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

/* A graft comes after power-up, so the first moments may differ. */
#define SETTLED (2 * MICROSECONDS)
#define END (7 * MICROSECONDS)

static const char netlist[] = "Y1 OSC      freq=4MHz out=CLK\n"
                              "R1 RC       time=1us out=/RESET\n"
                              "U1 74LS161  1=/RESET 2=CLK 7,9,10=VCC DATA=GND Q=Q[0:3]\n"
                              "U2 74LS00   1=Q0 2=Q1 3=P  4=P 5=Q2 6=R  9=GND 10=Q3 8=SHUT\n"
                              "U3 74LS125  1=Q3 2=R 3=BUS  4=SHUT 5=Q1 6=BUS\n"
                              "U4 74LS03   1=Q0 2=Q2 3=BUS\n"
                              "U5 DELAY    time=70ns in=BUS out=OUT\n"
                              "U6 2716     A=Q[0:3],GND,GND,GND,GND,GND,GND,GND /CE=GND /OE=Q2 "
                              "D=D[0:7]\n"
                              "U7 74LS08   1=D0 2=OUT 3=LAST\n";

struct watch {
    const struct engine *engine;
    GString *edges;
};

struct bench {
    struct pool *pool;
    struct wirewrap_options options;
    const struct net_activity *activity;
};

static void note_edge(void *context, net_id net, level value)
{
    const struct watch *watch = context;
    (void)net;
    g_string_append_printf(watch->edges, " %c@%" G_GINT64_FORMAT, level_digit(value),
                           engine_now(watch->engine));
}

static net_id last_net(const struct design *design)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(design->net_names, "LAST")) - 1;
}

/* The edges at the end of the board's chain. */
static const char *run(struct bench *bench, const char *spec, const struct fault *grafted,
                       enum wirewrap_engine engine)
{
    struct wirewrap_options options = bench->options;
    options.faults = (const char *const[]){spec, NULL};
    options.engine = engine;
    struct wirewrap *board = wirewrap_open(&options);
    assert_non_null(board);
    struct watch watch = {board_engine(board), g_string_new("")};
    if (grafted)
        graft_apply(board->engine, grafted, options.corner);
    assert_int_equal(wirewrap_run(board, SETTLED), WIREWRAP_OK);
    g_string_append_c(watch.edges, wirewrap_level(board, "LAST"));
    engine_watch(board->engine, last_net(board->design), (struct watcher){note_edge, &watch});
    assert_int_equal(wirewrap_run(board, END - SETTLED), WIREWRAP_OK);
    wirewrap_close(board);
    return pool_keep(bench->pool, g_string_free(watch.edges, FALSE), g_free);
}

static GArray *list_faults(struct pool *pool, const struct design *design)
{
    static const char *const globs[] = {"U2",     "U3",     "U4",         "U5",       "U6.8",
                                        "U6.9",   "U6.20",  "U3=open",    "U3=0z",    "U6.9=0z",
                                        "U1.2=1", "U1.1=0", "U?=removed", "U?=+33ns", "U1.QB"};
    GArray *faults = pool_array(pool, sizeof(struct fault));
    for (size_t index = 0; index < G_N_ELEMENTS(globs); index++)
        assert_null(faults_matching(pool, design, globs[index], faults));
    return faults;
}

static void a_graft_is_the_fault(void **unused)
{
    (void)unused;
    struct pool *pool = pool_new();
    char *folder = pool_keep(pool, g_dir_make_tmp("wirewrap-test-XXXXXX", NULL), g_free);
    struct bench bench = {pool,
                          {.board = pool_printf(pool, "%s/board.wire", folder),
                           .data_folders = (const char *const[]){SOURCE_DIR, NULL},
                           .corner = WIREWRAP_RANDOM,
                           .seed = 1},
                          NULL};
    assert_true(g_file_set_contents(bench.options.board, netlist, -1, NULL));
    struct wirewrap *healthy = wirewrap_open(&bench.options);
    assert_non_null(healthy);
    const struct design *design = healthy->design;
    bench.activity = survey_attach(board_engine(healthy));
    assert_int_equal(wirewrap_run(healthy, END), WIREWRAP_OK);
    bool *probed = POOL_NEW(pool, bool, design->nets->len);
    probed[last_net(design)] = true;
    struct survey *survey = survey_new(pool, design, bench.activity, probed);

    const char *usual = run(&bench, NULL, NULL, WIREWRAP_REFERENCE);
    const GArray *faults = list_faults(pool, design);
    GHashTable *by_effect = pool_names(pool);
    unsigned shown = 0, ruled_out = 0, alike = 0;
    for (guint index = 0; index < faults->len; index++) {
        const struct fault *fault = &g_array_index(faults, struct fault, index);
        const char *truth = run(&bench, fault->spec, NULL, WIREWRAP_REFERENCE);
        const char *effect = survey_effect(survey, fault);
        const char *of_its_like = g_hash_table_lookup(by_effect, effect);
        assert_true(graft_is_possible(design, fault));
        const char *grafted =
            run(&bench, NULL, fault, index % 4 ? WIREWRAP_COMPILED : WIREWRAP_REFERENCE);
        if (strcmp(grafted, truth) != 0)
            fail_msg("%s gives %s, but grafted %s", fault->spec, truth, grafted);
        if (!survey_may_show(survey, fault) && strcmp(truth, usual) != 0)
            fail_msg("%s was ruled out, but shows", fault->spec);
        if (of_its_like && strcmp(of_its_like, truth) != 0)
            fail_msg("%s differs from a fault that it was taken for", fault->spec);
        g_hash_table_insert(by_effect, (gpointer)effect, (gpointer)truth);
        shown += strcmp(truth, usual) != 0;
        ruled_out += !survey_may_show(survey, fault);
        alike += of_its_like != NULL;
    }
    /* Faults that did nothing would agree too. */
    assert_true(shown > faults->len / 2 && ruled_out >= 5 && alike >= 5);
    wirewrap_close(healthy);
    g_remove(bench.options.board);
    g_rmdir(folder);
    pool_free(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_graft_is_the_fault)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
