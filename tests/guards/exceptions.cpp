// The guards of exceptions and of unw_resume.
#include "misuse.h"

#include <libunwind.h>
#include <unwind.h>

#define FORGED_HEADER "forged exception header"
#define NOT_LIVE "unw_resume to a frame that is not live"

namespace {
/// libc++abi's header, in words from its end.
enum Word { PRIVATE_2 = -1, ADJUSTED = -5, FILTER = -9, DESTRUCTOR = -13 };
uint64_t *header_end;

struct Error {
  Error() { header_end = reinterpret_cast<uint64_t *>(this); }
};

FRAME void fail_with_error() { throw Error(); }

template <Word WORD> struct Changes {
  ~Changes() { header_end[WORD] ^= uint64_t{1} << 32; }
};

template <class Cleanup, Action *action> FRAME void catch_after() {
  try {
    const Cleanup cleanup;
    action();
  } catch (const Error &) {
    went_on();
  }
}

template <Word WORD>
constexpr auto change_on_the_way = below_cleanup<Changes<WORD>, fail_with_error>;

FRAME void change_while_caught() {
  try {
    fail_with_error();
  } catch (const Error &) {
    const Changes<DESTRUCTOR> change;
  }
}

SCENARIO(changed_header) {
  EXPECT_REFUSAL(FORGED_HEADER, change_while_caught);
  EXPECT_REFUSAL(FORGED_HEADER, catch_after<Changes<ADJUSTED>, fail_with_error>);
  EXPECT_REFUSAL(FORGED_HEADER, catch_after<MustNotRun, change_on_the_way<FILTER>>);
  EXPECT_REFUSAL(FORGED_HEADER, catch_after<MustNotRun, change_on_the_way<PRIVATE_2>>);
}

_Unwind_Exception exception;

FRAME void delete_unsealed() {
  exception.exception_class = 0x432b2b00; // C++
  exception.exception_cleanup = [](_Unwind_Reason_Code, _Unwind_Exception *) { went_on(); };
  _Unwind_DeleteException(&exception);
}

SCENARIO(forged_cleanup_function) { EXPECT_REFUSAL(FORGED_HEADER, delete_unsealed); }

// The stop function puts back a seal that is good, but has no stop function.
FRAME void replay_in_forced_unwind() {
  static _Unwind_Exception earlier;
  CHECK(_Unwind_RaiseException(&exception) == _URC_END_OF_STACK);
  earlier = exception;
  const auto stop = [](int, _Unwind_Action, uint64_t, _Unwind_Exception *, _Unwind_Context *,
                       void *) {
    exception = earlier;
    return _URC_NO_REASON;
  };
  _Unwind_ForcedUnwind(&exception, stop, nullptr);
}

SCENARIO(forced_unwind_loses_its_stop_function) {
  EXPECT_REFUSAL(FORGED_HEADER, replay_in_forced_unwind);
}

SCENARIO(second_search_disagrees) {
  EXPECT_REFUSAL(FORGED_HEADER, below_catch<below<frame_with_personality, fail>>);
}

SCENARIO(throw_across_broken_link) {
  EXPECT_REFUSAL("broken link while unwinding", below_catch<below_broken_link<fail>>);
}

unw_cursor_t cursor;

[[gnu::always_inline]] inline void point_at_caller() {
  unw_context_t context;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  CHECK(unw_step(&cursor) > 0);
}

template <unw_regnum_t NUMBER> FRAME void resume_with_changed() {
  unw_word_t value = 0;
  point_at_caller();
  unw_get_reg(&cursor, NUMBER, &value);
  unw_set_reg(&cursor, NUMBER, value - 16);
  unw_resume(&cursor);
}

template <Action *action> FRAME void then_go_on() {
  action();
  went_on();
}

SCENARIO(resume_with_changed_register) {
  EXPECT_REFUSAL(NOT_LIVE, then_go_on<resume_with_changed<UNW_AARCH64_X28>>);
  EXPECT_REFUSAL(NOT_LIVE, then_go_on<resume_with_changed<UNW_REG_SP>>);
  EXPECT_REFUSAL("forged landing pad", then_go_on<resume_with_changed<UNW_REG_IP>>);
}

// The cursor then steps out of this frame by its CFI, and verifies nothing.
FRAME void resume_without_token() {
  unw_context_t context;
  unw_getcontext(&context);
  reinterpret_cast<uint64_t *>(&context)[28] = 0;
  unw_init_local(&cursor, &context);
  CHECK(unw_step(&cursor) > 0);
  unw_resume(&cursor);
}

SCENARIO(resume_past_a_skipped_link) { EXPECT_REFUSAL(NOT_LIVE, then_go_on<resume_without_token>); }

FRAME void note_caller() { point_at_caller(); }

// The cursor is of another function that had the same SP. All else is made to fit.
FRAME void resume_as_caller() {
  const unw_cursor_t stale = cursor;
  unw_word_t token = 0;
  point_at_caller();
  unw_get_reg(&cursor, UNW_AARCH64_X28, &token);
  cursor = stale;
  unw_set_reg(&cursor, UNW_AARCH64_X28, token);
  unw_set_reg(&cursor, UNW_REG_IP, OWN_RECORD.ret);
  unw_resume(&cursor);
}

template <Action *action> FRAME void call() { action(); }

FRAME void resume_sibling() {
  call<note_caller>();
  call<resume_as_caller>();
}

FRAME void resume_returned() {
  below_alloca<below_alloca<note_caller>>();
  unw_resume(&cursor);
}

SCENARIO(resume_in_dead_frame) {
  EXPECT_REFUSAL(NOT_LIVE, resume_sibling);
  EXPECT_REFUSAL(NOT_LIVE, resume_returned);
}
} // namespace
