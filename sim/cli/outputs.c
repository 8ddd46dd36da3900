/* A long run should not find out at its end that its results have nowhere to go. */
#include "cli/cli.h"

#include "plugs/plugs.h"

#include <string.h>
#include <unistd.h>

/* A file is replaced by way of its folder, but a device or a pipe is written to. */
static bool can_write(struct pool *pool, const char *path)
{
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return !g_file_test(path, G_FILE_TEST_IS_DIR);
    const char *folder = pool_keep(pool, g_path_get_dirname(path), g_free);
    return g_file_test(folder, G_FILE_TEST_IS_DIR) && access(folder, W_OK) == 0;
}

static bool is_input(const struct arguments *arguments, const char *path)
{
    for (const char *const *disk = arguments_values(arguments, FLAG_DISK); *disk; disk++)
        if (strchr(*disk, '=') && plugs_same_file(strchr(*disk, '=') + 1, path))
            return true;
    for (const char *const *tape = arguments_values(arguments, FLAG_TAPE); *tape; tape++)
        if (plugs_same_file(*tape, path) ||
            (strchr(*tape, '=') && plugs_same_file(strchr(*tape, '=') + 1, path)))
            return true;
    static const enum flag files[] = {FLAG_SCRIPT, FLAG_DIAGRAM, FLAG_CAPTURE, FLAG_SPARE_DISK};
    for (size_t index = 0; index < G_N_ELEMENTS(files); index++)
        for (const char *const *file = arguments_values(arguments, files[index]); *file; file++)
            if (plugs_same_file(*file, path))
                return true;
    return plugs_same_file(arguments->operand, path);
}

bool cli_check_outputs(const struct arguments *arguments)
{
    static const enum flag written_last[] = {FLAG_REPORT, FLAG_SCREENSHOT, FLAG_OUTPUT, FLAG_HTML,
                                             FLAG_JUNIT};
    for (size_t index = 0; index < G_N_ELEMENTS(written_last); index++) {
        const char *path = arguments_value(arguments, written_last[index]);
        if (path && !can_write(arguments->pool, path))
            return arguments_refuse(arguments, written_last[index],
                                    "a file in a folder that can be written");
        if (path && is_input(arguments, path))
            return arguments_refuse(arguments, written_last[index],
                                    "a file other than those that the run reads");
    }
    if (arguments_value(arguments, FLAG_PROBE) && !arguments_value(arguments, FLAG_WAVE) &&
        !arguments_value(arguments, FLAG_WINDOW) && !arguments_value(arguments, FLAG_CAPTURE))
        return arguments_refuse(arguments, FLAG_PROBE, "--wave FILE too, to dump it to");
    return true;
}
