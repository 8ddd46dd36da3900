/* Up to 16 channels as a logic analyser keeps them: a word for each sample, in runs. */
#ifndef WIREWRAP_SAMPLES_H
#define WIREWRAP_SAMPLES_H

#include "base/pool.h"
#include "base/signal.h"

#define MAX_CHANNELS 16
/* A board's clock may divide the analyser's. A little drift brings every phase between them by. */
#define DRIFT 1.000618

/* Two in a row have the same word only if the first is full. */
struct run {
    uint16_t word, length;
};

struct samples {
    const struct run *runs;
    size_t count;
};

struct sampler {
    double period; /* in picoseconds */
    int64_t taken;
    uint16_t word; /* as it is now */
    GArray *runs;
};

static inline struct sampler sampler_new(struct pool *pool, double period)
{
    return (struct sampler){.period = period, .runs = pool_array(pool, sizeof(struct run))};
}

/* Takes so many samples of the present word. */
void sampler_take(struct sampler *sampler, int64_t count);
/* Takes those that are due before this time. */
void sampler_advance(struct sampler *sampler, picos time);

/* Z reads high, and X changes nothing. */
static inline uint16_t samples_put(uint16_t word, unsigned channel, level value)
{
    unsigned bit = 1U << channel;
    return value == LEVEL_X ? word : (uint16_t)(value == LEVEL_0 ? word & ~bit : word | bit);
}

static inline struct samples sampler_samples(const struct sampler *sampler)
{
    return (struct samples){(const struct run *)sampler->runs->data, sampler->runs->len};
}

int64_t samples_length(struct samples samples);

#endif
