#include "script/disk_read.h"

#include "base/data.h"
#include "base/file.h"
#include "netlist/load.h"
#include "plugs/plugs.h"
#include "script/api.h"
#include "world/media/disk.h"

#include <string.h>

#define SCRIPT_NAME "disk_read.lua"
#define NETLIST_NAME "disk_read.wire"

struct disk_read {
    struct wirewrap_disk_read request;
    struct disk_shape shape;
    const char *script_path;
    const struct script *script;
    GArray *output;
};

const char *disk_read_board(struct pool *pool, const struct wirewrap_options *options)
{
    const char *path = load_board_path(pool, options);
    const char *own = path ? data_find_beside(pool, path, NETLIST_NAME) : NULL;
    return own ? own : options->board;
}

/* The files of a KryoFlux set differ only in the track of their NN.S.raw. */
static bool is_in_set(struct pool *pool, const char *image, const char *output)
{
    static const char track[] = "[0-9][0-9]\\.[01]\\.raw$";
    if (!g_regex_match_simple(track, image, G_REGEX_CASELESS | G_REGEX_RAW, 0) ||
        !g_regex_match_simple(track, output, G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return false;
    size_t length = strlen("NN.S.raw");
    return plugs_same_file(output, pool_printf(pool, "%.*s%s", (int)(strlen(image) - length), image,
                                               output + strlen(output) - length));
}

/* The script opens the image again, and its warnings are told then. */
static bool check_image(struct disk_read *job, struct problems *problems)
{
    struct pool *pool = pool_new();
    struct problems *found = pool_keep(pool, problems_new(), (GDestroyNotify)problems_free);
    const struct disk *disk = disk_open(pool, job->request.image, found);
    bool opened = disk;
    if (opened)
        job->shape = disk_shape(disk);
    while (!opened && found->messages->len)
        g_ptr_array_add(problems->messages, g_ptr_array_steal_index(found->messages, 0));
    problems->errors += found->errors;
    pool_free(pool);
    return opened;
}

static bool check_tracks(const struct disk_read *job, struct problems *problems)
{
    const struct wirewrap_disk_read *request = &job->request;
    struct place place = {request->image, 0, 0};
    if (!job->shape.cylinders)
        return problems_error(problems, place, "it is empty, so there is nothing to read");
    unsigned first = job->shape.any_cylinder ? 0 : job->shape.first_cylinder;
    unsigned last = (job->shape.any_cylinder ? MAX_CYLINDERS : first + job->shape.cylinders) - 1;
    return !request->has_tracks ||
           (first <= request->first && request->first <= request->last && request->last <= last) ||
           problems_error(problems, place, "it has cylinders %u to %u, not %u to %u", first, last,
                          request->first, request->last);
}

struct disk_read *disk_read_new(struct pool *pool, const struct design *design,
                                const struct wirewrap_disk_read *request, struct problems *problems)
{
    struct disk_read *job = POOL_NEW(pool, struct disk_read, 1);
    *job = (struct disk_read){.request = *request,
                              .script_path = data_find_beside(pool, design->path, SCRIPT_NAME),
                              .output = pool_array(pool, 1)};
    if (!job->script_path)
        problems_error(problems, (struct place){design->path, 0, 0},
                       "this board cannot read disks: there is no " SCRIPT_NAME " beside it");
    else if (plugs_same_file(request->image, request->output) ||
             is_in_set(pool, request->image, request->output))
        problems_error(problems, (struct place){request->output, 0, 0},
                       "the output may not replace the image that is read");
    else if (check_image(job, problems) && check_tracks(job, problems))
        return job;
    return NULL;
}

const char *disk_read_script(const struct disk_read *job)
{
    return job->script_path;
}

static int job_output(lua_State *lua)
{
    const struct disk_read *job = lua_touserdata(lua, lua_upvalueindex(1));
    size_t length = 0;
    const char *bytes = luaL_checklstring(lua, 1, &length);
    if (job->output->len + length > MAX_FILE_SIZE)
        return luaL_error(lua, "the output is larger than the limit of %d MB",
                          (int)(MAX_FILE_SIZE >> 20));
    g_array_append_vals(job->output, bytes, (guint)length);
    return 0;
}

static void set_number(lua_State *lua, const char *name, unsigned value)
{
    lua_pushinteger(lua, value);
    lua_setfield(lua, -2, name);
}

static void push_shape(lua_State *lua, struct disk_shape shape)
{
    lua_newtable(lua);
    set_number(lua, "first_cylinder", shape.first_cylinder);
    set_number(lua, "cylinders", shape.cylinders);
    set_number(lua, "heads", shape.heads);
    set_number(lua, "rpm", shape.rpm);
    set_number(lua, "sector_holes", shape.sector_holes);
    lua_pushboolean(lua, shape.eight_inch);
    lua_setfield(lua, -2, "eight_inch");
    lua_pushboolean(lua, shape.any_cylinder);
    lua_setfield(lua, -2, "any_cylinder");
}

void disk_read_offer(struct disk_read *job, struct script *script)
{
    lua_State *lua = script->lua;
    job->script = script;
    lua_newtable(lua);
    lua_pushstring(lua, job->request.image);
    lua_setfield(lua, -2, "image");
    if (job->request.has_tracks) {
        set_number(lua, "first", job->request.first);
        set_number(lua, "last", job->request.last);
    }
    push_shape(lua, job->shape);
    lua_setfield(lua, -2, "shape");
    lua_pushlightuserdata(lua, job);
    lua_pushcclosure(lua, job_output, 1);
    lua_setfield(lua, -2, "output");
    lua_setglobal(lua, "job");
}

bool disk_read_finish(const struct disk_read *job, struct problems *problems)
{
    enum script_state state = job->script ? job->script->state : SCRIPT_WAITING;
    const GArray *output = job->output;
    if (state != SCRIPT_WAITING && (state != SCRIPT_FAILED || output->len))
        return file_write(job->request.output, output->len ? output->data : "", output->len,
                          problems);
    problems_warning(problems, (struct place){job->request.output, 0, 0}, "not written, since %s",
                     state == SCRIPT_FAILED ? "nothing was read" : "the reading did not finish");
    return true;
}
