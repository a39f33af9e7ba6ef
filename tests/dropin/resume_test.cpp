// Where _Unwind_SetIP and unw_resume may send a frame: an instrumented one to its call's landing
// pad or return address, any other one anywhere.
#include "exceptions/each_build.h"
#include "hooked_personality.h"
#include "signals.h"

#include <libunwind.h>
#include <unistd.h>

extern "C" _Unwind_Reason_Code __gcc_personality_v0(int, _Unwind_Action, uint64_t,
                                                    _Unwind_Exception *, _Unwind_Context *);

namespace {

#define EXPECT_VIOLATION(statement, kind)                                                          \
  EXPECT_EXIT(statement, testing::KilledBySignal(SIGABRT), "^acs: " kind)
#define EXPECT_ELSEWHERE(statement) EXPECT_EXIT(statement, testing::ExitedWithCode(7), "^$")

void elsewhere() { _exit(7); }

// Catches everything, by sending its frame where `target` says.
uintptr_t (*target)(uintptr_t return_address);
_Unwind_Reason_Code redirects(int, _Unwind_Action actions, uint64_t, _Unwind_Exception *exception,
                              _Unwind_Context *context) {
  if ((actions & _UA_SEARCH_PHASE) != 0)
    return _URC_HANDLER_FOUND;
  if ((actions & _UA_HANDLER_FRAME) == 0)
    return _URC_FATAL_PHASE2_ERROR;
  _Unwind_DeleteException(exception);
  _Unwind_SetGR(context, 0, 99);
  _Unwind_SetIP(context, target(_Unwind_GetIP(context)));
  return _URC_INSTALL_CONTEXT;
}

template <hooked_frame *frame, _Unwind_Personality_Fn personality> void hooked(const Step *step) {
  int cleaned = 0;
  const auto body = [](const void *argument) {
    call_next(static_cast<const Step *>(argument));
    return 0L;
  };
  try {
    note(step, "returned", static_cast<int>(frame(personality, body, step, &cleaned)));
  } catch (int) {
    note(step, "cleaned", cleaned);
  }
}

void throws_foreign(const Step *) {
  static _Unwind_Exception exception = {};
  _Unwind_RaiseException(&exception);
}

TEST_P(EachBuild, PersonalityMayChooseTheLandingPad) {
  EXPECT_EQ(run({hooked<hooked_frame_wide, __gcc_personality_v0>, a.destroys, a.throws_int}),
            "~:1 cleaned:1");
}

TEST_P(EachBuild, PersonalityMayMakeTheCallReturn) {
  target = [](uintptr_t return_address) { return return_address; };
  for (const Frame frame :
       {hooked<hooked_frame_wide, redirects>, hooked<hooked_frame_none, redirects>})
    EXPECT_EQ(run({a.checks_registers, frame, a.clobbers, a.destroys, throws_foreign}),
              "~:3 returned:99 lost:0");
}

TEST(SetIP, ElsewhereIsRefusedOnlyInAnInstrumentedFrame) {
  target = [](uintptr_t) { return reinterpret_cast<uintptr_t>(elsewhere); };
  EXPECT_VIOLATION(run({hooked<hooked_frame_wide, redirects>, throws_foreign}), "forged landing");
  EXPECT_ELSEWHERE(run({hooked<hooked_frame_none, redirects>, throws_foreign}));
}

TEST(SetIP, ElsewhereInTheSameFunctionIsRefused) {
  target = [](uintptr_t return_address) { return return_address + 4; };
  EXPECT_VIOLATION(run({hooked<hooked_frame_wide, redirects>, throws_foreign}), "forged landing");
}

// Resumes the frame of the stack's second function, after `adjust`.
void (*adjust)(unw_cursor_t *);
void resumes(const Step *step) {
  const Frame wanted = step[1 - step->position].frame;
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_proc_info_t info;
  while (unw_step(&cursor) > 0 && unw_get_proc_info(&cursor, &info) == UNW_ESUCCESS)
    if (info.start_ip == reinterpret_cast<uintptr_t>(wanted)) {
      adjust(&cursor);
      unw_resume(&cursor);
    }
  note(step, "not resumed", 0);
}

TEST_P(EachBuild, ResumeReturnsToAnyCallerAndRunsNoDestructor) {
  adjust = [](unw_cursor_t *) {};
  EXPECT_EQ(run({a.passes, a.checks_registers, a.allocates, a.clobbers, resumes}), "lost:0");
  EXPECT_EQ(run({a.checks_registers, a.allocates, a.clobbers, a.destroys, resumes}), "~:1 lost:0");
}

TEST_P(EachBuild, ResumeLeavesSignalHandler) {
  adjust = [](unw_cursor_t *) {};
  EXPECT_EQ(run({a.passes, a.checks_registers, a.clobbers, signals, resumes}), "lost:0");
}

TEST(Resume, InstallsChangedRegisters) {
  adjust = [](unw_cursor_t *cursor) {
    unw_set_reg(cursor, UNW_AARCH64_X20, 0);
    unw_set_fpreg(cursor, UNW_AARCH64_V9, 0);
  };
  EXPECT_EQ(run({frames_wide.passes, frames_wide.checks_registers, resumes}), "lost:2");
}

TEST(Resume, ElsewhereIsRefusedOnlyInAnInstrumentedFrame) {
  adjust = [](unw_cursor_t *cursor) {
    unw_set_reg(cursor, UNW_REG_IP, reinterpret_cast<uintptr_t>(elsewhere));
  };
  for (const Frames *a : {&frames_wide, &frames_masked, &frames_nomask})
    EXPECT_VIOLATION(run({a->catches, a->passes, resumes}), "forged landing");
  EXPECT_ELSEWHERE(run({frames_wide.catches, frames_none.passes, resumes}));
}

// As the caller of setjmp would.
TEST_P(EachBuild, ResumeReturnsToGetcontext) {
  static unw_context_t context;
  const Frame saves = [](const Step *step) {
    volatile int visits = 0;
    unw_getcontext(&context);
    visits = visits + 1;
    if (visits < 3)
      call_next(step);
    note(step, "visits", visits);
  };
  const Frame goes_back = [](const Step *) {
    unw_cursor_t cursor;
    unw_init_local(&cursor, &context);
    unw_resume(&cursor);
  };
  EXPECT_EQ(run({a.checks_registers, saves, a.clobbers, goes_back}), "visits:3 lost:0");
}

TEST(Resume, FrameThatHasReturnedIsRefused) {
  static unw_cursor_t stale;
  const Frame saves = [](const Step *) {
    unw_context_t context;
    unw_getcontext(&context);
    unw_init_local(&stale, &context);
    unw_step(&stale);
  };
  const Frame goes_back = [](const Step *) { unw_resume(&stale); };
  const Frames &a = frames_wide;
  // The second stack has a frame at the same address, but under another caller.
  const auto resume_later = [&] {
    run({a.catches_long, a.passes, saves});
    run({a.rethrows, a.passes, goes_back});
  };
  EXPECT_VIOLATION(resume_later(), "unw_resume to a frame that is not live");
}

} // namespace
