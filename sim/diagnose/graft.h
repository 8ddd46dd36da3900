/* Gives a running board a fault with no new build.
 *
 * A stuck output is only overridden. For any other fault a broken copy of the part runs on a
 * reference engine of its own, and its outputs stand in for those that the fault can reach. They
 * come after the board's other changes of the same picosecond, where --fault has them together.
 */
#ifndef WIREWRAP_GRAFT_H
#define WIREWRAP_GRAFT_H

#include "kernel/engine.h"
#include "netlist/faults.h"
#include "wirewrap.h"

/* False for an input of a part that cannot be copied: an analog one, or one that plugs in. */
bool graft_is_possible(const struct design *design, const struct fault *fault);

/* Before the engine first runs, and once. */
void graft_apply(struct engine *engine, const struct fault *fault, enum wirewrap_corner corner);

/* The outputs of its part that the fault can change. */
pin_set graft_outputs(const struct design *design, const struct fault *fault);

/* What a probe on the pin shows for good, or LEVEL_Z if it shows the pin's net. */
level graft_probed_level(const struct design *design, const struct fault *fault,
                         struct pin_ref pin);

#endif
