// Stacks on which SP does not rise from frame to frame: it stays, falls, or comes round again.
#include "scenario.h"

#include <acs.h>
#include <csetjmp>
#include <csignal>
#include <cstdlib>
#include <initializer_list>
#include <libunwind.h>
#include <unwind.h>

using Action = void();
extern "C" {
void call_on_segment(Action *action, char *top);
void segment_return();
void trap_without_frame(Action *unused);
void call_without_frame(Action *action);
}

namespace {
unsigned actions_seen;
}

extern "C" [[gnu::visibility("hidden")]] _Unwind_Reason_Code note_actions(int, unsigned actions) {
  actions_seen |= actions;
  return _URC_CONTINUE_UNWIND;
}

namespace {
void fail() { throw 1; }

FRAME void catch_from(void (*callee)(Action *)) {
  __asm__ volatile("" : : : "x19");
  try {
    callee(fail);
  } catch (int) {
    CHECK(actions_seen == (_UA_SEARCH_PHASE | _UA_CLEANUP_PHASE));
    _Exit(0);
  }
  CHECK(false);
}

SCENARIO(interrupted_callee_is_not_the_catcher) {
  signal(SIGTRAP, [](int) { fail(); });
  catch_from(trap_without_frame);
}

SCENARIO(frameless_callee_is_not_the_catcher) { catch_from(call_without_frame); }

constexpr size_t SEGMENTS = 2000;
constexpr size_t SEGMENT_SIZE = 256;
alignas(16) char segments[(SEGMENTS + 256) * SEGMENT_SIZE];
size_t entered;
size_t stride;
Action *at_bottom;
jmp_buf buffer;

// The last call has the lowest segment, which is the only large one.
FRAME void enter_segment() {
  char *const lowest = segments + sizeof segments - SEGMENTS * SEGMENT_SIZE;
  if (entered == SEGMENTS)
    call_on_segment(at_bottom, lowest);
  else
    call_on_segment(enter_segment, lowest + (entered++ * stride % SEGMENTS + 1) * SEGMENT_SIZE);
}

void descend(Action *action) {
  entered = 0;
  at_bottom = action;
  enter_segment();
}

SCENARIO(any_number_of_segments_in_any_order) {
  for (const size_t each : {size_t{1}, SEGMENTS - 1, size_t{777}}) {
    stride = each;
    descend([] { CHECK(acs_verify_chain() == ACS_OK); });
    if (setjmp(buffer) == 0) {
      descend([] { longjmp(buffer, 1); });
      CHECK(false);
    }
    try {
      descend(fail);
      CHECK(false);
    } catch (int) {
      CHECK(entered == SEGMENTS);
    }
  }
}

struct Record {
  const Record *caller;
  Action *ret;
};
Record records[SEGMENTS];

int steps_until_error() {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  int result = 0;
  while ((result = unw_step(&cursor)) > 0) {
  }
  return result;
}

// Gives the caller, a call_on_segment, the highest of the records as its own.
FRAME void expect_cycle() {
  auto *volatile &callers_record = *static_cast<Record *volatile *>(__builtin_frame_address(0));
  Record *const true_record = callers_record;
  callers_record = &records[SEGMENTS - 1];
  CHECK(acs_verify_chain() == ACS_BROKEN_CHAIN);
  CHECK(steps_until_error() == UNW_EBADFRAME);
  CHECK(refusal_of(fail)[0] != '\0');
  callers_record = true_record;
}

SCENARIO(cycle_of_any_length_is_found) {
  for (size_t index = 0; index < SEGMENTS; ++index)
    records[index] = {&records[index == 0 ? 0 : index - 1], segment_return};
  for (const size_t length : {size_t{1}, size_t{2}, size_t{700}, SEGMENTS}) {
    records[0].caller = &records[length - 1];
    call_on_segment(expect_cycle, segments + sizeof segments);
  }
}
} // namespace
