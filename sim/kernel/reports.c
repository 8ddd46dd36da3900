#include "kernel/reports.h"

#include <stdlib.h>
#include <string.h>

struct reports *reports_new(struct pool *pool)
{
    struct reports *reports = POOL_NEW(pool, struct reports, 1);
    *reports = (struct reports){.pool = pool,
                                .by_text = pool_names(pool),
                                .by_check = pool_keep(pool, g_hash_table_new(NULL, NULL),
                                                      (GDestroyNotify)g_hash_table_unref),
                                .list = pool_list(pool),
                                .waived = pool_list(pool)};
    return reports;
}

struct report *reports_find_or_add(struct reports *reports, struct report fresh)
{
    struct report *report = g_hash_table_lookup(reports->by_text, fresh.text);
    if (!report) {
        report = POOL_NEW(reports->pool, struct report, 1);
        *report = fresh;
        g_hash_table_insert(reports->by_text, (gpointer)report->text, report);
        g_ptr_array_add(report->waiver ? reports->waived : reports->list, report);
    }
    return report;
}

void reports_add(struct reports *reports, picos when, const char *kind, const char *format, ...)
{
    if (reports->ignored)
        return;
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    struct report *report = g_hash_table_lookup(reports->by_text, text);
    if (!report)
        report =
            reports_find_or_add(reports, (struct report){.kind = pool_strdup(reports->pool, kind),
                                                         .text = pool_strdup(reports->pool, text),
                                                         .first = when});
    g_free(text);
    report->count++;
}

static int by_time_and_text(const void *left_slot, const void *right_slot)
{
    const struct report *left = *(const struct report *const *)left_slot;
    const struct report *right = *(const struct report *const *)right_slot;
    if (left->first != right->first)
        return left->first < right->first ? -1 : 1;
    return strcmp(left->text, right->text);
}

void reports_settle(struct reports *reports)
{
    guint added = reports->list->len - reports->settled;
    if (added > 1)
        qsort(reports->list->pdata + reports->settled, added, sizeof(gpointer), by_time_and_text);
    reports->settled = reports->list->len;
    if (reports->waived->len > 1)
        g_ptr_array_sort(reports->waived, by_time_and_text);
}
