// Tells what a call in a linked file leads to.
#ifndef ACS_CHECK_CALLEE_H
#define ACS_CHECK_CALLEE_H

#include "elf/image.h"

// How a file reaches a function. Either field is 0 if the file does not tell.
struct acs_callee {
  uint64_t address; // if the file defines it by name
  uint64_t slot;    // its place in the GOT, if the file imports it
};

// Also true where the file does not tell, as a stripped static program does not.
bool acs_may_be_violation_handler(const struct acs_image *image, struct acs_callee handler,
                                  uint64_t address);

#endif
