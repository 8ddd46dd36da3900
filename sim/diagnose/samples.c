#include "diagnose/samples.h"

#include <math.h>

void sampler_take(struct sampler *sampler, int64_t count)
{
    GArray *runs = sampler->runs;
    sampler->taken += count;
    while (count > 0) {
        struct run *last = runs->len ? &g_array_index(runs, struct run, runs->len - 1) : NULL;
        if (!last || last->word != sampler->word || last->length == UINT16_MAX) {
            struct run fresh = {sampler->word, 0};
            g_array_append_val(runs, fresh);
            continue;
        }
        int64_t added = MIN(count, UINT16_MAX - last->length);
        last->length = (uint16_t)(last->length + added);
        count -= added;
    }
}

void sampler_advance(struct sampler *sampler, picos time)
{
    sampler_take(sampler, (int64_t)ceil((double)time / sampler->period) - sampler->taken);
}

int64_t samples_length(struct samples samples)
{
    int64_t length = 0;
    for (size_t index = 0; index < samples.count; index++)
        length += samples.runs[index].length;
    return length;
}
