// Records stretches of the executed instructions, spread evenly over a region.
#ifndef ACS_TRACE_H
#define ACS_TRACE_H

#include <stdbool.h>
#include <stdint.h>

// Instructions in one stretch: about what a large core has in flight.
enum { ACS_STRETCH = 256 };

// Forgets the last region. One stretch is kept of every `period` instructions, or else all of them.
void acs_trace_start(uint64_t period);

// Returns false if there is no memory left.
bool acs_trace_block(const uint32_t *words, unsigned count);

// One instruction to a line, as llvm-mc --disassemble reads them. Returns false on failure.
bool acs_trace_write(const char *path);

#endif
