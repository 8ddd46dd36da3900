/* The user's map comes first. The other bits are then grouped by ever weaker likeness of their
 * names, and a group that has one wire from each file is a pair. */
#include "compare/bit_names.h"

#include "compare/name_map.h"

#include <string.h>

#define WHOLE_PATH (-1)
#define MOST_SCOPES_WEIGHED 16
#define MOST_AMBIGUITIES_TOLD 5

enum likeness { SAME_SPELLING, ANY_CASE, INDEX_AS_DIGITS, LIKENESSES };

struct pairing {
    struct named_bit *bits[2];
};

struct matcher {
    struct pool *pool;
    struct problems *problems;
    struct bit_names sides[2];
    GArray *pairings;
    bool *paired[2]; /* by channel */
};

struct group {
    struct named_bit *first[2];
    struct named_bit *rival; /* another wire, on the side of one of those */
    bool chosen, told;
};

static uint32_t channel_of(const struct named_bit *named)
{
    return match_channel(named->bit);
}

static void pair(struct matcher *matcher, struct named_bit *first, struct named_bit *second)
{
    struct pairing pairing = {{first, second}};
    g_array_append_val(matcher->pairings, pairing);
    first->taken = second->taken = true;
    matcher->paired[0][channel_of(first)] = matcher->paired[1][channel_of(second)] = true;
}

/* ---- By likeness ---- */

/* False if the bit has fewer scopes than `depth`. */
static bool spell(GString *key, const struct named_bit *named, int depth, enum likeness likeness)
{
    const struct capture_signal *signal = named->bit.signal;
    const char *scope = signal->scope + (depth == WHOLE_PATH ? 0 : strlen(signal->scope));
    for (int level_up = 0; level_up < depth; level_up++) {
        if (scope == signal->scope)
            return false;
        for (scope--; scope > signal->scope && scope[-1] != '.';)
            scope--;
    }
    g_string_printf(key, "%c%s%s%s", signal->real ? 'r' : 'b', scope, *scope ? "." : "",
                    named->name);
    if (signal->indexed)
        g_string_append_printf(key, likeness == INDEX_AS_DIGITS ? "%ld" : "[%ld]",
                               capture_index(signal, named->bit.place));
    if (likeness != SAME_SPELLING)
        g_string_ascii_down(key);
    return true;
}

/* Returns each bit's group, or NULL for it. */
static struct group **group_bits(struct pool *pool, const GPtrArray *bits, int depth,
                                 enum likeness likeness)
{
    struct group **groups = POOL_NEW(pool, struct group *, bits->len);
    struct group *unused = POOL_NEW(pool, struct group, bits->len);
    GHashTable *by_key = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GString *key = g_string_new("");
    for (guint index = 0; index < bits->len; index++) {
        struct named_bit *named = bits->pdata[index];
        if (!spell(key, named, depth, likeness))
            continue;
        struct group *group = g_hash_table_lookup(by_key, key->str);
        if (!group)
            g_hash_table_insert(by_key, g_strdup(key->str), group = unused++);
        groups[index] = group;
        group->chosen |= named->chosen;
        if (!group->first[named->side])
            group->first[named->side] = named;
        else if (!group->rival && channel_of(group->first[named->side]) != channel_of(named))
            group->rival = named;
    }
    g_string_free(key, TRUE);
    g_hash_table_unref(by_key);
    return groups;
}

/* Keeps in `bits` those that are still free. */
static void pair_alike(struct matcher *matcher, GPtrArray *bits, int depth, enum likeness likeness)
{
    struct pool *pool = pool_new();
    struct group **groups = group_bits(pool, bits, depth, likeness);
    guint kept = 0;
    for (guint index = 0; index < bits->len; index++) {
        struct named_bit *named = bits->pdata[index];
        const struct group *group = groups[index];
        if (!group || group->rival || !group->first[0] || !group->first[1])
            bits->pdata[kept++] = named;
        else if (!named->taken)
            pair(matcher, named->side ? group->first[0] : named,
                 named->side ? named : group->first[1]);
    }
    g_ptr_array_set_size(bits, (gint)kept);
    pool_free(pool);
}

static bool has_both_sides(const GPtrArray *bits)
{
    return bits->len && ((struct named_bit *)bits->pdata[0])->side !=
                            ((struct named_bit *)bits->pdata[bits->len - 1])->side;
}

/* An alias of a wire that has its partner needs no other. */
static void drop_paired(const struct matcher *matcher, GPtrArray *bits)
{
    guint kept = 0;
    for (guint index = 0; index < bits->len; index++) {
        struct named_bit *named = bits->pdata[index];
        if (!matcher->paired[named->side][channel_of(named)])
            bits->pdata[kept++] = named;
    }
    g_ptr_array_set_size(bits, (gint)kept);
}

/* Whole vectors only if a map of them would pair the same bits. */
static const char *map_for(struct pool *pool, struct match_bit first, struct match_bit second)
{
    if (first.signal->width > 1 && first.signal->width == second.signal->width &&
        first.place == second.place)
        return pool_printf(pool, "%s=%s", match_signal_name(pool, first.signal),
                           match_signal_name(pool, second.signal));
    return pool_printf(pool, "%s=%s", match_bit_name(pool, first), match_bit_name(pool, second));
}

static bool refuse_ambiguity(struct matcher *matcher, const GPtrArray *bits)
{
    struct pool *pool = matcher->pool;
    struct group **groups = group_bits(pool, bits, 0, INDEX_AS_DIGITS);
    const struct capture_signal *last_told = NULL;
    unsigned count = 0;
    for (guint index = 0; index < bits->len && count < MOST_AMBIGUITIES_TOLD; index++) {
        struct group *group = groups[index];
        if (!group->rival || !group->first[0] || !group->first[1] || !group->chosen ||
            group->told || group->rival->bit.signal == last_told)
            continue;
        int side = group->rival->side;
        group->told = true;
        last_told = group->rival->bit.signal;
        count++;
        problems_error(matcher->problems, (struct place){matcher->sides[side].capture->path, 0, 0},
                       "both %s and %s could be the other file's %s; choose with --map '%s'",
                       match_bit_name(pool, group->first[side]->bit),
                       match_bit_name(pool, group->rival->bit),
                       match_bit_name(pool, group->first[!side]->bit),
                       map_for(pool, group->first[0]->bit, group->first[1]->bit));
    }
    return count == 0;
}

/* `bits` has those of the first file, then those of the second. */
static bool pair_by_name(struct matcher *matcher, GPtrArray *bits)
{
    for (enum likeness likeness = 0; likeness < LIKENESSES && has_both_sides(bits); likeness++)
        pair_alike(matcher, bits, WHOLE_PATH, likeness);
    for (int depth = MOST_SCOPES_WEIGHED; depth >= 0; depth--)
        for (enum likeness likeness = 0; likeness < LIKENESSES && has_both_sides(bits); likeness++)
            pair_alike(matcher, bits, depth, likeness);
    drop_paired(matcher, bits);
    pair_alike(matcher, bits, 0, INDEX_AS_DIGITS);
    return refuse_ambiguity(matcher, bits);
}

/* Those directly in the scope, or all if that is "". False if it has none, free or taken. */
static bool add_free_bits(const struct bit_names *names, const char *scope, GPtrArray *bits)
{
    bool found = false;
    for (struct named_bit *named = names->bits; named < names->bits + names->count; named++) {
        if (!bit_names_path_ends_with(named->bit.signal->scope, scope))
            continue;
        found = true;
        if (!named->taken)
            g_ptr_array_add(bits, named);
    }
    return found;
}

/* ---- By the map ---- */

static const struct named_bit *first_of(const GPtrArray *readings, guint index)
{
    return ((const GPtrArray *)readings->pdata[index])->pdata[0];
}

/* NULL after an error. A whole path wins over the ends of longer ones. */
static const GPtrArray *find_mapped(struct matcher *matcher, const struct mapping *mapping,
                                    int side)
{
    const struct bit_names *names = &matcher->sides[side];
    const char *text = mapping->names[side];
    const GPtrArray *readings = bit_names_look_up(names, text);
    const struct named_bit *rival = NULL;
    for (guint index = 0; index < readings->len; index++) {
        const struct named_bit *named = first_of(readings, index);
        const char *path = match_signal_name(matcher->pool, named->bit.signal);
        bool indexed = g_str_has_prefix(text, path) && text[strlen(path)] == '[';
        bool one_of_singles = named->bit.signal->indexed && named->bit.signal->width == 1;
        if (indexed || (strcmp(text, path) == 0 && !one_of_singles))
            return readings->pdata[index];
        if (channel_of(named) != channel_of(first_of(readings, 0)))
            rival = named;
    }
    if (readings->len == 0)
        problems_error(matcher->problems, mapping->place, "%s has no signal '%s'%s",
                       names->capture->path, text, bit_names_suggest(names, text));
    else if (rival)
        problems_error(matcher->problems, mapping->place, "in %s, '%s' could be %s or %s",
                       names->capture->path, text,
                       match_bit_name(matcher->pool, first_of(readings, 0)->bit),
                       match_bit_name(matcher->pool, rival->bit));
    return readings->len && !rival ? readings->pdata[0] : NULL;
}

static bool names_a_scope(const char *text)
{
    return strcmp(text, "*") == 0 || g_str_has_suffix(text, ".*");
}

static bool map_scopes(struct matcher *matcher, const struct mapping *mapping)
{
    GPtrArray *bits = pool_list(matcher->pool);
    for (int side = 0; side < 2; side++) {
        const char *text = mapping->names[side];
        const char *scope = pool_printf(matcher->pool, "%.*s", MAX((int)strlen(text) - 2, 0), text);
        if (!add_free_bits(&matcher->sides[side], scope, bits))
            return problems_error(matcher->problems, mapping->place, "%s has no signal in '%s'",
                                  matcher->sides[side].capture->path, text);
    }
    return pair_by_name(matcher, bits);
}

static bool maps_scopes(const struct mapping *mapping)
{
    return names_a_scope(mapping->names[0]) && names_a_scope(mapping->names[1]);
}

static bool map_signals(struct matcher *matcher, const struct mapping *mapping)
{
    const GPtrArray *first = find_mapped(matcher, mapping, 0);
    const GPtrArray *second = first ? find_mapped(matcher, mapping, 1) : NULL;
    if (!second)
        return false;
    if (first->len != second->len)
        return problems_error(matcher->problems, mapping->place,
                              "their widths differ: %u and %u bits", first->len, second->len);
    if (((struct named_bit *)first->pdata[0])->bit.signal->real !=
        ((struct named_bit *)second->pdata[0])->bit.signal->real)
        return problems_error(matcher->problems, mapping->place, "only one of them is a real");
    for (guint place = 0; place < first->len; place++)
        pair(matcher, first->pdata[place], second->pdata[place]);
    return true;
}

static bool apply_mappings(struct matcher *matcher, const GArray *mappings)
{
    for (int scopes = 0; scopes < 2; scopes++) {
        for (guint index = 0; index < mappings->len; index++) {
            const struct mapping *mapping = &g_array_index(mappings, struct mapping, index);
            if (maps_scopes(mapping) == scopes &&
                !(scopes ? map_scopes(matcher, mapping) : map_signals(matcher, mapping)))
                return false;
        }
    }
    return true;
}

/* ---- Probes ---- */

/* A name such as HOLD* is a signal before it is a glob. */
static GPtrArray *choose(struct matcher *matcher, const char *probe)
{
    GPtrArray *bits = pool_list(matcher->pool);
    for (int side = 0; side < 2; side++) {
        const GPtrArray *readings = bit_names_look_up(&matcher->sides[side], probe);
        for (guint index = 0; index < readings->len; index++)
            g_ptr_array_extend(bits, readings->pdata[index], NULL, NULL);
    }
    if (bits->len == 0 && strpbrk(probe, "*?"))
        for (int side = 0; side < 2; side++)
            bit_names_glob(&matcher->sides[side], probe, bits);
    for (guint index = 0; index < bits->len; index++)
        ((struct named_bit *)bits->pdata[index])->chosen = true;
    return bits;
}

static bool check_probe(struct matcher *matcher, const char *probe, const GPtrArray *bits)
{
    struct place place = {pool_printf(matcher->pool, "--probe %s", probe), 0, 0};
    if (bits->len == 0) {
        const char *suggestion = bit_names_suggest(&matcher->sides[0], probe);
        if (!*suggestion)
            suggestion = bit_names_suggest(&matcher->sides[1], probe);
        return problems_error(matcher->problems, place, "neither file has such a signal%s",
                              suggestion);
    }
    for (guint index = 0; index < bits->len; index++) {
        const struct named_bit *each = bits->pdata[index];
        if (matcher->paired[each->side][channel_of(each)])
            return true;
    }
    const struct named_bit *named = bits->pdata[0];
    return problems_error(matcher->problems, place, "%s has no partner in %s; --map names one",
                          match_bit_name(matcher->pool, named->bit),
                          matcher->sides[!named->side].capture->path);
}

/* ---- The result ---- */

static void list_result(const struct matcher *matcher, struct match *match)
{
    bool *chosen[2];
    for (int side = 0; side < 2; side++) {
        const struct bit_names *names = &matcher->sides[side];
        GPtrArray *unmatched = match->unmatched[side] = pool_list(matcher->pool);
        chosen[side] = POOL_NEW(matcher->pool, bool, names->capture->channel_count);
        for (const struct named_bit *named = names->bits; named < names->bits + names->count;
             named++) {
            uint32_t channel = channel_of(named);
            if (named->chosen && !chosen[side][channel] && !matcher->paired[side][channel] &&
                (!unmatched->len || unmatched->pdata[unmatched->len - 1] != named->bit.signal))
                g_ptr_array_add(unmatched, (gpointer)named->bit.signal);
            chosen[side][channel] |= named->chosen;
        }
    }
    match->pairs = pool_array(matcher->pool, sizeof(struct match_pair));
    GHashTable *seen = g_hash_table_new(g_int64_hash, g_int64_equal);
    gint64 *keys = POOL_NEW(matcher->pool, gint64, matcher->pairings->len);
    for (guint index = 0; index < matcher->pairings->len; index++) {
        struct named_bit **bits = g_array_index(matcher->pairings, struct pairing, index).bits;
        struct match_pair found = {{bits[0]->bit, bits[1]->bit}};
        keys[index] = (gint64)channel_of(bits[0]) * matcher->sides[1].capture->channel_count +
                      channel_of(bits[1]);
        if ((chosen[0][channel_of(bits[0])] || chosen[1][channel_of(bits[1])]) &&
            g_hash_table_add(seen, &keys[index]))
            g_array_append_val(match->pairs, found);
    }
    g_hash_table_unref(seen);
}

static void name_sides(struct matcher *matcher, struct capture *const captures[2],
                       const GArray *mappings, const GPtrArray *probes)
{
    struct pool *pool = matcher->pool;
    GHashTable *cards = pool_names(pool);
    for (guint index = 0; index < probes->len; index++)
        bit_names_note_cards(pool, probes->pdata[index], cards);
    for (int side = 0; side < 2; side++) {
        for (guint index = 0; index < mappings->len; index++)
            bit_names_note_cards(pool, g_array_index(mappings, struct mapping, index).names[side],
                                 cards);
        for (guint index = 0; index < captures[side]->signals->len; index++)
            bit_names_note_cards(pool, capture_signal(captures[side], index)->name, cards);
    }
    for (int side = 0; side < 2; side++) {
        matcher->sides[side] = bit_names_new(pool, captures[side], side, cards);
        matcher->paired[side] = POOL_NEW(pool, bool, captures[side]->channel_count);
        for (size_t index = 0; index < matcher->sides[side].count; index++)
            matcher->sides[side].bits[index].chosen = probes->len == 0;
    }
}

bool match_captures(struct pool *pool, struct capture *const captures[2], const char *const *maps,
                    const char *const *probes, struct match *match, struct problems *problems)
{
    struct matcher matcher = {
        .pool = pool, .problems = problems, .pairings = pool_array(pool, sizeof(struct pairing))};
    GArray *mappings = pool_array(pool, sizeof(struct mapping));
    for (; maps && *maps; maps++)
        if (!name_map_read(pool, *maps, mappings, problems))
            return false;
    GPtrArray *single_probes = pool_list(pool);
    for (; probes && *probes; probes++)
        for (char *rest = pool_strdup(pool, *probes); rest;)
            g_ptr_array_add(single_probes, strsep(&rest, ","));
    name_sides(&matcher, captures, mappings, single_probes);

    GPtrArray *choices = pool_list(pool);
    for (guint index = 0; index < single_probes->len; index++)
        g_ptr_array_add(choices, choose(&matcher, single_probes->pdata[index]));
    if (!apply_mappings(&matcher, mappings))
        return false;
    GPtrArray *bits = pool_list(pool);
    add_free_bits(&matcher.sides[0], "", bits);
    add_free_bits(&matcher.sides[1], "", bits);
    if (!pair_by_name(&matcher, bits))
        return false;
    for (guint index = 0; index < single_probes->len; index++)
        if (!check_probe(&matcher, single_probes->pdata[index], choices->pdata[index]))
            return false;
    list_result(&matcher, match);
    return true;
}
