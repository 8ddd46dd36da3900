#include "base/quantity.h"

#include <glib.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    picos size;
} time_units[] = {
    {"s", SECONDS}, {"ms", MILLISECONDS}, {"us", MICROSECONDS}, {"ns", NANOSECONDS},
    {"ps", 1},      {"µs", MICROSECONDS}, {"μs", MICROSECONDS},
};

/* Integer arithmetic, so that 100.000000000001s is exact. */
bool quantity_parse_time(const char *text, picos *time)
{
    const char *digits_end = text + strspn(text, "0123456789.");
    const char *unit = digits_end + strspn(digits_end, " ");
    picos scale = 0;
    for (size_t index = 0; index < G_N_ELEMENTS(time_units); index++)
        if (g_ascii_strcasecmp(unit, time_units[index].name) == 0)
            scale = time_units[index].size;
    if (scale == 0 || text[strspn(text, ".")] == *digits_end)
        return false;

    picos total = 0;
    const char *at = text;
    for (; g_ascii_isdigit(*at); at++) {
        if (total > LONGEST_TIME / 10)
            return false;
        total = total * 10 + (*at - '0') * scale;
    }
    if (*at == '.')
        at++;
    for (; g_ascii_isdigit(*at); at++) {
        scale /= 10;
        if (scale == 0 && *at != '0')
            return false;
        total += (*at - '0') * scale;
    }
    *time = total;
    return at == digits_end && total <= LONGEST_TIME;
}

/* Nobody has a millihertz crystal or a megafarad, so "mhz" and "MF" need no letter case. */
static double prefix_scale(const char **text, enum unit unit)
{
    static const struct {
        const char *prefix;
        double scale;
    } prefixes[] = {{"meg", 1e6}, {"g", 1e9},  {"k", 1e3},  {"r", 1},    {"u", 1e-6},
                    {"µ", 1e-6},  {"μ", 1e-6}, {"n", 1e-9}, {"p", 1e-12}};
    for (size_t index = 0; index < G_N_ELEMENTS(prefixes); index++) {
        size_t length = strlen(prefixes[index].prefix);
        if (g_ascii_strncasecmp(*text, prefixes[index].prefix, length) == 0) {
            *text += length;
            return prefixes[index].scale;
        }
    }
    if (g_ascii_tolower(**text) != 'm')
        return 1;
    ++*text;
    return unit == UNIT_HERTZ || unit == UNIT_OHM ? 1e6 : 1e-3;
}

static bool is_unit_name(const char *text, enum unit unit)
{
    static const char *const names[] = {
        [UNIT_HERTZ] = "Hz", [UNIT_OHM] = "ohm", [UNIT_FARAD] = "F", [UNIT_VOLT] = "V"};
    if (unit == UNIT_OHM && (g_ascii_strcasecmp(text, "ohms") == 0 || strcmp(text, "Ω") == 0))
        return true;
    return !*text || g_ascii_strcasecmp(text, names[unit]) == 0;
}

bool quantity_parse(const char *text, enum unit unit, double *value)
{
    if (unit == UNIT_TIME) {
        picos time = 0;
        bool valid = quantity_parse_time(text, &time);
        *value = (double)time;
        return valid;
    }
    char *end = NULL;
    *value = g_ascii_strtod(text, &end);
    if (end == text || !isfinite(*value))
        return false;
    if (unit == UNIT_NONE)
        return !*end;

    const char *rest = end + strspn(end, " ");
    const char *prefix = rest;
    double scale = prefix_scale(&rest, unit);
    /* 4k7: the prefix stands for the decimal point. */
    if (rest != prefix && !strchr(text, '.')) {
        for (int place = 1; g_ascii_isdigit(*rest); place++, rest++)
            *value += (*rest - '0') / pow(10, place);
    }
    *value *= scale;
    return *value >= 0 && isfinite(*value) && is_unit_name(rest, unit);
}

const char *quantity_expected(enum unit unit)
{
    static const char *const examples[] = {
        [UNIT_NONE] = "a number",
        [UNIT_TIME] = "a time such as 20ms (in ps, ns, us, ms or s, up to 1000000s)",
        [UNIT_HERTZ] = "a frequency such as 4MHz",
        [UNIT_OHM] = "a resistance such as 4.7k",
        [UNIT_FARAD] = "a capacitance such as 1nF",
        [UNIT_VOLT] = "a voltage such as 1.4V",
    };
    return examples[unit];
}

struct time_text quantity_format_time(picos time)
{
    size_t unit = 0;
    while (time_units[unit].size > MAX(time, 1))
        unit++;
    picos size = time_units[unit].size;
    char fraction[16] = "";
    if (time % size) {
        /* Adding the unit keeps the leading zeros; its own digit becomes the point. */
        int length = g_snprintf(fraction, sizeof fraction, "%" PRId64, size + time % size);
        fraction[0] = '.';
        while (fraction[--length] == '0')
            fraction[length] = '\0';
    }
    struct time_text formatted;
    g_snprintf(formatted.text, sizeof formatted.text, "%" PRId64 "%s %s", time / size, fraction,
               time_units[unit].name);
    return formatted;
}

struct time_text quantity_format_hertz(double hertz, int digits)
{
    struct time_text formatted;
    g_snprintf(formatted.text, sizeof formatted.text, "%.*g", digits, hertz);
    double rounded = strtod(formatted.text, NULL);
    double unit = rounded >= 1e6 ? 1e6 : rounded >= 1e3 ? 1e3 : 1;
    g_snprintf(formatted.text, sizeof formatted.text, "%g %sHz", rounded / unit,
               rounded >= 1e6   ? "M"
               : rounded >= 1e3 ? "k"
                                : "");
    return formatted;
}
