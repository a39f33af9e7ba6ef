// Frames with dynamic exception specifications, which need C++14.
#ifndef ACS_TESTS_SPECIFICATIONS_H
#define ACS_TESTS_SPECIFICATIONS_H

#include "frames.h"

// Each has a Local.
void allows_nothing(const Step *step);
void allows_base_and_colour(const Step *step);
void allows_bad_exception(const Step *step);

void allows_long_without_local(const Step *step);
// The specification and the handler share a landing pad.
void allows_long_and_catches_int(const Step *step);

void set_unexpected_handler(void (*handler)());

#endif
