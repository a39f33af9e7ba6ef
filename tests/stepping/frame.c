#include "frame.h"

#include <dlfcn.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct stepping_report report;

struct frame frame_of_context(const mcontext_t *context) {
  const struct fpsimd_context *vectors = (const struct fpsimd_context *)context->__reserved;
  struct frame frame = {.pc = context->pc, .sp = context->sp};
  memcpy(frame.x19_to_x29, &context->regs[19], sizeof frame.x19_to_x29);
  for (int index = 0; index < 8; ++index)
    frame.d8_to_d15[index] = (uint64_t)vectors->vregs[8 + index];
  return frame;
}

struct frame frame_of_cursor(unw_cursor_t *cursor) {
  struct frame frame = {0};
  unw_get_reg(cursor, UNW_REG_IP, &frame.pc);
  unw_get_reg(cursor, UNW_REG_SP, &frame.sp);
  for (int index = 0; index < 11; ++index)
    unw_get_reg(cursor, UNW_AARCH64_X19 + index, &frame.x19_to_x29[index]);
  for (int index = 0; index < 8; ++index) {
    unw_fpreg_t value = 0;
    unw_get_fpreg(cursor, UNW_AARCH64_V8 + index, &value);
    memcpy(&frame.d8_to_d15[index], &value, sizeof value);
  }
  return frame;
}

const char *difference(const struct frame *first, const struct frame *second) {
  static const char *const names[] = {"x19", "x20", "x21", "x22", "x23", "x24",
                                      "x25", "x26", "x27", "x28", "x29"};
  if (first->pc != second->pc)
    return "the PC";
  if (first->sp != second->sp)
    return "SP";
  for (int index = 0; index < 11; ++index)
    if (first->x19_to_x29[index] != second->x19_to_x29[index])
      return names[index];
  return memcmp(first->d8_to_d15, second->d8_to_d15, sizeof first->d8_to_d15) != 0 ? "d8 to d15"
                                                                                   : NULL;
}

/* Not through a stream, whose lock or buffer the interrupted code may be using. */
void fail_at(uint64_t pc, const char *format, ...) {
  enum { MOST_DESCRIBED = 20 };
  if (++report.failures > MOST_DESCRIBED)
    return;
  char text[200];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  Dl_info place = {.dli_fname = "?"};
  dladdr((void *)pc, &place);
  dprintf(2, "%s+%#lx: %s\n", place.dli_fname, pc - (uint64_t)place.dli_fbase, text);
}
