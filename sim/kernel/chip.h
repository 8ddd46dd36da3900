/* How a C model of one chip describes itself. Its pin numbers and figures are in the library. */
#ifndef WIREWRAP_CHIP_H
#define WIREWRAP_CHIP_H

#include "base/quantity.h"
#include "kernel/pins.h"

enum port_flag {
    PORT_INPUT = 1,
    PORT_TOTEM_POLE = 2,
    PORT_RELEASABLE = 4, /* three-state or open-collector */
    PORT_BIDIRECTIONAL = PORT_INPUT | PORT_RELEASABLE,
    PORT_MAY_FLOAT = 8, /* an input that the rule check allows to be left open */
    PORT_PER_LANE = 16, /* one pin of each package in a bank; other ports are shared */
    PORT_ANALOG = 32,   /* one pin, with a voltage: see voltage.h */
    /* A clock that the model only ever listens to for rises, and whose level it never reads. An
     * engine may leave out its falls. */
    PORT_RISES_ONLY = 64,
    PORT_IGNORED = 128, /* an input that the model neither listens to nor reads */
};

struct port_spec {
    /* A pin or bus of the library part. If the part has none, the port is empty and reads 0. */
    const char *name;
    unsigned flags;
};

struct parameter_spec {
    const char *name;
    enum unit unit;
    bool required;
};

struct chip_trigger {
    uint64_t ports; /* as for wake(); none for power-up */
    picos at;
};

struct chip_model {
    const char *name; /* as on the library's `model` line */
    /* Each list ends with a NULL name, and may itself be NULL. */
    const struct port_spec *ports;
    const char *const *timings;
    const struct parameter_spec *parameters;
    size_t state_size; /* the caller allocates this much, zeroed */

    /* Says what is wrong with the parameters, or returns NULL. Optional. */
    const char *(*validate)(const double *parameters);
    /* Seeds the state, presets outputs and listens. The inputs are not yet valid. */
    void (*power_up)(void *state, struct pins *pins);
    /* Runs at most once in an instant, after every net has taken its new level. */
    void (*wake)(void *state, struct pins *pins, uint64_t woken);
    /* Frees what the state points to. Optional. */
    void (*power_down)(void *state);
    /* What set off the change that is being driven on that port. Optional: only for explaining a
     * model whose alarm is not set by the edge that it times. */
    struct chip_trigger (*trigger_of)(const void *state, unsigned port);
    /* Its state is a struct clock, whose edges are all that it drives: an engine may make them. */
    bool is_clock;

    /* For memories that keep their own cells, rather than `contents`. Optional. */
    size_t cells;
    uint8_t (*peek)(void *state, struct pins *pins, unsigned lane, size_t address);
    void (*poke)(void *state, struct pins *pins, unsigned lane, size_t address, uint8_t value);
};

/* The caller fills in the host, the figures, the seeds and each port's mask. */
struct pins *pins_new(const struct chip_model *model);
void pins_free(struct pins *pins);
/* Applies `stuck` to the levels that the model's power_up() has preset. */
void pins_stick_presets(struct pins *pins);

#endif
