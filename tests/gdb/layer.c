/* One frame, compiled under a different name in each mode. */
#include "layers.h"

int LAYER(const struct layer *rest) { return rest->call(rest + 1) + 1; }
