// The guards of -facs-strict.
#include "misuse.h"

#include <libunwind.h>

#define UNINSTRUMENTED "uninstrumented frame"

namespace {
SCENARIO(jump_across) {
  EXPECT_REFUSAL(UNINSTRUMENTED, below_setjmp<below<plain_frame, jump>>);
  EXPECT_REFUSAL(UNINSTRUMENTED, below_setjmp<below<frame_without_cfi, jump>>);
}

SCENARIO(throw_across) {
  EXPECT_REFUSAL(UNINSTRUMENTED, below_catch<below<plain_frame, below_cleanup<MustNotRun, fail>>>);
}

FRAME void resume_two_up() {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  CHECK(unw_step(&cursor) > 0 && unw_step(&cursor) > 0);
  unw_resume(&cursor);
}

SCENARIO(resume_across) { EXPECT_REFUSAL(UNINSTRUMENTED, below<plain_frame, resume_two_up>); }

FRAME void inspect() { acs_verify_chain(); }

SCENARIO(inspection) { EXPECT_REFUSAL("broken link while unwinding", below_broken_link<inspect>); }
} // namespace
