// Frames that need a compiler, a language or flags of their own.
#ifndef ACS_TESTS_SPECIAL_FRAMES_H
#define ACS_TESTS_SPECIAL_FRAMES_H

#include "exceptions/frames.h"

// conventions.cpp, in each mode and uninstrumented.
struct Conventions {
  const char *name;
  // These catch an int and note how many of the values that they kept were lost.
  Frame catches_over_preserve_most;
  Frame catches_over_preserve_all;
  Frame catches_over_vector_call;
  Frame catches_over_sve_call;
  Frame has_sve_local; // and a Local, which it notes only if the vector is intact
};
extern "C" const Conventions conventions_wide, conventions_masked, conventions_nomask,
    conventions_none;

// faults.cpp, by g++ with -fnon-call-exceptions: reads through a null pointer, with a Local.
void faults(const Step *step);

#endif
