/* Designs with the same design_key() must give the same C, or a start would load a stale object.
 * FIRST_SEED and SEEDS choose other boards. */
#include "random_board.h"

#include "compile/design_key.h"
#include "compile/emit.h"
#include "netlist/load.h"

#include <glib/gstdio.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define RUNS_PER_BOARD 12

struct bench {
    struct pool *pool;
    struct problems *problems;
    const struct library *library;
    const char *folder, *netlist, *equations;
};

static const char *const data_folders[] = {SOURCE_DIR, ".", NULL}; /* the firmware is built */

static unsigned setting(const char *name, unsigned otherwise)
{
    return g_getenv(name) ? (unsigned)strtoul(g_getenv(name), NULL, 10) : otherwise;
}

static int set_up(void **state)
{
    struct pool *pool = pool_new();
    struct bench *bench = *state = POOL_NEW(pool, struct bench, 1);
    bench->pool = pool;
    bench->problems = pool_keep(pool, problems_new(), (GDestroyNotify)problems_free);
    bench->library = library_read(pool, SOURCE_DIR "/netlists/parts", bench->problems);
    bench->folder = pool_keep(pool, g_dir_make_tmp("wirewrap-test-XXXXXX", NULL), g_free);
    bench->netlist = pool_printf(pool, "%s/random.wire", bench->folder);
    bench->equations = pool_printf(pool, "%s/random.pal", bench->folder);
    return bench->library && bench->folder ? 0 : -1;
}

static int tear_down(void **state)
{
    struct bench *bench = *state;
    g_remove(bench->netlist);
    g_remove(bench->equations);
    g_rmdir(bench->folder);
    pool_free(bench->pool);
    return 0;
}

static void write_text(const char *path, const char *text)
{
    g_remove(path);
    assert_true(g_file_set_contents(path, text, -1, NULL));
}

static struct design *load(struct bench *bench, struct pool *pool, const char *netlist,
                           const char *equations, struct wirewrap_options options)
{
    options.board = bench->netlist;
    options.data_folders = data_folders;
    write_text(bench->netlist, netlist);
    write_text(bench->equations, equations);
    struct design *design = load_design(pool, &options, bench->problems);
    if (!design)
        fail_msg("%s", (const char *)bench->problems->messages->pdata[0]);
    return design;
}

/* Spoils all that the key leaves out. A pass that reads any of it crashes, or changes the text. */
static void spoil_the_rest(struct design *design, GRand *random)
{
    design->name = design->path = NULL;
    design->data_folders = NULL;
    design->options = NULL;
    design->part_names = design->net_names = NULL;
    design->seed = g_rand_int(random);
    for (net_id id = 0; id < design->nets->len; id++) {
        struct net *net = design_net(design, id);
        net->sheet = net->bus = NULL;
        net->place = (struct place){0};
    }
    for (guint index = 0; index < design->parts->len; index++) {
        struct part *part = design_part(design, index);
        part->sheet = NULL;
        part->place = (struct place){0};
        part->variant = NULL;
        part->pin_names = NULL;
        part->signal_names = NULL;
        part->waivers = NULL;
        part->stuck_low = part->stuck_high = g_rand_int(random);
        part->seed = g_rand_int(random);
        struct behaviour *behaviour = (struct behaviour *)part->behaviour;
        if (behaviour)
            behaviour->registered_pins = g_rand_int(random);
        for (guint state = 0; behaviour && state < behaviour->states->len; state++)
            g_array_index(behaviour->states, struct state, state).at_power_up =
                g_rand_boolean(random) ? LEVEL_0 : LEVEL_Z;
        for (size_t address = 0; address < part->contents_size; address++)
            part->contents[address] = (uint8_t)seeded(part->seed, address);
        for (unsigned pin = 0; pin < part->pin_count; pin++)
            part->pins[pin] = (struct connection){.net = part->pins[pin].net, .probed = NO_NET};
    }
}

static bool rarely(GRand *random)
{
    return g_rand_int_range(random, 0, 5) == 0;
}

/* Each run differs from the plain one in a few ways, or in none that the key sees. Returns how
 * many had the key of an earlier one. */
static unsigned try_board(struct bench *bench, unsigned seed)
{
    struct pool *pool = pool_new();
    GRand *random = pool_keep(pool, g_rand_new_with_seed(seed), (GDestroyNotify)g_rand_free);
    struct random_board board =
        (seed % 2 ? random_board_new : random_board_new_counted)(pool, bench->library, seed);
    const char *other_equations = random_board_new(pool, bench->library, ~seed).equations;
    GHashTable *texts = pool_names(pool);
    unsigned repeats = 0;
    for (unsigned run = 0; run < RUNS_PER_BOARD; run++) {
        struct wirewrap_options options = {.seed = g_rand_int(random), .corner = WIREWRAP_TYP};
        gint32 fault = rarely(random) ? g_rand_int_range(random, 0, (gint32)board.faults->len) : -1;
        const char *const faults[] = {fault < 0 ? NULL : board.faults->pdata[fault], NULL};
        options.faults = faults;
        if (rarely(random))
            options.corner = (enum wirewrap_corner)g_rand_int_range(random, 0, 4);
        unsigned passes = ALL_PASSES & (rarely(random) ? g_rand_int(random) : UINT_MAX);
        struct design *design = load(bench, pool, board.netlist,
                                     rarely(random) ? other_equations : board.equations, options);
        char *key = (char *)design_key(pool, design, passes);
        if (run % 2)
            spoil_the_rest(design, random);
        assert_string_equal(design_key(pool, design, passes), key);
        char *text = (char *)emit_board(plan_new(pool, design, passes));
        const char *earlier = g_hash_table_lookup(texts, key);
        if (earlier && strcmp(earlier, text) != 0)
            fail_msg("board %u, run %u has the key of an earlier run, but other C", seed, run);
        repeats += !g_hash_table_insert(texts, key, text);
    }
    pool_free(pool);
    return repeats;
}

static void equal_keys_give_equal_text(void **state)
{
    unsigned first = setting("FIRST_SEED", 1);
    unsigned count = setting("SEEDS", 40);
    unsigned repeats = 0;
    for (unsigned seed = first; seed < first + count; seed++)
        repeats += try_board(*state, seed);
    /* Keys that never matched would pass too. */
    assert_true(repeats > count * RUNS_PER_BOARD / 3);
}

static void the_z100_is_made_from_its_key_alone(void **state)
{
    struct bench *bench = *state;
    struct pool *pool = bench->pool;
    struct wirewrap_options options = {.board = "z100", .data_folders = data_folders};
    struct design *design = load_design(pool, &options, bench->problems);
    assert_non_null(design);
    const char *text = emit_board(plan_new(pool, design, ALL_PASSES));
    spoil_the_rest(design, pool_keep(pool, g_rand_new_with_seed(1), (GDestroyNotify)g_rand_free));
    assert_true(strcmp(emit_board(plan_new(pool, design, ALL_PASSES)), text) == 0);
}

struct probe {
    struct pool *pool;
    const struct design *design;
    const char *key;
};

static void expect_in_key(const struct probe *probe, const void *field, size_t size,
                          const char *name)
{
    guint8 *lowest = (guint8 *)field + (G_BYTE_ORDER == G_BIG_ENDIAN ? size - 1 : 0);
    *lowest ^= 1;
    if (strcmp(design_key(probe->pool, probe->design, ALL_PASSES), probe->key) == 0)
        fail_msg("the key leaves out %s", name);
    *lowest ^= 1;
}

#define IN_KEY(field) expect_in_key(probe, &(field), sizeof(field), #field)

static void probe_expr(const struct probe *probe, const struct expr *expr)
{
    if (!expr)
        return;
    IN_KEY(expr->op);
    IN_KEY(expr->index);
    for (size_t index = 0; index < G_N_ELEMENTS(expr->operands); index++)
        probe_expr(probe, expr->operands[index]);
}

static void probe_logic(const struct probe *probe, const struct part *part)
{
    for (guint index = 0; index < part->behaviour->states->len; index++) {
        const struct state *state = part_state(part, index);
        const struct expr *controls[] = {state->clear, state->set,   state->load,
                                         state->data,  state->clock, state->next};
        for (size_t control = 0; control < G_N_ELEMENTS(controls); control++)
            probe_expr(probe, controls[control]);
    }
    for (guint index = 0; index < part->behaviour->address->len; index++)
        IN_KEY(g_array_index(part->behaviour->address, unsigned, index));
    for (guint index = 0; index < part->behaviour->outputs->len; index++) {
        const struct output_delays *delays = &part->delays[index];
        IN_KEY(part_output(part, index)->pin);
        IN_KEY(part_output(part, index)->open_collector);
        probe_expr(probe, part_output(part, index)->value);
        probe_expr(probe, part_output(part, index)->enable);
        IN_KEY(delays->enable_high);
        IN_KEY(delays->enable_low);
        IN_KEY(delays->disable_high);
        IN_KEY(delays->disable_low);
        for (unsigned path = 0; path < delays->path_count; path++) {
            IN_KEY(delays->paths[path].from);
            IN_KEY(delays->paths[path].if_low);
            IN_KEY(delays->paths[path].rise);
            IN_KEY(delays->paths[path].fall);
        }
    }
}

static void probe_chip(const struct probe *probe, const struct part *part)
{
    for (unsigned port = 0; port < part->port_count; port++)
        for (unsigned bit = 0; bit < part->ports[port].count; bit++)
            IN_KEY(part->ports[port].pins[bit]);
    for (size_t index = 0; part->model->timings && part->model->timings[index]; index++)
        IN_KEY(part->timings[index]);
    for (size_t index = 0; part->model->parameters && part->model->parameters[index].name; index++)
        IN_KEY(part->parameters[index]);
}

static void probe_part(const struct probe *probe, const struct part *part)
{
    IN_KEY(part->reference[0]);
    IN_KEY(part->type_name[0]);
    IN_KEY(part->slowed_by);
    IN_KEY(part->removed);
    IN_KEY(part->stands_for_fault);
    IN_KEY(part->inputs);
    IN_KEY(part->outputs);
    IN_KEY(part->contents_size);
    IN_KEY(part->pull);
    for (unsigned pin = 0; pin < part->pin_count; pin++)
        IN_KEY(part->pins[pin].net);
    for (unsigned index = 0; index < part->check_count; index++) {
        const struct check *check = &part->checks[index];
        IN_KEY(check->kind);
        IN_KEY(check->from);
        IN_KEY(check->to);
        IN_KEY(check->from_edges);
        IN_KEY(check->to_edges);
        IN_KEY(check->time);
    }
    if (part->behaviour)
        probe_logic(probe, part);
    if (part->model)
        probe_chip(probe, part);
}

/* Random boards differ in many fields at once, which would hide one that the key forgot. */
static void one_changed_field_changes_the_key(void **state)
{
    struct bench *bench = *state;
    const struct design *design =
        load(bench, bench->pool,
             "Y1 OSC freq=1MHz out=C\nU1 74LS74 1CLK=C 1D=D 1/Q=D\nU2 74LS373 1=C 11=D 3=C 2=Q\n"
             "U3 4164-12 /RAS=C /CAS=D\nU4 82S129 1=Q\nR1 PULLUP NET=Q\n",
             "", (struct wirewrap_options){0});
    const struct probe *probe =
        &(struct probe){bench->pool, design, design_key(bench->pool, design, ALL_PASSES)};
    for (guint index = 0; index < design->parts->len; index++)
        probe_part(probe, design_part(design, index));
    for (net_id id = NET_VCC + 1; id < design->nets->len; id++) {
        const struct net *net = design_net(design, id);
        IN_KEY(net->name[0]);
        IN_KEY(net->same_as);
        IN_KEY(net->unnamed);
        IN_KEY(net->external);
        IN_KEY(net->may_oscillate);
        IN_KEY(net->pull);
        IN_KEY(net->analog);
    }
    IN_KEY(design->checked_from);
    for (unsigned pass = 1; pass & ALL_PASSES; pass <<= 1)
        assert_string_not_equal(design_key(bench->pool, design, ALL_PASSES & ~pass), probe->key);
}

/* A new field belongs in design_key.c or in spoil_the_rest(), and then its size here. */
static void the_design_has_no_field_that_the_key_has_not_met(void **unused)
{
    (void)unused;
    if (sizeof(void *) != 8)
        skip();
    assert_int_equal(sizeof(struct design), 88);
    assert_int_equal(sizeof(struct net), 80);
    assert_int_equal(sizeof(struct part), 232);
    assert_int_equal(sizeof(struct connection), 32);
    assert_int_equal(sizeof(struct check), 32);
    assert_int_equal(sizeof(struct output_delays), 48);
    assert_int_equal(sizeof(struct path_delay), 32);
    assert_int_equal(sizeof(struct behaviour), 32);
    assert_int_equal(sizeof(struct state), 64);
    assert_int_equal(sizeof(struct output), 32);
    assert_int_equal(sizeof(struct expr), 48);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_keys_give_equal_text),
        cmocka_unit_test(the_z100_is_made_from_its_key_alone),
        cmocka_unit_test(one_changed_field_changes_the_key),
        cmocka_unit_test(the_design_has_no_field_that_the_key_has_not_met),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
