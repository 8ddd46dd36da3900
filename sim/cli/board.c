/* What the subcommands that open a board have in common. */
#include "cli/cli.h"

#include "netlist/delays.h"
#include "netlist/load.h"

#include <stdio.h>

/* The build leaves this beside the program, naming the source tree. */
#define UNINSTALLED_MARK "wirewrap.uninstalled"

const char *const *cli_data_folders(struct pool *pool)
{
    GPtrArray *folders = pool_list(pool);
    char *program = pool_keep(pool, g_file_read_link("/proc/self/exe", NULL), g_free);
    char *home = pool_keep(pool, g_path_get_dirname(program ? program : "/"), g_free);
    char *source = NULL;
    if (g_getenv("WIREWRAP_DATA"))
        g_ptr_array_add(folders, (gpointer)g_getenv("WIREWRAP_DATA"));
    if (g_file_get_contents(pool_printf(pool, "%s/" UNINSTALLED_MARK, home), &source, NULL, NULL)) {
        pool_keep(pool, source, g_free);
        g_ptr_array_add(folders,
                        pool_keep(pool, g_canonicalize_filename(g_strchomp(source), home), g_free));
        g_ptr_array_add(folders, home);
    } else {
        g_ptr_array_add(
            folders, pool_keep(pool, g_canonicalize_filename("../share/wirewrap", home), g_free));
        g_ptr_array_add(folders,
                        pool_keep(pool, g_canonicalize_filename("../lib/wirewrap", home), g_free));
        for (const char *const *folder = installed_folders; *folder; folder++)
            g_ptr_array_add(folders, (gpointer)*folder);
    }
    g_ptr_array_add(folders, NULL);
    return (const char *const *)folders->pdata;
}

/* The first choice is the default. Returns -1 for a value that is none of them. */
static int choose(const struct arguments *arguments, enum flag flag, const char *const *choices,
                  const char *expected)
{
    const char *value = arguments_value(arguments, flag);
    for (int index = 0; choices[index]; index++)
        if (!value || g_ascii_strcasecmp(value, choices[index]) == 0)
            return index;
    arguments_refuse(arguments, flag, expected);
    return -1;
}

static void print_message(void *context, const char *message)
{
    (void)context;
    fprintf(stderr, "%s\n", message);
}

bool cli_board_options(const struct arguments *arguments, struct wirewrap_options *options)
{
    static const char *const engines[] = {"compiled", "reference", NULL};
    int corner = choose(arguments, FLAG_CORNER, corner_names, "min, typ, max or random");
    int engine = choose(arguments, FLAG_ENGINE, engines, "compiled or reference");
    const char *seed_text = arguments_value(arguments, FLAG_SEED);
    guint64 seed = 1;
    if (seed_text && !g_ascii_string_to_unsigned(seed_text, 10, 0, G_MAXINT64, &seed, NULL))
        return arguments_refuse(arguments, FLAG_SEED, "a whole number from 0 to 2^63 - 1");
    *options = (struct wirewrap_options){
        .board = arguments->operand,
        .data_folders = cli_data_folders(arguments->pool),
        .settings = arguments_values(arguments, FLAG_SET),
        .loads = arguments_values(arguments, FLAG_LOAD),
        .faults = arguments_values(arguments, FLAG_FAULT),
        .corner = (enum wirewrap_corner)corner,
        .seed = seed,
        .engine = (enum wirewrap_engine)engine,
        .passes_off = arguments_values(arguments, FLAG_NO_PASS),
        .tell = print_message,
        .disks = arguments_values(arguments, FLAG_DISK),
        .write_disks = arguments_value(arguments, FLAG_WRITE_DISK) != NULL,
        .profile = arguments_value(arguments, FLAG_PROFILE) != NULL,
        .tapes = arguments_values(arguments, FLAG_TAPE),
        .recordings = arguments_values(arguments, FLAG_RECORD),
        .replace_tapes = arguments_value(arguments, FLAG_REPLACE_TAPE) != NULL,
        .part_folders = arguments_values(arguments, FLAG_PARTS),
        .trust_scripts = arguments_value(arguments, FLAG_TRUST_SCRIPTS) != NULL,
        .compile_any_size = arguments_value(arguments, FLAG_ENGINE) != NULL,
    };
    if (options->profile && engine == WIREWRAP_REFERENCE)
        return arguments_refuse(arguments, FLAG_ENGINE, "compiled, since only that has a profile");
    return corner >= 0 && engine >= 0;
}

int cli_tell_problems(struct problems *problems)
{
    for (guint index = 0; index < problems->messages->len; index++)
        print_message(NULL, problems->messages->pdata[index]);
    int status = problems->errors ? WIREWRAP_BAD_INPUT : WIREWRAP_OK;
    problems_free(problems);
    return status;
}
