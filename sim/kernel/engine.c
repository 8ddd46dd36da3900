#include "kernel/engine.h"

#include <string.h>

struct clash {
    bool active;
    picos since;
    struct pin_ref low, high;
};

void engine_init(struct engine *engine, const struct engine_ops *ops, const struct design *design,
                 struct pool *pool)
{
    *engine = (struct engine){
        .ops = ops,
        .design = design,
        .pool = pool,
        .banks = pool_list(pool),
        .lanes = POOL_NEW(pool, struct lane, design->parts->len),
        .scripted = POOL_NEW(pool, struct scripted, design->nets->len),
        .overridden = POOL_NEW(pool, bool, design->nets->len),
        .watchers = POOL_NEW(pool, GArray *, design->nets->len),
        .clashes = POOL_NEW(pool, struct clash, design->nets->len),
        .voltages = POOL_NEW(pool, struct voltage *, design->nets->len),
        .reports = reports_new(pool),
    };
    for (net_id net = 0; net < design->nets->len; net++)
        if (design_net(design, net)->analog)
            engine->voltages[net] = POOL_NEW(pool, struct voltage, 1);
}

double engine_volts(const struct engine *engine, net_id net)
{
    picos now = engine_now(engine);
    return course_volts(voltage_course(engine->voltages[net], now), now);
}

void engine_watch(struct engine *engine, net_id net, struct watcher watcher)
{
    if (!engine->watchers[net])
        engine->watchers[net] = pool_array(engine->pool, sizeof(struct watcher));
    g_array_append_val(engine->watchers[net], watcher);
    engine->ops->set_watched(engine, net, true);
}

void engine_unwatch(struct engine *engine, net_id net, struct watcher watcher)
{
    GArray *watchers = engine->watchers[net];
    for (guint index = 0; index < watchers->len; index++) {
        const struct watcher *known = &g_array_index(watchers, struct watcher, index);
        if (known->changed == watcher.changed && known->context == watcher.context) {
            g_array_remove_index_fast(watchers, index);
            break;
        }
    }
    engine->ops->set_watched(engine, net, watchers->len > 0);
}

void engine_net_changed(const struct engine *engine, net_id net, level value)
{
    const GArray *watchers = engine->watchers[net];
    for (guint index = 0; index < watchers->len; index++) {
        const struct watcher *watcher = &g_array_index(watchers, struct watcher, index);
        watcher->changed(watcher->context, net, value);
    }
}

void engine_script(struct engine *engine, net_id net, struct scripted scripted)
{
    engine->scripted[net] = scripted;
    engine->ops->script_changed(engine, net);
}

void engine_override(struct engine *engine, struct pin_ref pin, level value)
{
    net_id net = design_part(engine->design, pin.part)->pins[pin.pin].net;
    engine->override.part = pin.part;
    engine->override.pins |= PIN_BIT(pin.pin);
    engine->override.levels[pin.pin] = value;
    engine->overridden[net] = true;
    engine->ops->script_changed(engine, net);
}

/* An engine may not yet have worked out what the old contents led to, and a look makes it. */
void engine_store(struct engine *engine, uint32_t index, size_t address, const uint8_t *bytes,
                  size_t length)
{
    const struct part *part = design_part(engine->design, index);
    for (pin_set rest = part->outputs; rest; rest &= rest - 1)
        engine->ops->net_level(engine, part->pins[__builtin_ctzll(rest)].net);
    memcpy(part->contents + address, bytes, length);
    engine->ops->contents_changed(engine, index);
}

static void report_for_model(struct pins *pins, unsigned lane, const char *kind, const char *text)
{
    const struct bank *bank = pins->host.context;
    const struct part *part = design_part(bank->engine->design, bank->parts[lane]);
    if (pins->now < bank->engine->design->checked_from && strcmp(kind, "unknown") == 0)
        return;
    reports_add(bank->engine->reports, pins->now, kind, "%s (%s) %s", part->reference,
                part->type_name, text);
}

static void power_down(gpointer object)
{
    const struct bank *bank = object;
    if (bank->pins->model->power_down)
        bank->pins->model->power_down(bank->state);
    pins_free(bank->pins);
}

static void add_stuck_pins(struct pins *pins, const struct part *part, unsigned lane)
{
    if (!(part->stuck_low | part->stuck_high))
        return;
    pins->stuck = pins->stuck ? pins->stuck : g_new0(struct levels, MAX_PORTS);
    for (unsigned port = 0; port < part->port_count; port++) {
        unsigned first = part->model->ports[port].flags & PORT_PER_LANE ? lane : 0;
        for (unsigned bit = 0; bit < part->ports[port].count; bit++) {
            pin_set pin = PIN_BIT(part->ports[port].pins[bit]);
            pins->stuck[port].low |= (uint32_t)((part->stuck_low & pin) != 0) << (first + bit);
            pins->stuck[port].high |= (uint32_t)((part->stuck_high & pin) != 0) << (first + bit);
        }
    }
}

struct bank *engine_add_bank(struct engine *engine, const uint32_t *parts, unsigned count,
                             void (*post)(struct pins *pins, unsigned port, picos when))
{
    const struct part *first = design_part(engine->design, parts[0]);
    struct pins *pins = pins_new(first->model);
    struct bank *bank = POOL_NEW(engine->pool, struct bank, 1);
    *bank = (struct bank){engine, pins, pool_alloc(engine->pool, 1, first->model->state_size), {0}};
    g_ptr_array_add(engine->banks, pool_keep(engine->pool, bank, power_down));

    pins->host = (struct pins_host){post, report_for_model, bank, NULL, NULL};
    pins->slowed_by = first->slowed_by;
    pins->timing = first->timings;
    pins->parameters = first->parameters;
    pins->contents = first->contents;
    pins->contents_size = first->contents_size;
    pins->board_seed = engine->design->seed;
    pins->lanes = count;
    for (unsigned lane = 0; lane < count; lane++) {
        bank->parts[lane] = parts[lane];
        pins->seeds[lane] = design_part(engine->design, parts[lane])->seed;
        engine->lanes[parts[lane]] = (struct lane){bank, lane};
        add_stuck_pins(pins, design_part(engine->design, parts[lane]), lane);
    }
    for (unsigned port = 0; port < first->port_count; port++) {
        bool per_lane = first->model->ports[port].flags & PORT_PER_LANE;
        unsigned width = per_lane ? count : first->ports[port].count;
        pins->ports[port].mask = (uint32_t)((UINT64_C(1) << width) - 1);
        if (first->model->ports[port].flags & PORT_ANALOG && width)
            pins->ports[port].voltage =
                engine->voltages[first->pins[first->ports[port].pins[0]].net];
    }
    return bank;
}

level engine_model_drives(const struct engine *engine, struct pin_ref pin)
{
    const struct part *part = design_part(engine->design, pin.part);
    struct lane lane = engine->lanes[pin.part];
    level driven = LEVEL_Z;
    for (unsigned port = 0; port < part->port_count; port++) {
        unsigned first = part->model->ports[port].flags & PORT_PER_LANE ? lane.index : 0;
        for (unsigned bit = 0; bit < part->ports[port].count; bit++)
            if (part->ports[port].pins[bit] == pin.pin)
                driven |= levels_at(lane.bank->pins->ports[port].driven, first + bit);
    }
    return driven;
}

static level draw_bit(struct engine *engine, uint32_t part, unsigned state, bool for_x)
{
    uint64_t draw = seeded(design_part(engine->design, part)->seed, (uint64_t)engine_now(engine));
    level value = draw >> state & 1 ? LEVEL_1 : LEVEL_0;
    if (engine->upsets.seeded)
        engine->upsets.seeded(engine->upsets.context, part, state, value, for_x);
    return value;
}

level engine_upset(struct engine *engine, uint32_t part, unsigned state)
{
    return draw_bit(engine, part, state, false);
}

level engine_latch_unknown(struct engine *engine, uint32_t part, unsigned state)
{
    const struct part *latch = design_part(engine->design, part);
    picos now = engine_now(engine);
    if (now >= engine->design->checked_from)
        reports_add(engine->reports, now, "unknown", "%s (%s) latched an unknown level",
                    latch->reference, latch->type_name);
    return draw_bit(engine, part, state, true);
}

static char *name_driver(const struct design *design, struct pin_ref pin)
{
    if (pin.part == THE_SCRIPT.part)
        return g_strdup("the script");
    return g_strdup_printf("%s.%u", design_part(design, pin.part)->reference, pin.pin + 1);
}

void engine_begin_clash(struct engine *engine, net_id net, struct pin_ref low, struct pin_ref high)
{
    engine->clashes[net] = (struct clash){true, engine_now(engine), low, high};
}

void engine_end_clash(struct engine *engine, net_id net)
{
    const struct net *shared = design_net(engine->design, net);
    struct clash *clash = &engine->clashes[net];
    clash->active = false;
    if (engine_now(engine) - clash->since <= HANDOVER_LIMIT) {
        engine->handovers++;
        return;
    }
    if (engine->reports->ignored)
        return;
    char *low = name_driver(engine->design, clash->low);
    char *high = name_driver(engine->design, clash->high);
    reports_add(engine->reports, clash->since, "contention",
                "contention on %s: %s drives it low while %s drives it high", shared->name, low,
                high);
    g_free(low);
    g_free(high);
}

void engine_finish(struct engine *engine)
{
    for (net_id net = 0; net < engine->design->nets->len; net++)
        if (engine->clashes[net].active)
            engine_end_clash(engine, net);
    reports_settle(engine->reports);
}
