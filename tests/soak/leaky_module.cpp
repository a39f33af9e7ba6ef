// The control: with this in one module, the soak must report a leak.
#include <stdlib.h>

void *volatile lost;

[[gnu::constructor]] static void leak() { lost = malloc(400); }
