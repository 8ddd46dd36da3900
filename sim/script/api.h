/* Between the scheduler and the functions that Lua calls. */
#ifndef WIREWRAP_API_H
#define WIREWRAP_API_H

#include "script/script.h"

#include <lauxlib.h>
#include <lua.h>

#define MAX_BUS_WIDTH 63

struct nets {
    unsigned width;
    net_id nets[MAX_BUS_WIDTH];
};

enum awaited { AWAIT_TIME, AWAIT_RISING, AWAIT_FALLING, AWAIT_CHANGE, AWAIT_TASK, AWAIT_COUNT };

struct task {
    struct script *script;
    lua_State *thread;
    int reference; /* keeps the task, and so its thread, from the collector */
    int arguments; /* of its first resumption */
    bool started, ended;
    bool was_broken_into; /* by an interrupt, while it computed */

    enum awaited awaited;
    picos deadline;
    bool happened;
    struct nets nets; /* being watched, while it waits for an edge */
    level valid;
    const struct task *joined;
    const uint64_t *counter;
    uint64_t count; /* what the counter was when the wait began */
};

struct script {
    struct engine *engine;
    struct drives *drives;
    struct tapes *tapes;
    struct problems *problems;
    const volatile sig_atomic_t *interrupt;
    const char *path;
    lua_State *lua;
    GPtrArray *waiting; /* tasks, in the order in which they began to wait */
    struct task *main, *running;
    struct task *foreground; /* a console's command, until it ends */
    json_t *results;
    enum script_state state;
    bool unsettled; /* a net was driven, forced or released since the last instant */
    bool forgiving; /* a task's error pauses the run, and does not end it */
    bool pauses, any_failed, main_failed;
};

static inline struct script *api_script(lua_State *lua)
{
    return *(struct script **)lua_getextraspace(lua);
}

/* Takes the function and its arguments from the stack, and leaves the task's userdata there. */
struct task *script_spawn(lua_State *lua, int arguments);
/* Suspends the running task: `return script_wait(...)`. `nets` is NULL unless for an edge. */
int script_wait(lua_State *lua, enum awaited awaited, const struct nets *nets, picos timeout);
/* The same until a counter moves or the deadline comes, and goes on in `then`. Whatever moves the
 * counter must stop the engine. */
int script_wait_for_count(lua_State *lua, const uint64_t *counter, picos deadline,
                          lua_KFunction then);
/* Ends a task that waits. */
void script_cancel(struct script *script, struct task *task);
/* Lets the board see what the script has just done. */
void script_settle(struct script *script);

/* Adds an error with the place in the script, from the message on top of `thread`'s stack. */
void script_error_tell(struct script *script, lua_State *thread);
struct place script_error_place(const struct script *script, lua_State *thread);

picos api_check_time(lua_State *lua, int argument);
/* Raises `wrong`, which belongs to the pool, unless it is NULL. Frees the pool either way. */
void api_raise_if(lua_State *lua, const char *wrong, struct pool *pool);
/* Raises the first of them if there is an error, or else passes the warnings on. Frees them. */
void api_raise_problems(lua_State *lua, struct problems *problems);
/* Makes a metatable whose __index holds the methods. */
void api_define_class(lua_State *lua, const char *name, const luaL_Reg *methods);

#define TASK_CLASS "wirewrap task"

/* Each adds its functions to the table on top of the stack; the first makes that table. */
void api_open_sim(lua_State *lua);
void api_open_net(lua_State *lua);
void api_open_part(lua_State *lua);
void api_open_diagram(lua_State *lua);
void api_open_drive(lua_State *lua);
void api_open_screen(lua_State *lua);
void api_open_tape(lua_State *lua);
void api_open_terminal(lua_State *lua);

void api_add_part_methods(lua_State *lua, const luaL_Reg *methods);
/* Whether the part in the first argument has that model. */
bool api_is_plug(lua_State *lua, const struct chip_model *model);
/* The part in the first argument, which must have that model. Lets the board settle. */
uint32_t api_check_plug(lua_State *lua, const struct chip_model *model, const char *kind);

/* Does nothing to any other part. */
void api_plug_terminal_in(lua_State *lua, uint32_t part);

/* Of the recorder in the first argument. A NULL path ejects. */
int api_change_tape(lua_State *lua, const char *path, enum tape_use use);

int api_net_meter(lua_State *lua);
const struct nets *api_check_nets(lua_State *lua, bool single);

#endif
