#include "sample.h"

void sample_throw(int value) { throw value; }
