#include "diagnose/claims.h"

#include <math.h>

/* A real board's clocks, and a reading by eye, are this far out with nothing wrong. */
#define FREQUENCY_SLACK 0.1
#define DUTY_SLACK 0.05
/* Further out by this much, a figure is as wrong as it gets. */
#define FREQUENCY_SPAN 0.3
#define DUTY_SPAN 0.15
/* Many probes, like TTL inputs, take a floating pin for high. */
#define FLOATING_FOR_HIGH 0.1

struct tally {
    int64_t length, high, floating, rises, edges;
    int64_t first_rise, last_rise, high_at_first_rise, high_at_last_rise;
};

static struct tally tally_from(struct samples run, int64_t from, unsigned channel)
{
    struct tally tally = {0};
    int64_t now = 0;
    for (size_t index = 0; index < run.count; now += run.runs[index++].length) {
        unsigned word = run.runs[index].word >> channel;
        int64_t length = MIN(run.runs[index].length, now + run.runs[index].length - from);
        if (length <= 0)
            continue;
        bool flips = tally.length && (word ^ run.runs[index - 1].word >> channel) & 1;
        tally.edges += flips;
        if (flips && word & 1) {
            tally.last_rise = now;
            tally.high_at_last_rise = tally.high;
            tally.first_rise = tally.rises ? tally.first_rise : now;
            tally.high_at_first_rise = tally.rises++ ? tally.high_at_first_rise : tally.high;
        }
        tally.length += length;
        tally.high += (word & 1) ? length : 0;
        tally.floating += (word & 2) ? length : 0;
    }
    return tally;
}

static double excess(double error, double slack, double span)
{
    return isnan(error) ? 0 : CLAMP((fabs(error) - slack) / span, 0, 1);
}

static double pulses_misfit(const struct claim *claim, struct tally tally, double period)
{
    double seconds_a_sample = period / SECONDS;
    double expected_edges = 2 * claim->hertz * (double)tally.length * seconds_a_sample;
    /* A run may be too short to show what is slow. */
    if (tally.rises < 2)
        return isnan(expected_edges) ? tally.edges == 0
                                     : excess(expected_edges - (double)tally.edges, 2, 2);
    double cycles = (double)(tally.last_rise - tally.first_rise);
    double hertz = (double)(tally.rises - 1) / (cycles * seconds_a_sample);
    double duty = (double)(tally.high_at_last_rise - tally.high_at_first_rise) / cycles;
    return (excess(log(claim->hertz / hertz), FREQUENCY_SLACK, FREQUENCY_SPAN) +
            excess(claim->duty - duty, DUTY_SLACK, DUTY_SPAN)) /
           2;
}

static double claim_misfit(const struct claim *claim, struct tally tally, double period)
{
    if (claim->kind == CLAIM_PULSING)
        return pulses_misfit(claim, tally, period);
    bool is_high = 2 * tally.high > tally.length;
    bool floats = 2 * tally.floating > tally.length;
    if (tally.edges > 1 || is_high == (claim->kind == CLAIM_LOW))
        return 1;
    return floats == (claim->kind == CLAIM_FLOATING) ? 0 : FLOATING_FOR_HIGH;
}

double claims_misfit(const struct view *view, struct samples run)
{
    int64_t from = samples_length(run) / 2;
    double misfit = 0;
    for (unsigned channel = 0; channel < view->count; channel += 2)
        misfit +=
            claim_misfit(&view->claims[channel / 2], tally_from(run, from, channel), view->period);
    return misfit * WRONG_READING;
}
