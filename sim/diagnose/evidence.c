#include "diagnose/evidence.h"

#include "base/file.h"
#include "netlist/names.h"

#include <glib/gstdio.h>
#include <string.h>

#define LARGEST_TABLE ((size_t)1024 * 1024)

const char *evidence_find(struct pool *pool, const struct design *design, const char *name,
                          GArray *channels)
{
    GArray *nets = pool_array(pool, sizeof(net_id));
    const char *wrong = names_find_nets(pool, design, name, nets);
    uint32_t part = NO_PART;
    struct pin_list pins = {0};
    bool by_pin = !wrong && !g_hash_table_contains(design->net_names, name) &&
                  !names_find_part_pins(pool, design, name, &part, &pins) &&
                  pins.count == nets->len;
    for (guint bit = 0; !wrong && bit < nets->len; bit++) {
        struct channel channel = {.net = g_array_index(nets, net_id, bit), .pin = {NO_PART, 0}};
        channel.name = design_net(design, channel.net)->name;
        if (by_pin) {
            channel.pin = (struct pin_ref){part, pins.pins[bit]};
            channel.name = pool_printf(pool, "%s.%u", design_part(design, part)->reference,
                                       pins.pins[bit] + 1);
        }
        g_array_append_val(channels, channel);
    }
    return wrong;
}

struct view *evidence_add_view(struct evidence *evidence, struct place place,
                               struct problems *problems)
{
    if (evidence->count < MAX_VIEWS)
        return &evidence->views[evidence->count++];
    problems_add_error(problems, place,
                       "a diagnosis takes at most %d channels, or %d readings; --probe picks some",
                       MAX_VIEWS * MAX_CHANNELS, MAX_VIEWS * MAX_CHANNELS / 2);
    return NULL;
}

static bool is_table(const char *path)
{
    static const char *const signs_of_vcd[] = {"$var", "$scope", "$timescale", "$date", "$end"};
    GStatBuf status;
    if (g_stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        (size_t)status.st_size > LARGEST_TABLE)
        return false;
    struct pool *pool = pool_new();
    struct problems *ignored = pool_keep(pool, problems_new(), (GDestroyNotify)problems_free);
    const char *text = file_read_text(pool, path, (struct place){path, 0, 0}, ignored);
    for (size_t index = 0; text && index < G_N_ELEMENTS(signs_of_vcd); index++)
        text = strstr(text, signs_of_vcd[index]) ? NULL : text;
    bool is_text = text != NULL;
    pool_free(pool);
    return is_text;
}

bool evidence_read(struct pool *pool, const struct design *design, const char *path,
                   struct naming naming, struct evidence *evidence, struct problems *problems)
{
    return is_table(path) ? evidence_read_table(pool, design, path, evidence, problems)
                          : evidence_read_capture(pool, design, path, naming, evidence, problems);
}
