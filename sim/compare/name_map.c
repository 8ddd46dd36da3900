#include "compare/name_map.h"

#include "base/file.h"

#include <string.h>

static bool add_mapping(char *text, struct place place, GArray *mappings, struct problems *problems)
{
    char *first = strsep(&text, "=");
    if (!text || !*g_strstrip(first) || !*g_strstrip(text))
        return problems_error(problems, place,
                              "expected a name in the first file, '=', and one in the second");
    struct mapping mapping = {{first, text}, place};
    g_array_append_val(mappings, mapping);
    return true;
}

/* A comma parts two pairs only if each side of it has an '=', so a name may hold one. */
static bool add_mappings(char *text, struct place place, GArray *mappings,
                         struct problems *problems)
{
    for (char *comma; (comma = strchr(text + strcspn(text, "="), ',')) && strchr(comma, '=');
         text = comma + 1) {
        *comma = '\0';
        if (!add_mapping(text, place, mappings, problems))
            return false;
    }
    return add_mapping(text, place, mappings, problems);
}

bool name_map_read(struct pool *pool, const char *map, GArray *mappings, struct problems *problems)
{
    struct place place = {pool_printf(pool, "--map %s", map), 0, 0};
    if (strchr(map, '=') && !g_file_test(map, G_FILE_TEST_EXISTS))
        return add_mappings(pool_strdup(pool, map), place, mappings, problems);
    char *rest = file_read_text(pool, map, place, problems);
    bool fine = rest != NULL;
    guint before = mappings->len;
    for (int number = 1; fine && rest; number++) {
        char *line = g_strdelimit(strsep(&rest, "\n"), "\t", ' ');
        /* A name may end in #, as active-low ones do on some sheets. */
        char *comment = *line == '#' ? line : strstr(line, " #");
        if (comment)
            *comment = '\0';
        if (*g_strstrip(line))
            fine = add_mappings(line, (struct place){map, number, 1}, mappings, problems);
    }
    return fine && (mappings->len > before || problems_error(problems, place, "it has no pairs"));
}
