/* A diagnosis in words, and as JSON. */
#include "cli/diagnose.h"

#include "base/file.h"
#include "base/json.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define MOST_FAULTS_PRINTED 3
#define MOST_CHIPS_PRINTED 4

static void print_suspect(const struct design *design, const struct suspect *suspect)
{
    const char *reference = design_part(design, suspect->part)->reference;
    guint count = suspect->faults->len;
    guint printed = count > MOST_FAULTS_PRINTED ? MOST_FAULTS_PRINTED - 1 : count;
    printf("%s (", reference);
    for (guint index = 0; index < printed; index++) {
        const struct fault *fault = suspect->faults->pdata[index];
        printf("%s%s", index ? ", " : "", fault->spec + strlen(reference) + 1);
    }
    if (printed < count)
        printf(" and %u more", count - printed);
    putchar(')');
}

static void print_outlook(const struct design *design, const struct outlook *outlook)
{
    const GArray *parts = outlook->parts;
    guint count = parts->len - (g_array_index(parts, uint32_t, parts->len - 1) == NO_PART);
    printf("%s%s", outlook->reading, count < parts->len ? " is normal" : "");
    if (count)
        printf("%s points to", count < parts->len ? ", and" : "");
    for (guint index = 0; index < MIN(count, MOST_CHIPS_PRINTED); index++)
        printf("%s %s", index ? "," : "",
               design_part(design, g_array_index(parts, uint32_t, index))->reference);
    if (count > MOST_CHIPS_PRINTED)
        fputs(" or others", stdout);
}

static void print_next_probe(const struct design *design, const struct next_probe *next)
{
    if (next->pin.part == NO_PART) {
        puts("probe next: no other pin would tell a logic probe more");
        return;
    }
    const struct part *part = design_part(design, next->pin.part);
    const struct net *net = design_net(design, part->pins[next->pin.pin].net);
    printf("probe next: %s.%u", part->reference, next->pin.pin + 1);
    if (!net->unnamed)
        printf(" (%s)", net->name);
    for (guint index = 0; index < next->outlooks->len; index++) {
        fputs(index ? "; " : ", where ", stdout);
        print_outlook(design, &g_array_index(next->outlooks, struct outlook, index));
    }
    putchar('\n');
}

static void tell_doubts(const struct diagnosis *diagnosis)
{
    if (diagnosis->lost)
        fprintf(stderr, "warning: %u runs crashed or did not end, and were left out\n",
                diagnosis->lost);
    if (!diagnosis_is_doubtful(diagnosis))
        return;
    if (!diagnosis->lines->len)
        fputs("warning: the good board fits badly, and no fault fits better", stderr);
    else
        fputs("warning: no fault fits closely, as is usual when a CPU runs wild", stderr);
    fputs("; check that the options say what the board was running\n", stderr);
}

void findings_print(const struct findings *findings)
{
    const struct diagnosis *diagnosis = &findings->diagnosis;
    tell_doubts(diagnosis);
    if (!diagnosis->lines->len) {
        puts(diagnosis->healthy ? "healthy: these pins show no fault"
                                : "unexplained: no single fault gives what these pins show");
        return;
    }
    for (guint number = 0; number < diagnosis->lines->len; number++) {
        const struct suspect_line *line =
            &g_array_index(diagnosis->lines, struct suspect_line, number);
        const GArray *suspects = line->suspects;
        fputs(line->is_likely ? "" : "less likely: ", stdout);
        for (guint index = 0; index < suspects->len; index++) {
            fputs(index ? ", " : "", stdout);
            print_suspect(findings->design, &g_array_index(suspects, struct suspect, index));
        }
        putchar('\n');
    }
    print_next_probe(findings->design, &findings->next);
}

static json_t *misfit_json(double misfit)
{
    return isfinite(misfit) ? json_real(misfit) : json_null();
}

static json_t *line_json(const struct design *design, const GArray *suspects)
{
    json_t *line = json_array();
    for (guint index = 0; index < suspects->len; index++) {
        const struct suspect *suspect = &g_array_index(suspects, struct suspect, index);
        json_t *faults = json_array();
        for (guint number = 0; number < suspect->faults->len; number++)
            json_array_append_new(
                faults, json_text(((const struct fault *)suspect->faults->pdata[number])->spec));
        json_array_append_new(line,
                              json_pack("{so so so}", "part",
                                        json_text(design_part(design, suspect->part)->reference),
                                        "misfit", misfit_json(suspect->misfit), "faults", faults));
    }
    return line;
}

bool findings_write(struct pool *pool, const struct findings *findings, const char *path,
                    struct problems *problems)
{
    const struct diagnosis *diagnosis = &findings->diagnosis;
    struct pin_ref pin = findings->next.pin;
    json_t *lines = json_array();
    for (guint number = 0; number < diagnosis->lines->len; number++)
        json_array_append_new(
            lines,
            line_json(findings->design,
                      g_array_index(diagnosis->lines, struct suspect_line, number).suspects));
    json_t *next =
        !diagnosis->lines->len || pin.part == NO_PART
            ? json_null()
            : json_text(pool_printf(
                  pool, "%s.%u", design_part(findings->design, pin.part)->reference, pin.pin + 1));
    json_t *report = json_pack(
        "{sb so so sI sI sI so so}", "healthy", diagnosis->healthy, "healthy_misfit",
        misfit_json(diagnosis->healthy_misfit), "noise", misfit_json(diagnosis->noise),
        "simulated_ps", (json_int_t)findings->duration, "faults", (json_int_t)diagnosis->faults,
        "faults_run", (json_int_t)diagnosis->simulated, "suspects", lines, "probe_next", next);
    const char *text = pool_printf(
        pool, "%s\n",
        (char *)pool_keep(pool, json_dumps(report, JSON_INDENT(2) | JSON_REAL_PRECISION(5)), free));
    json_decref(report);
    return file_write(path, text, strlen(text), problems);
}
