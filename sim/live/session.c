#include "live/session.h"

#include "base/data.h"
#include "base/file.h"
#include "board.h"
#include "plugs/plugs.h"
#include "script/api.h"
#include "script/libraries.h"
#include "world/floppy_drive.h"

#include <string.h>

#define MODULE "netlists/common/live.lua"
#define MODULE_KEY "wirewrap live"
#define ENTER "enter"

struct deed {
    picos time;
    const char *verb, *text; /* no verb gives the command up */
};

struct session {
    struct wirewrap *board;
    struct session_options options;
    GArray *deeds;
    unsigned questions;     /* calls of why() so far */
    unsigned last_question; /* in a repeat, the call that ends it; else 0 */
    bool has_panel, is_repeatable;
};

static struct session *session_of(lua_State *lua)
{
    return lua_touserdata(lua, lua_upvalueindex(1));
}

/* ---- Repeating a run ---- */

static struct session *open_session(struct wirewrap *board, const struct session_options *options,
                                    unsigned last_question);

static enum wirewrap_status run_to(struct wirewrap *board, picos time)
{
    enum wirewrap_status status = WIREWRAP_OK;
    do
        status = wirewrap_run(board, time - engine_now(board->engine));
    while (status == WIREWRAP_OK && engine_now(board->engine) < time &&
           board->script->state <= SCRIPT_ENDED);
    return status;
}

static enum wirewrap_status retrace(void *context, struct wirewrap *board, int64_t end)
{
    const struct session *original = context;
    struct session *repeat = open_session(board, &original->options, original->questions);
    struct session_panel panel;
    if (!repeat || (original->has_panel && !session_read_panel(repeat, &panel)))
        return WIREWRAP_BAD_INPUT;
    for (guint index = 0; index < original->deeds->len; index++) {
        const struct deed *deed = &g_array_index(original->deeds, struct deed, index);
        if (deed->time > end)
            break;
        enum wirewrap_status status = run_to(board, deed->time);
        if (status != WIREWRAP_OK)
            return status;
        if (!deed->verb)
            session_cancel(repeat);
        else if (strcmp(deed->verb, ENTER) == 0)
            session_enter(repeat, deed->text);
        else
            session_do(repeat, deed->verb, deed->text);
    }
    return run_to(board, end);
}

/* Returns what is wrong, or NULL. */
static const char *ask(struct session *session, const struct wirewrap_explain_options *question)
{
    struct wirewrap_options options = session->board->options;
    if (session->board->lines || options.write_disks || !session->is_repeatable)
        return "this run cannot be repeated, as why() needs: it has --serial or --write-disk, or "
               "Ctrl-C broke into a loop of Lua's";
    struct wirewrap *board = board_open_quietly(options);
    struct wirewrap_inquiry *inquiry = board ? wirewrap_explain_begin(board, question) : NULL;
    if (inquiry) {
        board->retrace = (struct retrace){retrace, session};
        session->options.explain(board, inquiry, question->at_ps);
    }
    if (board)
        wirewrap_close(board);
    return inquiry ? NULL : "the board could not be read a second time";
}

/* A repeat ends at the call that it was made for, as what the command does next came later. */
static int live_why(lua_State *lua)
{
    struct session *session = session_of(lua);
    struct script *script = api_script(lua);
    struct wirewrap_explain_options question = {.net = luaL_checkstring(lua, 1),
                                                .at_ps = engine_now(script->engine),
                                                .depth = (size_t)luaL_checkinteger(lua, 2)};
    script_settle(script);
    if (++session->questions == session->last_question) {
        script->state = SCRIPT_STOPPED;
        return lua_yield(lua, 0);
    }
    const char *wrong = session->last_question ? NULL : ask(session, &question);
    return wrong ? luaL_error(lua, "%s", wrong) : 0;
}

/* ---- The module ---- */

static int live_join_script(lua_State *lua)
{
    struct script *script = api_script(lua);
    if (script->running)
        script->running->joined = script->main;
    return script_wait(lua, script->main->ended ? AWAIT_TIME : AWAIT_TASK, NULL, NEVER);
}

static int live_drive(lua_State *lua)
{
    const struct design *design = api_script(lua)->engine->design;
    const char *name = luaL_checkstring(lua, 1);
    uint32_t part = 0;
    struct pool *pool = pool_new();
    api_raise_if(lua, plugs_require(pool, design, &floppy_drive_model, "drive", name, &part), pool);
    lua_pushstring(lua, design_part(design, part)->reference);
    return 1;
}

static int live_tell(lua_State *lua)
{
    g_ptr_array_add(api_script(lua)->problems->messages, g_strdup(luaL_checkstring(lua, 1)));
    return 0;
}

static bool call_protected(struct session *session, int arguments, int results)
{
    struct script *script = session->board->script;
    if (lua_pcall(script->lua, arguments, results, 0) == LUA_OK)
        return true;
    problems_add_error(script->problems, (struct place){session->board->design->path, 0, 0}, "%s",
                       luaL_tolstring(script->lua, -1, NULL));
    lua_pop(script->lua, 2);
    return false;
}

static bool load_module(struct session *session)
{
    static const luaL_Reg functions[] = {{"why", live_why},
                                         {"join_script", live_join_script},
                                         {"drive", live_drive},
                                         {"tell", live_tell},
                                         {NULL, NULL}};
    const struct wirewrap *board = session->board;
    lua_State *lua = board->script->lua;
    const char *path = data_find(board->pool, board->design->data_folders, MODULE);
    const char *text = file_read_source(board->pool, path ? path : MODULE,
                                        (struct place){MODULE, 0, 0}, board->problems);
    if (!text)
        return false;
    if (libraries_load_source(lua, text, path, "t") != LUA_OK) {
        script_error_tell(board->script, lua);
        return false;
    }
    lua_newtable(lua);
    lua_pushlightuserdata(lua, session);
    luaL_setfuncs(lua, functions, 1);
    if (!call_protected(session, 1, 1))
        return false;
    lua_setfield(lua, LUA_REGISTRYINDEX, MODULE_KEY);
    return true;
}

static struct session *open_session(struct wirewrap *board, const struct session_options *options,
                                    unsigned last_question)
{
    struct session *session = POOL_NEW(board->pool, struct session, 1);
    *session = (struct session){.board = board,
                                .options = *options,
                                .deeds = pool_array(board->pool, sizeof(struct deed)),
                                .last_question = last_question,
                                .is_repeatable = true};
    if (board_status(board, board_open_script(board, options->script) && load_module(session)))
        return NULL;
    board->script->forgiving = options->forgiving;
    return session;
}

struct session *session_open(struct wirewrap *board, const struct session_options *options)
{
    return open_session(board, options, 0);
}

static lua_State *push_verb(const struct session *session, const char *verb)
{
    lua_State *lua = session->board->script->lua;
    lua_getfield(lua, LUA_REGISTRYINDEX, MODULE_KEY);
    lua_getfield(lua, -1, verb);
    lua_remove(lua, -2);
    return lua;
}

bool session_read_panel(struct session *session, struct session_panel *panel)
{
    struct pool *pool = session->board->pool;
    lua_State *lua = push_verb(session, "read_panel");
    lua_pushstring(lua, data_find_beside(pool, session->board->design->path, "panel.lua"));
    session->has_panel = call_protected(session, 1, 2);
    if (session->has_panel) {
        *panel = (struct session_panel){pool_strdup(pool, lua_tostring(lua, -2)),
                                        pool_strdup(pool, lua_tostring(lua, -1))};
        lua_pop(lua, 2);
    }
    return board_status(session->board, session->has_panel) == WIREWRAP_OK;
}

/* ---- Deeds ---- */

static void note(struct session *session, const char *verb, const char *text)
{
    struct pool *pool = session->board->pool;
    struct deed deed = {engine_now(session->board->engine), pool_strdup(pool, verb),
                        pool_strdup(pool, text)};
    g_array_append_val(session->deeds, deed);
}

static struct task *start(struct session *session, const char *verb, const char *text)
{
    note(session, verb, text);
    lua_State *lua = push_verb(session, verb);
    lua_pushstring(lua, text);
    struct task *task = script_spawn(lua, 1);
    lua_pop(lua, 1);
    return task;
}

void session_do(struct session *session, const char *verb, const char *text)
{
    start(session, verb, text);
}

bool session_needs_more(const struct session *session, const char *text)
{
    lua_State *lua = push_verb(session, "needs_more");
    lua_pushstring(lua, text);
    bool needs_more = lua_pcall(lua, 1, 1, 0) == LUA_OK && lua_toboolean(lua, -1);
    lua_pop(lua, 1);
    return needs_more;
}

void session_enter(struct session *session, const char *text)
{
    session->board->script->foreground = start(session, ENTER, text);
}

bool session_is_busy(const struct session *session)
{
    return session->board->script->foreground != NULL;
}

void session_cancel(struct session *session)
{
    struct script *script = session->board->script;
    /* An interrupt leaves ready tasks waiting, where a repeat would have run them. */
    if (script->foreground && !script->foreground->was_broken_into)
        wirewrap_run(session->board, 0);
    if (!script->foreground)
        return;
    session->is_repeatable &= !script->foreground->was_broken_into;
    note(session, NULL, NULL);
    script_cancel(script, script->foreground);
}

bool session_script_ended(const struct session *session)
{
    return session->options.script && session->board->script->state != SCRIPT_WAITING;
}

bool session_is_over(const struct session *session)
{
    return session->board->script->state > SCRIPT_ENDED;
}

bool session_script_failed(const struct session *session)
{
    const struct script *script = session->board->script;
    return script->state == SCRIPT_FAILED || script->main_failed;
}

bool session_take_failure(struct session *session)
{
    bool failed = session->board->script->any_failed;
    session->board->script->any_failed = false;
    return failed;
}
