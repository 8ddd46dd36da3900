#include "compile/compiled.h"

#include "compile/host.h"
#include "kernel/queue.h"

static void post_far(struct wheel *wheel, struct event *event)
{
    struct compiled *self = ((struct core *)wheel)->host.context;
    queue_push(self->far_events, event->when, wheel_link(wheel, event));
    wheel->horizon = MIN(wheel->horizon, event->when);
}

picos host_next_time(const struct compiled *self)
{
    struct wheel *wheel = &self->core->wheel;
    return MIN(wheel_event(wheel, wheel->slots[wheel_first_slot(wheel)])->when,
               queue_next(self->far_events));
}

static bool pass_horizon(struct core *core, picos until)
{
    struct compiled *self = core->host.context;
    struct wheel *wheel = &core->wheel;
    cones_tend(self, until);
    picos next = host_next_time(self);
    wheel->now = MIN(next, until);
    if (next > until)
        return false;
    while (queue_next(self->far_events) - wheel->now < WHEEL_REACH) {
        picos when = queue_next(self->far_events);
        struct event *event = wheel_event(wheel, queue_pop(self->far_events));
        if (event->when == when && event->next == OFF_THE_WHEEL)
            wheel_post(wheel, event, when);
    }
    wheel->horizon =
        MIN(queue_next(self->far_events), MIN(MAX(cones_next_look(self), next), until) + 1);
    return true;
}

static void update_hooked(struct compiled *self, size_t index)
{
    const struct hooks *hooks = &self->hooks[index];
    self->words[index].hooked = hooks->watched | hooks->forced | hooks->overridden |
                                hooks->clashing | hooks->drive.low | hooks->drive.high;
}

struct gate *host_take_idle_edge(const struct compiled *self, uint32_t word)
{
    const struct plan_word *planned = plan_word(self->plan, word);
    if (!planned->idle_edges)
        return NULL;
    struct gate *gate =
        host_gate(self, plan_driver(self->plan, g_array_index(planned->drivers, uint32_t, 0)));
    struct edges *timed = array_at(self, self->code->timed_nets);
    if (gate->event.kind == EVENT_IDLE && gate->event.when <= self->core->wheel.now)
        gate_take_idle_edge(self->core, gate, &timed[self->plan->timed[planned->nets[0]]]);
    return gate->event.kind == EVENT_IDLE ? gate : NULL;
}

static void queue_gate(const struct compiled *self, struct gate *gate)
{
    gate->event.kind = EVENT_GATE;
    gate->event.fire = gate->fires.by_edge[gate->heading_for.low != 0];
    if (gate->event.when != NEVER)
        wheel_post(&self->core->wheel, &gate->event, gate->event.when);
}

/* Ends what the passes unread, cones or halves began. To the engine's users nothing changes, so
 * `self` counts as const.
 */
static void look_at(const struct compiled *self, net_id net)
{
    if (net_is_rail(net))
        return;
    cones_look_at((struct compiled *)self, self->plan->slots[net].word);
    struct gate *idle = host_take_idle_edge(self, self->plan->slots[net].word);
    if (idle)
        queue_gate(self, idle);
    struct event *event = self->unread[self->plan->slots[net].word];
    if (!event)
        return;
    self->unread[self->plan->slots[net].word] = NULL;
    struct wheel *wheel = &self->core->wheel;
    struct gate *gate = (struct gate *)event;
    struct chip_source *source = (struct chip_source *)event;
    if (event->kind == EVENT_UNREAD) {
        gate_catch_up(gate, wheel->now);
        queue_gate(self, gate);
    } else {
        source->unread = false;
        port_catch_up(source->port, wheel->now);
        if (source->port->count)
            port_post_first(self->core, source);
    }
    self->code->resolvers[event->word]((struct board *)self->core);
    self->words[event->word].changed = self->words[event->word].flipped = 0;
}

/* It reads the driver directly, as a bus may change hands millions of times a second. No pass
 * hides the drivers of a net that can clash, or that has an override. */
static level driver_level(const struct compiled *self, struct pin_ref pin, unsigned bit)
{
    return engine_overridden(&self->engine, pin,
                             self->driven[pin.part]
                                 ? levels_at(*self->driven[pin.part][pin.pin], bit)
                                 : engine_model_drives(&self->engine, pin));
}

static struct sum sum_again(const struct compiled *self, const struct plan_word *word,
                            struct sum sum, uint32_t bits)
{
    sum = (struct sum){only(~bits, sum.all), only(~bits, sum.only)};
    for (; bits; bits &= bits - 1) {
        unsigned bit = (unsigned)__builtin_ctz(bits);
        const struct net *net = design_net(self->engine.design, word->nets[bit]);
        for (unsigned index = 0; index < net->driver_count; index++) {
            struct levels driven = {0, 0};
            levels_put(&driven, bit, driver_level(self, net->drivers[index], bit));
            sum = add(sum, driven);
        }
    }
    return sum;
}

static void begin_clash(struct compiled *self, const struct plan_word *word, unsigned bit)
{
    const struct net *net = design_net(self->engine.design, word->nets[bit]);
    struct pin_ref drivers[LEVEL_X + 1] = {THE_SCRIPT, THE_SCRIPT, THE_SCRIPT, THE_SCRIPT};
    for (unsigned index = net->driver_count; index-- > 0;)
        drivers[driver_level(self, net->drivers[index], bit)] = net->drivers[index];
    engine_begin_clash(&self->engine, word->nets[bit], drivers[LEVEL_0], drivers[LEVEL_1]);
}

static bool resolve_hooked(struct core *core, struct word *word, struct sum sum)
{
    struct compiled *self = core->host.context;
    size_t index = (size_t)(word - self->words);
    const struct plan_word *planned = plan_word(self->plan, index);
    struct hooks *hooks = &self->hooks[index];
    if (RARELY(hooks->overridden))
        sum = sum_again(self, planned, sum, hooks->overridden);
    sum = add(sum, hooks->drive);
    struct levels value = pick(hooks->forced, hooks->force, pull(sum.all, planned->pulls));

    uint32_t clashing = sum.only.low & sum.only.high & ~hooks->forced;
    for (uint32_t rest = clashing ^ hooks->clashing; rest; rest &= rest - 1) {
        int bit = __builtin_ctz(rest);
        if (clashing >> bit & 1)
            begin_clash(self, planned, (unsigned)bit);
        else
            engine_end_clash(&self->engine, planned->nets[bit]);
    }
    hooks->clashing = clashing;
    update_hooked(self, index);

    uint32_t seen = differing(value, word_levels(word)) & hooks->watched;
    bool changed = word_set(word, value, plan_all_bits(planned) & ~(value.low | value.high));
    for (; seen; seen &= seen - 1) {
        unsigned bit = (unsigned)__builtin_ctz(seen);
        engine_net_changed(&self->engine, planned->nets[bit], levels_at(value, bit));
    }
    return changed;
}

static struct levels latch_unknown(struct core *core, uint32_t part, struct levels bits,
                                   uint32_t unknown)
{
    trains_violated(core->host.context, part);
    for (; unknown; unknown &= unknown - 1) {
        unsigned bit = (unsigned)__builtin_ctz(unknown);
        levels_put(&bits, bit, engine_latch_unknown(core->host.context, part, bit));
    }
    return bits;
}

void host_run_events(struct compiled *self, picos until)
{
    if (self->profiler)
        profiler_run(self->profiler, until);
    else
        self->code->run(self->core, until);
}

static void run(struct engine *engine, picos until)
{
    struct compiled *self = (struct compiled *)engine;
    self->core->stop = false;
    if (self->skipper)
        skipper_run(self->skipper, until);
    trains_run(self, until);
    if (!self->core->stop)
        host_run_events(self, until);
}

static picos next_event(const struct engine *engine)
{
    const struct compiled *self = (const struct compiled *)engine;
    picos next = MIN(trains_next_cycle(self), host_next_time(self));
    return next == NEVER && cones_may_be_moving(self) ? engine_now(engine) + 1 : next;
}

static level net_level(const struct engine *engine, net_id net)
{
    const struct compiled *self = (const struct compiled *)engine;
    struct slot slot = self->plan->slots[net];
    if (net_is_rail(net))
        return design_net(engine->design, net)->pull;
    look_at(self, net);
    struct levels driven;
    if (trains_recall(self, slot.word, &driven))
        return levels_at(pull(driven, plan_word(self->plan, slot.word)->pulls), slot.bit);
    return levels_at(word_levels(&self->words[slot.word]), slot.bit);
}

static level pin_drives(const struct engine *engine, struct pin_ref pin)
{
    const struct compiled *self = (const struct compiled *)engine;
    const struct part *part = design_part(engine->design, pin.part);
    look_at(self, part->pins[pin.pin].net);
    struct slot slot = self->plan->slots[part->pins[pin.pin].net];
    struct levels driven;
    if (slot.word != NO_WORD && trains_recall(self, slot.word, &driven))
        return levels_at(driven, slot.bit);
    return driver_level(self, pin, slot.bit);
}

static void set_watched(struct engine *engine, net_id net, bool watched)
{
    struct compiled *self = (struct compiled *)engine;
    struct slot slot = self->plan->slots[net];
    if (net_is_rail(net))
        return;
    look_at(self, net);
    skipper_notice(self->skipper, false);
    if (watched)
        trains_watch(self, slot.word);
    self->hooks[slot.word].watched &= ~(1U << slot.bit);
    self->hooks[slot.word].watched |= (uint32_t)watched << slot.bit;
    update_hooked(self, slot.word);
}

static void script_changed(struct engine *engine, net_id net)
{
    struct compiled *self = (struct compiled *)engine;
    struct slot slot = self->plan->slots[net];
    struct hooks *hooks = &self->hooks[slot.word];
    struct scripted scripted = engine->scripted[net];
    look_at(self, net);
    skipper_notice(self->skipper, true);
    trains_script_changed(self, slot);
    cones_script_changed(self, slot.word);
    levels_put(&hooks->drive, slot.bit, scripted.drive);
    levels_put(&hooks->force, slot.bit, scripted.force);
    hooks->forced = (hooks->forced & ~(1U << slot.bit)) | (uint32_t)scripted.forced << slot.bit;
    hooks->overridden |= (uint32_t)engine->overridden[net] << slot.bit;
    update_hooked(self, slot.word);
    core_touch(self->core, &self->words[slot.word]);
}

static void contents_changed(struct engine *engine, uint32_t part)
{
    struct compiled *self = (struct compiled *)engine;
    struct bank *bank = engine->lanes[part].bank;
    skipper_notice(self->skipper, true);
    trains_contents_changed(self, part);
    self->core->instant++;
    for (guint index = 0; bank && index < engine->banks->len; index++) {
        if (engine->banks->pdata[index] == bank) {
            bank->pins->woken |= WOKEN_BY_START;
            chip_run(self->core, &self->chips[index]);
        }
    }
    for (guint index = 0; index < self->plan->blocks->len; index++)
        if (plan_block(self->plan, index)->part == part)
            self->code->blocks[index]((struct board *)self->core);
}

struct engine *compiled_new(const struct plan *plan, const struct compiled_board *code,
                            bool profiled)
{
    static const struct engine_ops ops = {"compiled",      run,
                                          next_event,      net_level,
                                          pin_drives,      set_watched,
                                          script_changed,  contents_changed,
                                          host_net_timing, host_bit_timing};
    struct pool *pool = plan->pool;
    struct compiled *self = POOL_NEW(pool, struct compiled, 1);
    struct core *core =
        pool_keep(pool, g_aligned_alloc0(1, code->size, CACHE_LINE), g_aligned_free);
    engine_init(&self->engine, &ops, plan->design, pool);
    self->engine.now = &core->wheel.now;
    self->engine.stop = &core->stop;
    self->plan = plan;
    self->code = code;
    self->core = core;
    self->words = array_at(self, code->words);
    self->chips = array_at(self, code->chips);
    self->chip_sources = array_at(self, code->chip_sources);
    self->hooks = POOL_NEW(pool, struct hooks, plan->words->len);
    self->far_events = queue_new(pool);
    self->driven = POOL_NEW(pool, const struct levels **, plan->design->parts->len);
    self->unread = POOL_NEW(pool, struct event *, plan->words->len);
    self->suspects = POOL_NEW(pool, uint32_t, plan->design->parts->len);
    self->suspected = POOL_NEW(pool, bool, plan->design->parts->len);

    core->words = self->words;
    core->resolvers = code->resolvers;
    core->fan_outs = code->fan_outs;
    core->conflicts = plan->conflicts;
    core->conflict_row = plan->conflict_row;
    core->wheel.none.when = NEVER;
    core->wheel.post_far = post_far;
    core->touched = core->touched_end = POOL_NEW(pool, struct word *, plan->words->len + 1);
    core->rung = core->rung_end = POOL_NEW(pool, struct chip *, plan->banks->len);
    core->host = (struct core_host){self,
                                    pass_horizon,
                                    resolve_hooked,
                                    latch_unknown,
                                    host_suspect,
                                    host_check_suspects,
                                    trains_side_changed,
                                    trains_wake_dozers,
                                    cones_wake_midway,
                                    cones_rouse};
    host_start(self);
    self->skipper = skipper_new(self);
    self->profiler = profiled ? profiler_new(self) : NULL;
    return &self->engine;
}
