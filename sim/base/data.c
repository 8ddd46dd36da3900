#include "base/data.h"

#include <string.h>

const char *data_find(struct pool *pool, const char *const *folders, const char *relative)
{
    for (; folders && *folders; folders++) {
        const char *path = pool_printf(pool, "%s/%s", *folders, relative);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            return path;
    }
    return NULL;
}

static gint by_name(gconstpointer left, gconstpointer right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

GPtrArray *data_list(struct pool *pool, const char *folder)
{
    GPtrArray *names = pool_list(pool);
    GDir *listing = folder ? g_dir_open(folder, 0, NULL) : NULL;
    if (!listing)
        return names;
    for (const char *name = g_dir_read_name(listing); name; name = g_dir_read_name(listing))
        g_ptr_array_add(names, pool_strdup(pool, name));
    g_dir_close(listing);
    g_ptr_array_sort(names, by_name);
    return names;
}

const char *data_find_beside(struct pool *pool, const char *file, const char *name)
{
    const char *folder[] = {pool_keep(pool, g_path_get_dirname(file), g_free), NULL};
    return data_find(pool, folder, name);
}
