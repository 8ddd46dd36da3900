#include "kernel/chip.h"

#include <glib.h>

struct pins *pins_new(const struct chip_model *model)
{
    struct pins *pins = g_new0(struct pins, 1);
    pins->model = model;
    pins->alarm = NEVER;
    pins->lanes = 1;
    return pins;
}

void pins_free(struct pins *pins)
{
    for (unsigned port = 0; port < MAX_PORTS; port++)
        g_free(pins->ports[port].pending);
    g_free(pins->stuck);
    g_free(pins);
}

static struct change *pending_at(const struct port *port, uint32_t position)
{
    return &port->pending[(port->first + position) & (port->capacity - 1)];
}

G_GNUC_NO_INLINE static void grow_pending(struct port *port)
{
    uint32_t capacity = port->capacity ? port->capacity * 2 : 4;
    struct change *pending = g_new(struct change, capacity);
    for (uint32_t position = 0; position < port->count; position++)
        pending[position] = *pending_at(port, position);
    g_free(port->pending);
    port->pending = pending;
    port->capacity = capacity;
    port->first = 0;
}

G_GNUC_NO_INLINE static void change_behind_others(struct pins *pins, unsigned port,
                                                  struct levels levels, picos when)
{
    struct port *output = &pins->ports[port];
    while (output->count && pending_at(output, output->count - 1)->when >= when)
        output->count--;
    struct levels before =
        output->count ? pending_at(output, output->count - 1)->levels : output->driven;
    if (before.low == levels.low && before.high == levels.high)
        return;
    if (output->count == output->capacity)
        grow_pending(output);
    *pending_at(output, output->count++) = (struct change){when, levels};
    pins->host.post(pins, port, when);
}

static struct levels stick(struct levels levels, struct levels stuck)
{
    uint32_t driven = levels.low | levels.high;
    return (struct levels){(levels.low & ~stuck.high) | (driven & stuck.low),
                           (levels.high & ~stuck.low) | (driven & stuck.high)};
}

void pin_change_levels(struct pins *pins, unsigned port, struct levels levels, picos delay)
{
    struct port *output = &pins->ports[port];
    picos when = pins->now + MAX(delay + pins->slowed_by, 1);
    levels = (struct levels){levels.low & output->mask, levels.high & output->mask};
    if (G_UNLIKELY(pins->stuck))
        levels = stick(levels, pins->stuck[port]);
    if (output->count || !output->capacity) {
        change_behind_others(pins, port, levels, when);
        return;
    }
    output->pending[output->first] = (struct change){when, levels};
    output->count = 1;
    pins->host.post(pins, port, when);
}

void pins_stick_presets(struct pins *pins)
{
    for (unsigned port = 0; pins->stuck && port < MAX_PORTS; port++)
        pins->ports[port].driven = stick(pins->ports[port].driven, pins->stuck[port]);
}

void pins_set_alarm(struct pins *pins, picos when)
{
    when = MAX(when, pins->now + 1);
    if (when == pins->alarm)
        return;
    pins->alarm = when;
    if (when != NEVER)
        pins->host.post(pins, MAX_PORTS, when);
}

/* The lanes of a bank must agree on a shared pin, so its value comes from the board's seed. */
uint32_t pin_sample_unknown(struct pins *pins, unsigned port, uint32_t used)
{
    const struct port_spec *spec = &pins->model->ports[port];
    uint32_t unknown = pins->ports[port].unknown & used;
    uint64_t salt = (uint64_t)pins->now * MAX_PORTS + port;
    bool per_lane = spec->flags & PORT_PER_LANE;
    uint32_t guess = per_lane ? 0 : (uint32_t)seeded(pins->board_seed, salt);
    char text[64];
    g_snprintf(text, sizeof text, "latched an unknown level on %s", spec->name);

    for (unsigned lane = 0; lane < pins->lanes; lane++) {
        if (per_lane)
            guess |= (uint32_t)(seeded(pins->seeds[lane], salt) & 1) << lane;
        if (!per_lane || unknown >> lane & 1)
            pins_report(pins, lane, "unknown", text);
    }
    return (pins->ports[port].level & used & ~unknown) | (guess & unknown);
}
