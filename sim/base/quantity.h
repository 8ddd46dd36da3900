/* Numbers with units, as people write them: 20ms, 14.112MHz, 4k7, 1nF. */
#ifndef WIREWRAP_QUANTITY_H
#define WIREWRAP_QUANTITY_H

#include "base/signal.h"

/* Times are held in picoseconds; the others in hertz, ohms, farads and volts. */
enum unit { UNIT_NONE, UNIT_TIME, UNIT_HERTZ, UNIT_OHM, UNIT_FARAD, UNIT_VOLT };

/* A time needs its unit, and lies between 0 and LONGEST_TIME. Only UNIT_NONE may be negative. */
bool quantity_parse_time(const char *text, picos *time);
bool quantity_parse(const char *text, enum unit unit, double *value);

/* Completes "expected ...", as in "a time such as 20ms". */
const char *quantity_expected(enum unit unit);

struct time_text {
    char text[32];
};

/* Exact, in the largest unit that leaves a whole part: "14.387 us". */
struct time_text quantity_format_time(picos time);
/* Rounded to so many digits: "4.7 MHz". */
struct time_text quantity_format_hertz(double hertz, int digits);

#endif
