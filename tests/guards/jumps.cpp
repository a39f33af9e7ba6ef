// The guards of longjmp.
#include "forged_signal.h"
#include "stepping/stepper.h"

#include <pthread.h>
#include <unwind.h>

extern "C" {
[[noreturn]] void __acs_longjmp_bound(jmp_buf, int);
void _pthread_cleanup_push(_pthread_cleanup_buffer *, void (*)(void *), void *);
}

#define CHANGED "longjmp to a buffer that was changed"
#define RETURNED "longjmp to a function that has returned"
#define OTHER_STACK "longjmp to another stack"
#define BROKEN_LINK "broken link while unwinding"

namespace {
void change_buffer() { buffer->__jmpbuf[0] ^= 1; }

FRAME void change_and_jump() {
  change_buffer();
  jump();
}

SCENARIO(changed_buffer) {
  EXPECT_REFUSAL(CHANGED, below_setjmp<change_and_jump>);
  EXPECT_REFUSAL(CHANGED, below<plain_frame, below_setjmp<change_and_jump>>);
  EXPECT_REFUSAL(CHANGED, below_broken_link<below_setjmp<change_and_jump>>);
}

// What lies above a root frame is uninstrumented, and could be made to look like this.
FRAME void pose_as_interrupted_setjmp() {
  constexpr uint32_t READS_THREAD_POINTER = 0xd53bd049; // the first step of filling a buffer
  const auto *code = reinterpret_cast<const uint32_t *>(_setjmp);
  while (*code != READS_THREAD_POINTER)
    ++code;
  SignalFrame *frame = SignalFrame::make();
  frame->saved().pc = address_of(code);
  frame->saved().regs[0] = address_of(buffer);
  frame->deliver(below_root<below_setjmp<change_and_jump>>);
}

SCENARIO(no_excuse_for_a_wrong_seal_above_the_root) {
  EXPECT_REFUSAL(CHANGED, pose_as_interrupted_setjmp);
}

template <Action *action> UNPROTECTED void below_library_cleanup() {
  _pthread_cleanup_buffer cleanup;
  _pthread_cleanup_push(&cleanup, [](void *) { went_on(); }, nullptr);
  action();
}

FRAME void change_and_jump_bound() {
  change_buffer();
  __acs_longjmp_bound(buffer, 1);
}

SCENARIO(no_cleanup_runs_for_a_changed_buffer) {
  EXPECT_REFUSAL(CHANGED, below_setjmp<below_library_cleanup<change_and_jump>>);
  EXPECT_REFUSAL(CHANGED, below_setjmp<below_library_cleanup<change_and_jump_bound>>);
}

void nothing() {}

// The frames that follow cover the place of the one that has returned.
template <Action *action> FRAME void after_return() {
  below_setjmp<nothing>();
  below_alloca<action>();
}

SCENARIO(expired_buffer) {
  EXPECT_REFUSAL(RETURNED, after_return<jump>);
  EXPECT_REFUSAL(RETURNED, after_return<below<plain_frame, jump>>);
  EXPECT_REFUSAL(RETURNED, below_broken_link<after_return<jump>>);
}

FRAME void set_in_thread_and_jump() {
  pthread_t thread;
  const auto set = [](void *) -> void * {
    below_setjmp<nothing>();
    return nullptr;
  };
  CHECK(pthread_create(&thread, nullptr, set, nullptr) == 0 && pthread_join(thread, nullptr) == 0);
  below_broken_link<below<plain_frame, jump>>();
}

SCENARIO(broken_search_is_not_diagnosed_further) {
  EXPECT_REFUSAL(OTHER_STACK, set_in_thread_and_jump);
}

UNPROTECTED void jump_unprotected() { longjmp(buffer, 1); }

UNPROTECTED void set_unprotected() {
  if (setjmp(buffer) != 0)
    went_on();
  below_broken_link<jump_unprotected>();
}

SCENARIO(broken_link_is_no_coroutine) { EXPECT_REFUSAL(BROKEN_LINK, set_unprotected); }

// A fiber's first function returns to the start of another, and so to the end of a third.
FRAME void jump_from_fiber() {
  alignas(16) char stack[1 << 16] = {};
  char *end = reinterpret_cast<char *>(below<plain_frame, jump>);
  void *function = _Unwind_FindEnclosingFunction(end + 1);
  while (_Unwind_FindEnclosingFunction(end + 1) == function)
    end += 4;
  enter(reinterpret_cast<void *>(jump), stack + sizeof stack / 2, end);
}

SCENARIO(planted_return_is_no_broken_link) {
  EXPECT_REFUSAL(OTHER_STACK, below_setjmp<jump_from_fiber>);
}

// A second thread with perfect timing.

volatile uint64_t *saved_return;
uint64_t true_return;
constexpr uint64_t GUESS = 0x600d600d600d0;

bool take_back_guess(const mcontext_t *at) {
  if (at->pc == address_of(longjmp)) {
    true_return = *saved_return;
    *saved_return = GUESS;
  }
  for (const uint64_t value : at->regs)
    if (value == GUESS) {
      *saved_return = true_return;
      return true;
    }
  return false;
}

FRAME void offer_callers_frame() {
  saved_return = &reinterpret_cast<Record *>(OWN_RECORD.caller)->ret;
  jump();
}

template <Action *action> FRAME void below_ordinary() { action(); }

template <Action *action, bool (*meddle)(const mcontext_t *)> void race() {
  step_and_meddle(action, meddle);
}

SCENARIO(guess_at_a_link_cannot_be_taken_back) {
  EXPECT_REFUSAL(BROKEN_LINK,
                 race<below_setjmp<below_ordinary<offer_callers_frame>>, take_back_guess>);
  EXPECT_REFUSAL(BROKEN_LINK,
                 race<below_setjmp<below_alloca<offer_callers_frame>>, take_back_guess>);
}

uint64_t root_return;
uint64_t root_sp;

// Whoever can change the search's frame in memory can make any buffer live.
bool look_for_root_in_memory(const mcontext_t *at) {
  for (uint64_t word = at->sp; word < root_sp; word += 8)
    if (*reinterpret_cast<uint64_t *>(word) == root_return - 1)
      went_on();
  return false;
}

FRAME void jump_just_below_root() {
  root_return = OWN_RECORD.ret;
  root_sp = address_of(&OWN_RECORD);
  after_return<jump>();
}

SCENARIO(search_ends_in_registers) {
  EXPECT_REFUSAL(RETURNED, race<below_root<jump_just_below_root>, look_for_root_in_memory>);
}
} // namespace
