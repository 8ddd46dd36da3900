#include "netlist/faults.h"

#include "base/glob.h"
#include "netlist/names.h"

#include <string.h>

#define FAULT_FORMS                                                                                \
    "expected REF.PIN=0, =1, =0z, =1z or =open, REF=removed, REF=+TIME, or NET+NET=short"

/* A second package under the same name, which does nothing but hold the pin's net at one level. */
static void add_stuck_driver(struct design *design, const struct part *original, unsigned pin,
                             bool high)
{
    struct behaviour *behaviour = behaviour_new(design->pool);
    struct output output = {.pin = pin, .value = expr_leaf(design->pool, EXPR_CONSTANT, high)};
    g_array_append_val(behaviour->outputs, output);
    struct part stuck = {
        .reference = original->reference,
        .sheet = original->sheet,
        .place = original->place,
        .variant = original->variant,
        .type_name = original->type_name,
        .stands_for_fault = true,
        .pin_count = original->pin_count,
        .pins = POOL_NEW(design->pool, struct connection, original->pin_count),
        .outputs = PIN_BIT(pin),
        .behaviour = behaviour,
    };
    for (unsigned other = 0; other < stuck.pin_count; other++)
        stuck.pins[other].net = stuck.pins[other].probed = NO_NET;
    stuck.pins[pin].net = original->pins[pin].net;
    g_array_append_val(design->parts, stuck);
}

static bool carries_signal(const struct part *part, unsigned pin)
{
    return part->pins[pin].net != NO_NET &&
           ((part->outputs | part->inputs) & PIN_BIT(pin) || part->pull);
}

static bool breaks_a_pin(const char *how)
{
    static const char *const ways[] = {"0", "1", "0z", "1z", "open"};
    for (size_t index = 0; index < G_N_ELEMENTS(ways); index++)
        if (g_ascii_strcasecmp(how, ways[index]) == 0)
            return true;
    return false;
}

static bool still_floats(const char *how)
{
    return how && g_ascii_tolower(how[1]) == 'z';
}

static bool is_three_state(const struct part *part, unsigned pin)
{
    for (unsigned port = 0; part->model && port < part->port_count; port++)
        if (memchr(part->ports[port].pins, (int)pin, part->ports[port].count) &&
            part->model->ports[port].flags & PORT_RELEASABLE)
            return true;
    const struct output *output = part_output_at(part, pin);
    return output && output->enable;
}

/* Other packages of the type share its behaviour. */
static void stick_behind_enable(struct pool *pool, struct part *part, unsigned pin, bool high)
{
    if (part->model) {
        *(high ? &part->stuck_high : &part->stuck_low) |= PIN_BIT(pin);
        *(high ? &part->stuck_low : &part->stuck_high) &= ~PIN_BIT(pin);
        return;
    }
    struct behaviour *own = POOL_NEW(pool, struct behaviour, 1);
    *own = *part->behaviour;
    own->outputs = pool_keep(pool, g_array_copy(own->outputs), (GDestroyNotify)g_array_unref);
    part->behaviour = own;
    ((struct output *)part_output_at(part, pin))->value = expr_leaf(pool, EXPR_CONSTANT, high);
}

static const char *break_pins(struct design *design, const char *name, const char *how)
{
    uint32_t index = 0;
    struct pin_list pins = {0};
    const char *wrong = names_find_part_pins(design->pool, design, name, &index, &pins);
    for (unsigned bit = 0; !wrong && bit < pins.count; bit++) {
        struct part *part = design_part(design, index);
        unsigned pin = pins.pins[bit];
        struct connection *connection = &part->pins[pin];
        bool drives = part->outputs & PIN_BIT(pin);
        if (!carries_signal(part, pin))
            return pool_printf(design->pool, "%s carries no signal", name);
        if (still_floats(how) && !is_three_state(part, pin))
            return pool_printf(design->pool, "%s is no three-state output; use =%c", name, *how);
        if (still_floats(how)) {
            stick_behind_enable(design->pool, part, pin, *how == '1');
            continue;
        }
        if (!g_ascii_isdigit(*how)) {
            struct net lifted = {.name = name, .sheet = part->sheet, .unnamed = true};
            connection->net = connection->probed = design_add_net(design, lifted);
            continue;
        }
        if (drives)
            add_stuck_driver(design, part, pin, *how == '1');
        connection->net = *how == '1' ? NET_VCC : NET_GND;
        connection->probed = drives ? connection->probed : connection->net;
    }
    return wrong;
}

static void join_nets(struct design *design, net_id kept, net_id joined)
{
    for (net_id net = 0; net < design->nets->len; net++)
        if (design_net(design, net)->same_as == joined)
            design_net(design, net)->same_as = kept;
    for (guint index = 0; index < design->parts->len; index++) {
        const struct part *part = design_part(design, index);
        for (unsigned pin = 0; pin < part->pin_count; pin++)
            if (part->pins[pin].net == joined)
                part->pins[pin].net = kept;
    }
}

/* A name may itself hold a plus sign, so each one is tried as the divider. */
static const char *short_nets(struct design *design, char *names)
{
    const char *wrong = FAULT_FORMS;
    for (char *plus = strchr(names, '+'); plus; plus = strchr(plus + 1, '+')) {
        GArray *nets = pool_array(design->pool, sizeof(net_id));
        *plus = '\0';
        wrong = names_find_nets(design->pool, design, names, nets);
        wrong = wrong ? wrong : names_find_nets(design->pool, design, plus + 1, nets);
        *plus = '+';
        if (wrong)
            continue;
        if (nets->len != 2)
            return "a short joins two single nets";
        net_id first = g_array_index(nets, net_id, 0);
        net_id second = g_array_index(nets, net_id, 1);
        if (first == second)
            return "those are one net already";
        if (net_is_rail(first) && net_is_rail(second))
            return "the rails cannot be shorted together";
        join_nets(design, MIN(first, second), MAX(first, second));
        break;
    }
    return wrong;
}

static const char *break_part(struct design *design, const char *name, const char *how)
{
    uint32_t index = 0;
    picos slower = 0;
    const char *wrong = names_find_part(design->pool, design, name, &index);
    if (wrong)
        return wrong;
    struct part *part = design_part(design, index);
    if (*how != '+')
        part->removed = true;
    else if (quantity_parse_time(how + 1, &slower) && part->slowed_by + slower <= LONGEST_TIME)
        part->slowed_by += slower;
    else
        return pool_printf(design->pool, "expected %s", quantity_expected(UNIT_TIME));
    return NULL;
}

bool faults_apply(struct design *design, const char *fault, struct problems *problems)
{
    char *target = pool_strdup(design->pool, fault);
    char *how = strrchr(target, '=');
    if (how)
        *how++ = '\0';
    const char *wrong = FAULT_FORMS;
    how = how && *target ? how : "";
    if (breaks_a_pin(how))
        wrong = break_pins(design, target, how);
    else if (g_ascii_strcasecmp(how, "short") == 0)
        wrong = short_nets(design, target);
    else if (*how == '+' || g_ascii_strcasecmp(how, "removed") == 0)
        wrong = break_part(design, target, how);
    struct place place = {pool_printf(design->pool, "--fault %s", fault), 0, 0};
    return !wrong || problems_error(problems, place, "%s", wrong);
}

static bool names_pin(struct pool *pool, const struct part *part, unsigned pin, const char *glob)
{
    return glob_matches(glob, part->reference) ||
           glob_matches(glob, pool_printf(pool, "%s.%u", part->reference, pin + 1)) ||
           glob_matches(glob, pool_printf(pool, "%s.%s", part->reference, part->pin_names[pin]));
}

static void add_fault(struct pool *pool, const struct design *design, struct pin_ref at,
                      const char *how, GArray *faults)
{
    const char *reference = design_part(design, at.part)->reference;
    struct fault fault = {at.pin == WHOLE_PART
                              ? pool_printf(pool, "%s=%s", reference, how)
                              : pool_printf(pool, "%s.%u=%s", reference, at.pin + 1, how),
                          how, at};
    g_array_append_val(faults, fault);
}

level fault_stuck_level(const struct fault *fault)
{
    if (strcmp(fault->how, "0") == 0)
        return LEVEL_0;
    return strcmp(fault->how, "1") == 0 ? LEVEL_1 : LEVEL_Z;
}

/* A pin that the netlist leaves open, or one that is stuck where it is tied, would change little.
 */
static void add_pin_faults(struct pool *pool, const struct design *design, struct pin_ref at,
                           const char *how, GArray *faults)
{
    const struct part *part = design_part(design, at.part);
    unsigned pin = at.pin;
    static const char *const ways[] = {[NET_GND] = "0", [NET_VCC] = "1"};
    if (!carries_signal(part, pin) || part->pins[pin].mark == MARK_OPEN ||
        (still_floats(how) && !is_three_state(part, pin)))
        return;
    for (net_id rail = NET_GND; rail <= (how ? NET_GND : NET_VCC); rail++)
        if (how || part->pins[pin].net != rail)
            add_fault(pool, design, at, how ? how : ways[rail], faults);
}

const char *faults_matching(struct pool *pool, const struct design *design, const char *glob,
                            GArray *faults)
{
    char *how = pool_strdup(pool, glob);
    const char *target = strsep(&how, "=");
    picos slower = 0;
    bool of_parts = how && (g_ascii_strcasecmp(how, "removed") == 0 ||
                            (*how == '+' && quantity_parse_time(how + 1, &slower)));
    if (how && !of_parts && !breaks_a_pin(how))
        return "expected GLOB, or GLOB=0, =1, =0z, =1z, =open, =removed or =+TIME";
    guint before = faults->len;
    for (guint index = 0; index < design->parts->len; index++) {
        const struct part *part = design_part(design, index);
        if (part->stands_for_fault || part->removed)
            continue;
        if (of_parts && glob_matches(target, part->reference))
            add_fault(pool, design, (struct pin_ref){index, WHOLE_PART}, how, faults);
        for (unsigned pin = 0; !of_parts && pin < part->pin_count; pin++)
            if (names_pin(pool, part, pin, target))
                add_pin_faults(pool, design, (struct pin_ref){index, pin}, how, faults);
    }
    if (faults->len == before)
        return of_parts ? "no part has such a name" : "no connected pin has such a name";
    return NULL;
}
