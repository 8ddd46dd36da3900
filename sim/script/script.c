#include "script/api.h"

#include "base/file.h"
#include "script/libraries.h"

#define INSTRUCTIONS_BETWEEN_LOOKS 100000
#define MAX_RESUMPTIONS_AT_ONE_TIME 1000000

struct task *script_spawn(lua_State *lua, int arguments)
{
    struct script *script = api_script(lua);
    struct task *task = lua_newuserdatauv(lua, sizeof *task, 1);
    luaL_setmetatable(lua, TASK_CLASS);
    *task = (struct task){.script = script, .thread = lua_newthread(lua), .arguments = arguments};
    lua_setiuservalue(lua, -2, 1);
    lua_pushvalue(lua, -1);
    task->reference = luaL_ref(lua, LUA_REGISTRYINDEX);
    lua_insert(lua, -2 - arguments);
    luaL_checkstack(task->thread, arguments + 1, "too many arguments");
    lua_xmove(lua, task->thread, arguments + 1);
    g_ptr_array_add(script->waiting, task);
    return task;
}

/* An edge is what a TTL input would take for one: Z reads high, and X changes nothing. */
static void net_changed(void *context, net_id net, level value)
{
    (void)net;
    struct task *task = context;
    level before = task->valid;
    task->valid = value == LEVEL_X ? before : level_read(value);
    level wanted = task->awaited == AWAIT_RISING ? LEVEL_1 : LEVEL_0;
    if (task->awaited == AWAIT_CHANGE || (task->valid == wanted && before != wanted)) {
        task->happened = true;
        engine_stop(task->script->engine);
    }
}

static int suspend(lua_State *lua, enum awaited awaited, const struct nets *nets, picos deadline,
                   lua_KFunction then)
{
    struct script *script = api_script(lua);
    struct task *task = script->running;
    struct engine *engine = script->engine;
    if (!task || task->thread != lua || !lua_isyieldable(lua))
        return luaL_error(lua, "cannot wait here, inside a coroutine or a callback; use sim.spawn");
    task->awaited = awaited;
    task->happened = false;
    task->deadline = deadline;
    task->nets.width = nets ? nets->width : 0;
    for (unsigned bit = 0; bit < task->nets.width; bit++) {
        task->nets.nets[bit] = nets->nets[bit];
        task->valid = level_read(engine->ops->net_level(engine, nets->nets[bit]));
        engine_watch(engine, nets->nets[bit], (struct watcher){net_changed, task});
    }
    g_ptr_array_add(script->waiting, task);
    script->running = NULL;
    return lua_yieldk(lua, 0, 0, then);
}

int script_wait(lua_State *lua, enum awaited awaited, const struct nets *nets, picos timeout)
{
    picos now = engine_now(api_script(lua)->engine);
    return suspend(lua, awaited, nets, timeout == NEVER ? NEVER : now + timeout, NULL);
}

int script_wait_for_count(lua_State *lua, const uint64_t *counter, picos deadline,
                          lua_KFunction then)
{
    struct task *task = api_script(lua)->running;
    if (task) {
        task->counter = counter;
        task->count = *counter;
    }
    return suspend(lua, AWAIT_COUNT, NULL, deadline, then);
}

void script_settle(struct script *script)
{
    if (script->unsettled)
        script->engine->ops->run(script->engine, engine_now(script->engine));
    script->unsettled = false;
}

static void stop_watching(struct task *task)
{
    for (unsigned bit = 0; bit < task->nets.width; bit++)
        engine_unwatch(task->script->engine, task->nets.nets[bit],
                       (struct watcher){net_changed, task});
    task->nets.width = 0;
}

static bool is_interrupted(const struct script *script)
{
    return script->interrupt && *script->interrupt;
}

/* What the call that waited returns. */
static int push_outcome(struct task *task)
{
    if (!task->started)
        return task->arguments;
    if (task->awaited == AWAIT_TIME || task->awaited == AWAIT_TASK || task->awaited == AWAIT_COUNT)
        return 0;
    lua_pushboolean(task->thread, task->happened);
    if (!task->happened)
        lua_pushliteral(task->thread, "timed out while waiting for an edge");
    return task->happened ? 1 : 2;
}

static void end_task(struct script *script, struct task *task)
{
    task->ended = true;
    if (task == script->foreground) {
        script->foreground = NULL;
        script->pauses = true;
    }
    if (task == script->main)
        script->state = SCRIPT_ENDED;
    else
        luaL_unref(script->lua, LUA_REGISTRYINDEX, task->reference);
}

void script_cancel(struct script *script, struct task *task)
{
    g_ptr_array_remove(script->waiting, task);
    stop_watching(task);
    end_task(script, task);
}

static void fail(struct script *script, struct task *task)
{
    if (!script->forgiving) {
        script->state = SCRIPT_FAILED;
        return;
    }
    script->pauses = script->any_failed = true;
    script->main_failed |= task == script->main;
    script_cancel(script, task);
}

/* It goes on where it was, if the run does. */
static void set_aside(struct script *script, struct task *task)
{
    task->awaited = AWAIT_TIME;
    task->deadline = 0;
    g_ptr_array_add(script->waiting, task);
}

static void resume(struct script *script, struct task *task)
{
    int results = 0;
    int arguments = push_outcome(task);
    stop_watching(task);
    task->started = true;
    script->running = task;
    int status = lua_resume(task->thread, script->lua, arguments, &results);
    bool waits = script->running == NULL;
    script->running = NULL;
    if (script->state > SCRIPT_ENDED || (status == LUA_YIELD && waits))
        return;
    if (status == LUA_OK) {
        end_task(script, task);
        return;
    }
    if (is_interrupted(script)) {
        task->was_broken_into = true;
        if (status == LUA_YIELD)
            set_aside(script, task);
        return;
    }
    if (status == LUA_YIELD)
        lua_pushliteral(task->thread, "a task cannot yield; use sim.wait");
    script_error_tell(script, task->thread);
    fail(script, task);
}

static bool is_ready(const struct task *task, picos now)
{
    return task->happened || task->deadline <= now ||
           (task->awaited == AWAIT_TASK && task->joined->ended) ||
           (task->awaited == AWAIT_COUNT && *task->counter != task->count);
}

static struct task *take_ready(struct script *script)
{
    for (guint index = 0; index < script->waiting->len; index++)
        if (is_ready(script->waiting->pdata[index], engine_now(script->engine)))
            return g_ptr_array_remove_index(script->waiting, index);
    return NULL;
}

enum script_state script_step(struct script *script)
{
    for (unsigned count = 0; script->state <= SCRIPT_ENDED && !is_interrupted(script); count++) {
        struct task *task = take_ready(script);
        if (!task && !script->unsettled)
            break;
        if (!task) {
            script_settle(script);
        } else if (count < MAX_RESUMPTIONS_AT_ONE_TIME) {
            resume(script, task);
        } else {
            problems_error(script->problems, script_error_place(script, task->thread),
                           "the script keeps waking without letting any time pass");
            fail(script, task);
        }
    }
    script_settle(script);
    bool pauses = script->pauses && script->state <= SCRIPT_ENDED;
    script->pauses = false;
    if (pauses)
        return SCRIPT_PAUSED;
    return script->foreground && script->state == SCRIPT_ENDED ? SCRIPT_WAITING : script->state;
}

picos script_next_time(const struct script *script)
{
    picos next = NEVER;
    for (guint index = 0; index < script->waiting->len; index++)
        next = MIN(next, ((const struct task *)script->waiting->pdata[index])->deadline);
    return next;
}

json_t *script_results(const struct script *script)
{
    return script->results;
}

struct place script_place(const struct script *script)
{
    if (script->foreground)
        return (struct place){"console", 0, 0};
    return script_error_place(script, script->main->thread);
}

/* A yield gets past pcall, which an error would not. */
static void look_for_interrupt(lua_State *lua, lua_Debug *where)
{
    (void)where;
    if (!is_interrupted(api_script(lua)))
        return;
    if (lua_isyieldable(lua))
        lua_yield(lua, 0);
    else
        luaL_error(lua, "interrupted");
}

/* `require` looks beside the script, then beside the board. */
static void open_libraries(const struct script *script, bool trusted)
{
    char *beside_script = g_path_get_dirname(script->path);
    char *beside_board = g_path_get_dirname(script->engine->design->path);
    libraries_open(script->lua, (const char *const[]){beside_script, beside_board, NULL}, trusted);
    g_free(beside_script);
    g_free(beside_board);
}

struct script *script_open(struct engine *engine, struct drives *drives, struct tapes *tapes,
                           const char *path, bool trusted, const volatile sig_atomic_t *interrupt,
                           struct problems *problems)
{
    struct pool *pool = engine->pool;
    const char *text =
        path ? file_read_source(pool, path, (struct place){path, 0, 0}, problems) : "";
    path = path ? path : "console";
    if (!text)
        return NULL;
    struct script *script = POOL_NEW(pool, struct script, 1);
    *script = (struct script){.engine = engine,
                              .drives = drives,
                              .tapes = tapes,
                              .problems = problems,
                              .interrupt = interrupt,
                              .path = pool_strdup(pool, path),
                              .lua = luaL_newstate(),
                              .results = json_object(),
                              .waiting = pool_list(pool)};
    lua_State *lua = script->lua;
    *(struct script **)lua_getextraspace(lua) = script;
    open_libraries(script, trusted);
    api_open_sim(lua);
    api_open_net(lua);
    api_open_part(lua);
    api_open_diagram(lua);
    api_open_drive(lua);
    api_open_screen(lua);
    api_open_tape(lua);
    api_open_terminal(lua);
    lua_setglobal(lua, "sim");
    lua_sethook(lua, look_for_interrupt, LUA_MASKCOUNT, INSTRUCTIONS_BETWEEN_LOOKS);

    if (libraries_load_source(lua, text, path, "t") != LUA_OK) {
        script_error_tell(script, lua);
        script_close(script);
        return NULL;
    }
    script->main = script_spawn(lua, 0);
    return script;
}

void script_close(struct script *script)
{
    for (guint index = 0; index < script->waiting->len; index++)
        stop_watching(script->waiting->pdata[index]);
    lua_close(script->lua);
    json_decref(script->results);
}
