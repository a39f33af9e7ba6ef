/* What a frame must get back from its callees, and the report of what it did not. */
#ifndef STEPPING_FRAME_H
#define STEPPING_FRAME_H

#include "stepper.h"

#include <libunwind.h>
#include <stdbool.h>

struct frame {
  uint64_t pc;
  uint64_t sp;
  uint64_t x19_to_x29[11];
  uint64_t d8_to_d15[8];
};

struct frame frame_of_context(const mcontext_t *context);
struct frame frame_of_cursor(unw_cursor_t *cursor);

/* The name of a register in which they differ, or NULL. */
const char *difference(const struct frame *first, const struct frame *second);

extern struct stepping_report report;

__attribute__((format(printf, 2, 3))) void fail_at(uint64_t pc, const char *format, ...);

#endif
