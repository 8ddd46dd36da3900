#include "diagnose/shelf.h"

#include "base/data.h"

#include <glib/gstdio.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>
#include <utime.h>
#include <zlib.h>

#define SHELVES_KEPT 4
/* Another diagnosis may still be filling one that is younger than this, in seconds. */
#define GRACE 600

struct header {
    uint32_t size, checksum; /* unpacked, and of what follows */
};

static void remove_shelf(void *path)
{
    struct pool *pool = pool_new();
    const GPtrArray *names = data_list(pool, path);
    for (guint index = 0; index < names->len; index++)
        g_remove(pool_printf(pool, "%s/%s", (char *)path, (char *)names->pdata[index]));
    g_rmdir(path);
    pool_free(pool);
}

static time_t used_at(const char *path)
{
    GStatBuf status;
    return g_lstat(path, &status) == 0 && S_ISDIR(status.st_mode) ? status.st_mtime : time(NULL);
}

static gint latest_first(gconstpointer left, gconstpointer right)
{
    time_t one = used_at(*(char *const *)left), other = used_at(*(char *const *)right);
    return (one < other) - (one > other);
}

static void remove_old_shelves(struct pool *pool, const char *folder)
{
    GPtrArray *paths = data_list(pool, folder);
    for (guint index = 0; index < paths->len; index++)
        paths->pdata[index] = pool_printf(pool, "%s/%s", folder, (char *)paths->pdata[index]);
    g_ptr_array_sort(paths, latest_first);
    for (guint index = SHELVES_KEPT; index < paths->len; index++)
        if (used_at(paths->pdata[index]) < time(NULL) - GRACE)
            remove_shelf(paths->pdata[index]);
}

const char *shelf_open(struct pool *pool, const char *key)
{
    const char *folder = pool_printf(pool, "%s/wirewrap/faults", g_get_user_cache_dir());
    char *path = pool_printf(pool, "%s/%s", folder, key);
    if (g_mkdir_with_parents(path, 0700) == 0 && access(path, W_OK | X_OK) == 0) {
        g_utime(path, NULL);
        remove_old_shelves(pool, folder);
        return path;
    }
    path = pool_keep(pool, g_dir_make_tmp("wirewrap-XXXXXX", NULL), g_free);
    return path ? pool_keep(pool, path, remove_shelf) : NULL;
}

static uint32_t checksum(uint32_t size, const guint8 *packed, size_t packed_size)
{
    return (uint32_t)crc32_z(size, packed, packed_size);
}

bool shelf_put(const char *shelf, const char *name, const GByteArray *bytes)
{
    uLongf size = compressBound(bytes->len);
    guint8 *file = g_malloc(sizeof(struct header) + size);
    guint8 *packed = file + sizeof(struct header);
    bool fine = compress2(packed, &size, bytes->data, bytes->len, 3) == Z_OK;
    struct header header = {bytes->len, checksum(bytes->len, packed, size)};
    memcpy(file, &header, sizeof header);
    char *path = g_build_filename(shelf, name, NULL);
    fine =
        fine && g_file_set_contents_full(
                    path, (const char *)file, (gssize)(sizeof header + size),
                    G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0644, NULL);
    g_free(path);
    g_free(file);
    return fine;
}

GBytes *shelf_get(const char *shelf, const char *name)
{
    char *path = g_build_filename(shelf, name, NULL);
    char *file = NULL;
    gsize size = 0;
    struct header header = {0};
    bool fine = g_file_get_contents(path, &file, &size, NULL) && size > sizeof header;
    g_free(path);
    if (fine)
        memcpy(&header, file, sizeof header);
    if (fine && header.checksum == checksum(header.size, (const guint8 *)file + sizeof header,
                                            size - sizeof header))
        return g_bytes_new_take(file, size);
    g_free(file);
    return NULL;
}

const void *shelf_unpack(struct pool *pool, GBytes *packed)
{
    gsize packed_size = 0;
    const guint8 *file = g_bytes_get_data(packed, &packed_size);
    struct header header;
    memcpy(&header, file, sizeof header);
    uLongf size = header.size;
    guint8 *bytes = pool_alloc(pool, size, 1);
    uncompress(bytes, &size, file + sizeof header, packed_size - sizeof header);
    return bytes;
}
