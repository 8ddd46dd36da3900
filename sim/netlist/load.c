#include "netlist/load.h"

#include "base/data.h"
#include "base/suggest.h"
#include "netlist/checks.h"
#include "netlist/delays.h"
#include "netlist/faults.h"
#include "netlist/wire.h"

#include <string.h>

#define LIBRARY_FOLDER "netlists/parts"

static const char *const *or_installed(const char *const *data_folders)
{
    return data_folders ? data_folders : installed_folders;
}

static const char *shipped_path(struct pool *pool, const char *const *data_folders,
                                const char *name)
{
    return data_find(pool, or_installed(data_folders),
                     pool_printf(pool, "netlists/%s/%s.wire", name, name));
}

GPtrArray *load_shipped_names(struct pool *pool, const char *const *data_folders)
{
    const char *library = data_find(pool, or_installed(data_folders), LIBRARY_FOLDER);
    GPtrArray *names = data_list(pool, library ? pool_printf(pool, "%s/..", library) : NULL);
    for (guint index = names->len; index-- > 0;)
        if (!shipped_path(pool, data_folders, names->pdata[index]))
            g_ptr_array_remove_index(names, index);
    return names;
}

const char *load_shipped_title(struct pool *pool, const char *const *data_folders, const char *name)
{
    const char *path = shipped_path(pool, data_folders, name);
    struct problems *ignored = pool_keep(pool, problems_new(), (GDestroyNotify)problems_free);
    const GArray *lines = words_read_lines(pool, path, (struct place){path, 0, 0}, ignored);
    GArray *words = pool_array(pool, sizeof(struct word));
    if (lines && lines->len)
        words_split(pool, &g_array_index(lines, struct line, 0), words);
    bool titled = words->len == 2 && word_is(&g_array_index(words, struct word, 0), "title");
    return titled ? g_array_index(words, struct word, 1).text : "";
}

const char *load_board_path(struct pool *pool, const struct wirewrap_options *options)
{
    const char *board = options->board;
    if (strpbrk(board, "/.") || g_file_test(board, G_FILE_TEST_IS_REGULAR))
        return board;
    return shipped_path(pool, options->data_folders,
                        pool_keep(pool, g_ascii_strdown(board, -1), g_free));
}

static const char *find_board(struct pool *pool, const struct wirewrap_options *options,
                              struct problems *problems)
{
    const char *path = load_board_path(pool, options);
    if (!path)
        problems_error(problems, (struct place){options->board, 0, 0},
                       "this is neither a file nor a shipped board (%s)",
                       suggest_list(pool, load_shipped_names(pool, options->data_folders)));
    return path;
}

static bool add_named_folder(struct library *library, const char *folder, const char *named_by,
                             struct problems *problems)
{
    if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
        return problems_error(problems, (struct place){folder, 0, 0},
                              "%s names this, but it is not a folder", named_by);
    return library_add_folder(library, folder, problems);
}

/* As in PATH, the first folder wins. */
static bool add_listed_folders(struct library *library, struct problems *problems)
{
    const char *list = g_getenv("WIREWRAP_PARTS");
    char **folders = g_strsplit(list ? list : "", ":", -1);
    bool valid = true;
    for (guint index = g_strv_length(folders); valid && index-- > 0;)
        valid = !*folders[index] ||
                add_named_folder(library, pool_strdup(library->pool, folders[index]),
                                 "WIREWRAP_PARTS", problems);
    g_strfreev(folders);
    return valid;
}

struct library *load_library(struct pool *pool, const struct wirewrap_options *options,
                             const char *netlist, struct problems *problems)
{
    const char *shipped = data_find(pool, or_installed(options->data_folders), LIBRARY_FOLDER);
    if (!shipped) {
        problems_error(problems, (struct place){LIBRARY_FOLDER, 0, 0},
                       "cannot find the part library; set WIREWRAP_DATA to the folder above it");
        return NULL;
    }
    struct library *library = library_open(pool, shipped, problems);
    const char *personal = pool_printf(pool, "%s/wirewrap/parts", g_get_user_data_dir());
    bool valid = library && library_add_folder(library, personal, problems) &&
                 add_listed_folders(library, problems);
    if (valid && netlist) {
        const char *folder = pool_keep(pool, g_path_get_dirname(netlist), g_free);
        valid = library_add_folder(library, pool_printf(pool, "%s/parts", folder), problems);
    }
    for (const char *const *folder = options->part_folders; valid && folder && *folder; folder++)
        valid = add_named_folder(library, *folder, "--parts", problems);
    return valid ? library : NULL;
}

/* A package's seed depends on its name alone, so an edit elsewhere does not disturb it. */
static uint64_t seed_for(uint64_t seed, const char *reference)
{
    for (; *reference; reference++)
        seed = seeded(seed, (guchar)g_ascii_toupper(*reference));
    return seed;
}

void load_seed(struct design *design, uint64_t seed)
{
    design->seed = seed;
    for (guint index = 0; index < design->parts->len; index++)
        design_part(design, index)->seed = seed_for(seed, design_part(design, index)->reference);
}

struct design *load_design(struct pool *pool, const struct wirewrap_options *options,
                           struct problems *problems)
{
    const char *path = find_board(pool, options, problems);
    struct library *library = path ? load_library(pool, options, path, problems) : NULL;
    struct wirewrap_options *complete = POOL_NEW(pool, struct wirewrap_options, 1);
    *complete = *options;
    complete->data_folders = or_installed(options->data_folders);
    struct design *design = library ? wire_read(pool, path, library, complete, problems) : NULL;
    if (!design)
        return NULL;
    for (const char *const *fault = options->faults; fault && *fault; fault++)
        if (!faults_apply(design, *fault, problems))
            return NULL;

    load_seed(design, options->seed);
    design->data_folders = complete->data_folders;
    for (guint index = 0; index < design->parts->len; index++) {
        struct part *part = design_part(design, index);
        delays_resolve(pool, part, options->corner);
        checks_resolve(pool, part);
    }
    design_link(design);
    return design;
}
