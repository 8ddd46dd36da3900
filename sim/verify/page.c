/* The findings as one HTML page, which needs no other file and runs no script. */
#include "verify/verifier.h"

#include "base/file.h"
#include "netlist/delays.h"
#include "verify/markup.h"
#include "verify/picture.h"

#include <inttypes.h>

static void add_verdict(GString *out, enum wirewrap_verdict verdict)
{
    static const char *const signs[] = {"✓", "✗", "!", "–"};
    markup_add(out, "<span class=\"mark %s\">%s %s</span>", finding_verdict_name(verdict),
               signs[verdict], finding_verdict_name(verdict));
}

static enum wirewrap_verdict verdict_of(const struct wirewrap_verifier *verifier,
                                        const struct verified *verified)
{
    if (!verified->checker)
        return WIREWRAP_SKIPPED;
    return verifier_count(verifier, verified->first_finding, verified_finding_count(verified),
                          WIREWRAP_FAIL)
               ? WIREWRAP_FAIL
               : WIREWRAP_PASS;
}

static void add_list(GString *out, const char *flag, const char *const *values)
{
    for (; values && *values; values++)
        markup_add(out, " · %s %s", flag, *values);
}

static void add_heading(GString *out, const struct wirewrap_verifier *verifier)
{
    const struct wirewrap *board = verifier->board;
    markup_add(out, "<h1>Timing of %s</h1>\n<p>", board->design->name);
    add_verdict(out, verifier_count(verifier, 0, verifier->findings->len, WIREWRAP_FAIL)
                         ? WIREWRAP_FAIL
                         : WIREWRAP_PASS);
    markup_add(out, " · %s</p>\n<p class=\"dim\">%s simulated · corner %s · seed %" PRIu64,
               wirewrap_verify_summary(verifier),
               finding_time(board->pool, engine_now(board->engine)),
               corner_names[board->options.corner], board->options.seed);
    add_list(out, "set", board->options.settings);
    add_list(out, "fault", board->options.faults);
    g_string_append(out, "</p>\n<p class=\"dim\">In the pictures a dashed line is Z, amber is X, "
                         "and grey is too many edges to draw.</p>\n");
}

/* A failure that has no value, such as a missing edge, is the worst. */
static picos margin_of(const struct wirewrap_finding *finding)
{
    if (finding->has_worst)
        return finding->margin;
    return finding->verdict == WIREWRAP_FAIL ? -UNBOUNDED : UNBOUNDED;
}

static void add_least_margin(GString *out, const struct wirewrap_finding *findings, guint count)
{
    const struct wirewrap_finding *least = findings;
    for (guint index = 1; index < count; index++)
        if (margin_of(&findings[index]) < margin_of(least))
            least = &findings[index];
    markup_add(out, "<td class=\"n\">%s<td>%s</tr>\n",
               least->has_worst ? least->margin_text : least->worst_text,
               margin_of(least) < UNBOUNDED ? least->name : "");
}

static void add_contents(GString *out, const struct wirewrap_verifier *verifier)
{
    g_string_append(out, "<section><table>\n<tr><th>Result<th>Diagram<th>Shows"
                         "<th class=\"n\">Occurrences<th class=\"n\">Least margin<th>Of</tr>\n");
    for (guint index = 0; index < verifier->diagrams->len; index++) {
        const struct verified *verified = verifier_diagram(verifier, index);
        const struct wirewrap_finding *first = verifier_finding(verifier, verified->first_finding);
        g_string_append(out, "<tr><td>");
        add_verdict(out, verdict_of(verifier, verified));
        markup_add(out, "<td><a href=\"#diagram-%u\">%s</a><td>%s<td class=\"n\">%" PRIu64,
                   index + 1, first->diagram, first->title, first->checked);
        add_least_margin(out, first, verified_finding_count(verified));
    }
    guint rest = verifier->findings->len - verifier->first_violation;
    g_string_append(out, "<tr><td>");
    add_verdict(out, verifier_count(verifier, verifier->first_violation, rest, WIREWRAP_FAIL)
                         ? WIREWRAP_FAIL
                         : WIREWRAP_PASS);
    g_string_append(out, "<td><a href=\"#violations\">Parts and nets</a><td colspan=\"4\">"
                         "Contention, and the limits of each part</tr>\n</table></section>\n");
}

static void add_figures(GString *out, const struct wirewrap_finding *finding, uint64_t count)
{
    g_string_append(out, "<tr><td>");
    add_verdict(out, finding->verdict);
    markup_add(
        out,
        "<td><strong>%s</strong> <span class=\"dim\">%s</span><td class=\"n\">%s<td class=\"n\">%s"
        "<td class=\"n mark %s\">%s<td class=\"n\">%s<td class=\"n\">%" PRIu64,
        finding->name, finding->kind < WIREWRAP_VIOLATION ? finding->note : finding->why,
        finding->limit_text, finding->worst_text, finding_verdict_name(finding->verdict),
        finding->margin_text, finding->at_text, count);
}

static void open_table(GString *out, const char *at, const char *count, const char *last)
{
    markup_add(out,
               "<table>\n<tr><th>Result<th>Check<th class=\"n\">Limit<th class=\"n\">Worst"
               "<th class=\"n\">Margin<th class=\"n\">%s<th class=\"n\">%s<th>%s</tr>\n",
               at, count, last);
}

/* Counted from 1, or 0 for none. Adds it to `sources` if it is new. */
static guint source_number(GPtrArray *sources, const char *source)
{
    guint index = sources->len;
    if (!*source)
        return 0;
    if (!g_ptr_array_find_with_equal_func(sources, source, g_str_equal, &index))
        g_ptr_array_add(sources, (gpointer)source);
    return index + 1;
}

static void add_check(GString *out, const struct wirewrap_finding *finding, GPtrArray *sources)
{
    add_figures(out, finding, finding->checked);
    markup_add(out, "<td class=\"dim\" title=\"%s\">%.0u</tr>\n", finding->source,
               source_number(sources, finding->source));
    if (finding->verdict != WIREWRAP_FAIL)
        return;
    markup_add(out, "<tr class=\"why\"><td><td class=\"failed\" colspan=\"7\">%s.", finding->why);
    if (finding->failed)
        markup_add(out, " Failed %" PRIu64 " of %" PRIu64 " times.", finding->failed,
                   finding->checked);
    if (*finding->waves)
        markup_add(out, " Waveforms: <code>%s</code>", finding->waves);
    g_string_append(out, "</tr>\n");
}

/* Notes in `shown` which checks fail in it. */
static void add_picture(GString *out, struct pool *pool, const struct diagram *diagram,
                        const struct snapshot *snapshot, const char *which, bool *shown)
{
    struct span whole = span_of_occurrence(diagram, snapshot);
    struct span close_up;
    g_string_append(out, "<figure>\n");
    picture_draw(out, diagram, snapshot, whole);
    markup_add(
        out, "<figcaption>%s, as simulated. The trigger is %s at %s.</figcaption></figure>\n",
        which, finding_node(pool, diagram, 0), finding_time(pool, snapshot->occurrence.time));
    if (span_of_close_up(diagram, snapshot, whole, &close_up)) {
        g_string_append(out, "<figure>\n");
        picture_draw(out, diagram, snapshot, close_up);
        g_string_append(out, "<figcaption>The same, close up.</figcaption></figure>\n");
    }
    for (guint check = 0; check < diagram->checks->len; check++)
        shown[check] |= reading_failed(&snapshot->occurrence.readings[check]);
}

/* The worst occurrence, then one for each failure that has not been shown yet. */
static void add_pictures(GString *out, struct pool *pool, const struct checker *checker)
{
    const struct diagram *diagram = checker->scene.diagram;
    bool *shown = POOL_NEW(pool, bool, diagram->checks->len);
    if (checker->worst)
        add_picture(out, pool, diagram, checker->worst, "The worst occurrence", shown);
    for (guint check = 0; check < diagram->checks->len; check++)
        if (checker->failures[check] && !shown[check])
            add_picture(out, pool, diagram, checker->failures[check],
                        pool_printf(pool, "The worst for %s", diagram_check(diagram, check)->name),
                        shown);
}

static void add_diagram(GString *out, const struct wirewrap_verifier *verifier, guint index)
{
    const struct verified *verified = verifier_diagram(verifier, index);
    const struct diagram *diagram = verified->diagram;
    markup_add(out, "<section id=\"diagram-%u\"><h2>%s <small>%s ", index + 1,
               *diagram->title ? diagram->title : diagram->name,
               *diagram->title ? diagram->name : "");
    add_verdict(out, verdict_of(verifier, verified));
    g_string_append(out, "</small></h2>\n");
    if (*diagram->note)
        markup_add(out, "<p class=\"dim\">%s</p>\n", diagram->note);
    if (!verified->checker) {
        markup_add(out, "<p>Skipped, since %s.</p></section>\n", diagram->skipped);
        return;
    }
    add_pictures(out, verifier->board->pool, verified->checker);
    GPtrArray *sources = pool_list(verifier->board->pool);
    open_table(out, "At", "Checked", "Source");
    for (guint check = 0; check < diagram->checks->len; check++)
        add_check(out, verifier_finding(verifier, verified->first_finding + check), sources);
    g_string_append(out, "</table>\n<ol class=\"dim\">\n");
    for (guint source = 0; source < sources->len; source++)
        markup_add(out, "<li>%s</li>\n", (const char *)sources->pdata[source]);
    g_string_append(out, "</ol></section>\n");
}

static void add_violations(GString *out, const struct wirewrap_verifier *verifier)
{
    g_string_append(out, "<section id=\"violations\"><h2>Parts and nets</h2>\n");
    if (verifier->first_violation == verifier->findings->len) {
        g_string_append(out, "<p>There were no violations.</p></section>\n");
        return;
    }
    open_table(out, "First at", "Times", "Waiver, or waveforms");
    for (guint index = verifier->first_violation; index < verifier->findings->len; index++) {
        const struct wirewrap_finding *finding = verifier_finding(verifier, index);
        add_figures(out, finding, finding->failed);
        markup_add(out, "<td class=\"dim\">%s%s</tr>\n", finding->waiver, finding->waves);
    }
    g_string_append(out, "</table></section>\n");
}

enum wirewrap_status wirewrap_verify_html(const struct wirewrap_verifier *verifier,
                                          const char *path)
{
    const struct wirewrap *board = verifier->board;
    GString *out = markup_start_page(pool_printf(board->pool, "Timing of %s", board->design->name),
                                     picture_style);
    add_heading(out, verifier);
    if (verifier->diagrams->len > 1)
        add_contents(out, verifier);
    for (guint index = 0; index < verifier->diagrams->len; index++)
        add_diagram(out, verifier, index);
    add_violations(out, verifier);
    g_string_append(out, "</html>\n");
    bool written = file_write(path, out->str, out->len, board->problems);
    g_string_free(out, TRUE);
    return board_status(board, written);
}
