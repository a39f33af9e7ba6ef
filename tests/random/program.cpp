#include "program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

u64 eventful;
const volatile u64 integers[16] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53};
const volatile double floats[16] = {59, 61, 67, 71, 73, 79, 83, 89, 97, 1, 4, 9, 16, 25, 36, 49};

namespace {

// Printed afterwards, so that no frame of printf's is among those under test.
struct {
  Event event;
  u64 value;
} events[1 << 20];
size_t event_count;

} // namespace

u64 note(Event event, u64 value) noexcept {
  if (event_count == sizeof events / sizeof *events)
    abort();
  events[event_count++] = {event, value};
  // Landing pads and the code after a jump are places to step from too.
  if (event != RETURNED)
    inspect_stack();
  return mix(value, event);
}

void print_events() {
  static const char *const names[] = {"returned", "caught", "destroyed", "landed"};
  for (size_t index = 0; index < event_count; ++index)
    printf("%s %lx\n", names[events[index].event], events[index].value);
  event_count = 0;
}

void run_program(const Program &program, u64 input) {
  Target outermost;
  try {
    if (sigsetjmp(outermost.buffer, 0) == 0)
      note(RETURNED, program.start(input, &outermost));
    else
      note(LANDED, input);
  } catch (const Base &error) {
    note(CAUGHT, error.value);
  } catch (u64 error) {
    note(CAUGHT, error);
  }
}

void fill(char *bytes, u64 size, u64 value) noexcept {
  memcpy(bytes, &value, sizeof value);
  memcpy(bytes + size - sizeof value, &value, sizeof value);
}

u64 digest(const char *bytes, u64 size) noexcept {
  u64 first = 0;
  u64 last = 0;
  memcpy(&first, bytes, sizeof first);
  memcpy(&last, bytes + size - sizeof last, sizeof last);
  return mix(first, last);
}

Derived::Derived(u64 value) noexcept : Base{value}, more(mix(value, 1)) {}

ThrowingGuard::~ThrowingGuard() {
  try {
    const Guard inner{value};
    if (eventful != 0)
      raise_derived(value);
  } catch (const Derived &error) {
    note(CAUGHT, error.more);
  }
}

[[gnu::noinline]] void raise_derived(u64 value) {
  inspect_stack();
  throw Derived(value);
}

void jump_to(sigjmp_buf buffer, int value) {
  inspect_stack();
  siglongjmp(buffer, value);
}

u64 sum_of(int count, __builtin_va_list list) noexcept {
  u64 sum = 0;
  while (count-- > 0)
    sum = mix(sum, __builtin_va_arg(list, u64));
  return sum + static_cast<u64>(2 * __builtin_va_arg(list, double));
}
