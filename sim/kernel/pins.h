/* All that a chip model sees of the board: its own pins, the time, and its data-sheet figures.
 *
 * Pins come in ports: one pin, or a bus of up to 32 with its first pin in bit 0. A model sleeps
 * until an edge that it listens for, or its alarm. Generated C includes this file's text.
 */
#ifndef WIREWRAP_PINS_H
#define WIREWRAP_PINS_H

#include "base/signal.h"

#define MAX_PORTS 48
#define MAX_LANES 16

/* A model's wake() gets a set of these. */
#define WOKEN_BY(port) (UINT64_C(1) << (port))
#define WOKEN_BY_ALARM (UINT64_C(1) << 63)
/* The first instant of the run, or the contents were replaced. Every input is worth a look. */
#define WOKEN_BY_START (UINT64_C(1) << 62)

enum listen {
    LISTEN_NONE = 0,
    LISTEN_RISING = 1,
    LISTEN_FALLING = 2,
    LISTEN_EDGES = 3,
    LISTEN_ANY = 7, /* edges, and pins that become or cease to be X */
};

struct change {
    picos when;
    struct levels levels;
};

struct port {
    uint32_t mask;    /* a bit for each pin */
    uint32_t level;   /* the last valid level of each pin: Z reads 1, and X changes nothing */
    uint32_t unknown; /* the pins that are X now */
    uint32_t wake_rising, wake_falling, wake_unknown;
    struct levels driven; /* what the chip puts on the pins now */
    /* Changes on their way to the pins, in time order: a ring whose capacity is a power of two. */
    struct change *pending;
    uint32_t first, count, capacity;
    uint32_t sampled; /* the pins that the chip last latched */
    picos sampled_at;
    struct voltage *voltage; /* of an analog net */
};

struct pins {
    picos now;
    picos alarm;
    picos sampled_at;         /* the latest of any port's */
    uint64_t woken, heard;    /* since the last wake, and at it */
    picos slowed_by;          /* added to every drive, by a fault */
    struct levels *stuck;     /* by port, or NULL: what a fault makes of pins that are driven */
    const picos *timing;      /* by the model's timing names, at this run's corner */
    const double *parameters; /* by the model's parameter names; NAN if not given */
    uint8_t *contents;        /* of a part with a `memory` line, else NULL */
    size_t contents_size;
    uint64_t board_seed;
    /* Identical packages on the same control nets may run as the lanes of one model. */
    unsigned lanes;
    uint64_t seeds[MAX_LANES];
    const struct chip_model *model;
    struct pins_host {
        /* Asks for port_apply() on `port` at `when`, or for the alarm if `port` is MAX_PORTS. */
        void (*post)(struct pins *pins, unsigned port, picos when);
        void (*report)(struct pins *pins, unsigned lane, const char *kind, const char *text);
        void *context;
        void *queue, *events; /* for the engine to keep at hand */
    } host;
    struct port ports[MAX_PORTS];
};

/* ---- For models ---- */

/* For clocks, strobes and other controls. */
static inline uint32_t pin_level(const struct pins *pins, unsigned port)
{
    return pins->ports[port].level;
}

uint32_t pin_sample_unknown(struct pins *pins, unsigned port, uint32_t used);

/* For data that the chip latches, to which its setup and hold limits then apply. An X among the
 * `used` pins is reported and gets a seeded value. */
static inline uint32_t pin_sample(struct pins *pins, unsigned port, uint32_t used)
{
    struct port *sampled = &pins->ports[port];
    sampled->sampled = used;
    sampled->sampled_at = pins->now;
    pins->sampled_at = pins->sampled_at > pins->now ? pins->sampled_at : pins->now;
    return (sampled->unknown & used) ? pin_sample_unknown(pins, port, used) : sampled->level & used;
}

/* The same, where those limits count from an edge that comes after this delay. */
static inline uint32_t pin_sample_ahead(struct pins *pins, unsigned port, uint32_t used,
                                        picos delay)
{
    uint32_t value = pin_sample(pins, port, used);
    picos edge = pins->ports[port].sampled_at += delay + pins->slowed_by;
    pins->sampled_at = pins->sampled_at > edge ? pins->sampled_at : edge;
    return value;
}

static inline void pin_listen(struct pins *pins, unsigned port, enum listen edges)
{
    struct port *heard = &pins->ports[port];
    heard->wake_rising = (edges & LISTEN_RISING) ? heard->mask : 0;
    heard->wake_falling = (edges & LISTEN_FALLING) ? heard->mask : 0;
    heard->wake_unknown = edges == LISTEN_ANY ? heard->mask : 0;
}

void pin_change_levels(struct pins *pins, unsigned port, struct levels levels, picos delay);

/* Transport delay of at least 1 ps: changes due earlier still happen, the others are dropped. */
static inline void pin_drive_levels(struct pins *pins, unsigned port, struct levels levels,
                                    picos delay)
{
    const struct port *output = &pins->ports[port];
    if (output->count ||
        ((levels.low ^ output->driven.low) | (levels.high ^ output->driven.high)) & output->mask)
        pin_change_levels(pins, port, levels, delay);
}

static inline void pin_drive(struct pins *pins, unsigned port, uint32_t value, picos delay)
{
    pin_drive_levels(pins, port, (struct levels){~value, value}, delay);
}

static inline void pin_float(struct pins *pins, unsigned port, picos delay)
{
    pin_drive_levels(pins, port, (struct levels){0, 0}, delay);
}

static inline void pin_drive_unknown(struct pins *pins, unsigned port, picos delay)
{
    pin_drive_levels(pins, port, (struct levels){UINT32_MAX, UINT32_MAX}, delay);
}

/* The level that an output has from the start; others start floating. Only for power_up(). */
static inline void pin_preset(struct pins *pins, unsigned port, uint32_t value)
{
    struct port *output = &pins->ports[port];
    output->driven = (struct levels){~value & output->mask, value & output->mask};
}

/* A chip has one alarm. `when` is later than now, or NEVER, and replaces the time set before. */
void pins_set_alarm(struct pins *pins, picos when);

/* A violation. The same kind and text from one package is counted, and told once. */
static inline void pins_report(struct pins *pins, unsigned lane, const char *kind, const char *text)
{
    pins->host.report(pins, lane, kind, text);
}

/* ---- For engines ---- */

/* Shows the `which` pins of a port their nets: the last valid levels, and which are X. */
static inline void port_sense(struct pins *pins, unsigned index, uint32_t which, uint32_t valid,
                              uint32_t unknown)
{
    struct port *port = &pins->ports[index];
    uint32_t flipped = (port->level ^ valid) & which;
    uint32_t blurred = (port->unknown ^ unknown) & which;
    port->level ^= flipped;
    port->unknown ^= blurred;
    uint32_t heard = (flipped & ((valid & port->wake_rising) | (~valid & port->wake_falling))) |
                     (blurred & port->wake_unknown);
    pins->woken |= (uint64_t)(heard != 0) << index;
}

/* False if the change that was posted for `now` has been dropped since. */
static inline bool port_apply(struct port *port, picos now)
{
    if (port->count == 0 || port->pending[port->first].when != now)
        return false;
    port->driven = port->pending[port->first].levels;
    port->first = (port->first + 1) & (port->capacity - 1);
    port->count--;
    return true;
}

/* False if the alarm that was posted for `now` has been moved since. */
static inline bool pins_ring_alarm(struct pins *pins, picos now)
{
    if (pins->alarm != now)
        return false;
    pins->alarm = NEVER;
    pins->woken |= WOKEN_BY_ALARM;
    return true;
}

#endif
