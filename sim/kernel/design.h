/* A whole board, flat: packages and the nets between them. Engines read it and nothing else. */
#ifndef WIREWRAP_DESIGN_H
#define WIREWRAP_DESIGN_H

#include "base/problems.h"
#include "kernel/chip.h"
#include "kernel/edges.h"
#include "logic/behaviour.h"

typedef uint32_t net_id;
#define NET_GND ((net_id)0)
#define NET_VCC ((net_id)1)
#define NO_NET UINT32_MAX

static inline bool net_is_rail(net_id net)
{
    return net <= NET_VCC;
}

struct pin_ref {
    uint32_t part;
    uint32_t pin;
};

struct net {
    const char *name;
    const char *sheet; /* where it is first named */
    struct place place;
    const char *bus; /* "A" for A7, if the netlist writes it in a range */
    net_id same_as;  /* itself, unless a fault shorted it to another */
    bool unnamed;    /* made for a pin that the netlist leaves open */
    bool external;   /* on a connector */
    bool may_oscillate;

    /* Filled by design_link(). The rails have no drivers: nothing can move them. */
    level pull;
    bool analog;
    unsigned driver_count, reader_count;
    struct pin_ref *drivers, *readers;
};

enum mark { MARK_OPEN, MARK_DOCUMENTED, MARK_INFERRED };

struct connection {
    net_id net;    /* NO_NET for a supply pin */
    net_id probed; /* what a probe on the pin shows: `net`, unless the pin is stuck */
    enum mark mark;
    struct place place;
};

struct path_delay {
    pin_set from;
    pin_set if_low; /* the path applies only while this pin, if there is one, is low */
    picos rise, fall;
};

/* The first path with an input that has just changed applies, or else the last. */
struct output_delays {
    unsigned path_count;
    struct path_delay *paths;
    picos enable_high, enable_low, disable_high, disable_low;
};

#define MAX_CHECKS 256

enum check_kind { CHECK_SETUP, CHECK_HOLD, CHECK_RECOVERY, CHECK_WIDTH, CHECK_GAP, CHECK_KINDS };

static inline const char *check_kind_name(enum check_kind kind)
{
    static const char *const names[] = {"setup", "hold", "recovery", "width", "gap"};
    return names[kind];
}

struct waiver {
    pin_set pins;
    unsigned kinds; /* a bit for each enum check_kind */
    const char *reason;
};

/* At least `time` must pass from a change or an edge of one pin to one of another, or the same. */
struct check {
    enum check_kind kind;
    uint8_t from, to;
    unsigned from_edges, to_edges; /* sets of enum edge; the data of a setup or a hold has both */
    picos time;
    const char *waiver;
};

struct part {
    const char *reference;
    const char *sheet;
    struct place place;
    const struct variant *variant; /* the library's entry, which engines do not look into */
    const char *type_name;
    uint64_t seed;
    picos slowed_by;
    bool removed;
    bool stands_for_fault; /* the constant driver of a stuck pin */

    unsigned pin_count;
    struct connection *pins;
    const char *const *pin_names;
    pin_set inputs, outputs;
    pin_set stuck_low, stuck_high; /* a model's outputs that have that level unless they float */
    unsigned check_count;
    const struct check *checks;
    GArray *waivers; /* struct waiver; may be NULL */
    uint8_t *contents;
    size_t contents_size;

    /* Logic has a behaviour, a chip has a model, and a resistor has a pull. */
    const struct behaviour *behaviour;
    struct output_delays *delays; /* one for each of the behaviour's outputs */
    const char **signal_names;    /* a PAL's own names for its pins */

    const struct chip_model *model;
    unsigned port_count;
    const struct pin_list *ports;
    const picos *timings;
    double *parameters;

    level pull;
};

struct board_option {
    const char *name;
    const char *value;
    const char *help;
};

struct design {
    struct pool *pool;
    const char *name; /* of its first sheet */
    const char *path;
    const char *const *data_folders; /* where the shipped files are */
    uint64_t seed;
    picos checked_from;     /* no earlier miss of a timing limit is reported */
    GArray *parts;          /* struct part */
    GArray *nets;           /* struct net */
    GArray *options;        /* struct board_option */
    GHashTable *part_names; /* references and socket names -> index + 1 */
    GHashTable *net_names;  /* -> index + 1 */
};

/* Has only the two rails, and lives as long as the pool. */
struct design *design_new(struct pool *pool);

static inline struct part *design_part(const struct design *design, size_t index)
{
    return &g_array_index(design->parts, struct part, index);
}

static inline struct net *design_net(const struct design *design, net_id net)
{
    return &g_array_index(design->nets, struct net, net);
}

static inline bool part_has_logic(const struct part *part)
{
    return part->behaviour && !part->removed;
}

static inline bool part_has_model(const struct part *part)
{
    return part->model && !part->removed;
}

static inline const struct output *part_output(const struct part *part, size_t index)
{
    return &g_array_index(part->behaviour->outputs, struct output, index);
}

/* NULL if the pin is no output of the part's logic. */
const struct output *part_output_at(const struct part *part, unsigned pin);

static inline const struct state *part_state(const struct part *part, size_t index)
{
    return &g_array_index(part->behaviour->states, struct state, index);
}

net_id design_add_net(struct design *design, struct net net);

/* Works out each net's drivers, readers and pull from the parts' pins. */
void design_link(struct design *design);

struct chosen_delay {
    picos time;
    const struct path_delay *path; /* NULL for an enable or a disable */
};

/* For an output's change `from` one level `to` another, by the inputs that `changed` and are `low`.
 */
struct chosen_delay part_delay(const struct part *part, size_t output, pin_set changed, pin_set low,
                               level from, level to);

/* Each pin as the wiring alone has it: 0 or 1 on a rail, and else X. */
void part_rail_levels(const struct part *part, level *pins);

#endif
