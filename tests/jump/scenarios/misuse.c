/* Jumps that must be refused. With glibc's longjmp they land. */
#include "../libraries/foreign.h"
#include "scenario.h"

#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The words of a buffer, and of the frame record with the link above it. */
enum { X19 = 0, PC = 11, STAMP = 12, SP = 13, SEAL = 22, MASK = 23, WORDS = 24 };
enum { RETURN_ADDRESS = 1, LINK = 2 };
#define WORD(index) (((volatile uint64_t *)target)[index])

static FRAME void set_and_return(void) {
  if (setjmp(target) != 0)
    landed();
}

static FRAME void set_return_and_jump(void) {
  descend(10, set_and_return);
  jump_to_target();
}

SCENARIO(returned_now_shallower) { set_return_and_jump(); }

SCENARIO(returned_now_deeper) {
  descend(2, set_and_return);
  descend(20, jump_to_target);
}

SCENARIO(returned_from_handler) {
  descend(2, set_and_return);
  in_handler(jump_to_target);
}

SCENARIO(returned_from_callback) {
  descend(2, set_and_return);
  in_qsort(jump_to_target);
}

SCENARIO(returned_on_fiber) { in_fiber(set_return_and_jump); }

SCENARIO(returned_foreign_function) {
  foreign_set_and_return(target, landed);
  descend(20, jump_to_target);
}

static FRAME void set_and_jump_past(void) {
  jmp_buf outer;
  memcpy(outer, target, sizeof outer);
  if (setjmp(target) != 0)
    landed();
  longjmp(outer, 1);
}

SCENARIO(left_by_longjmp) {
  EXPECT_JUMP(target, descend(5, set_and_jump_past));
  jump_to_target();
}

static volatile int entries;
static void (*volatile on_entry)(uint64_t *low, uint64_t *high);

/* Sets the buffer on its first entry only, and jumps on its second. on_entry gets the whole frame,
 * from SP to the caller's frame record. */
static FRAME void enter(void) {
  static uint64_t first_sp;
  if (entries++ == 0) {
    if (setjmp(target) != 0)
      landed();
    first_sp = stack_pointer();
  }
  CHECK(stack_pointer() == first_sp);
  if (on_entry != NULL)
    on_entry((uint64_t *)stack_pointer(), *(uint64_t **)__builtin_frame_address(0));
  if (entries == 2)
    jump_to_target();
}

static FRAME void enter_twice_by_one_path(void) {
  while (entries < 2)
    descend(3, enter);
}

SCENARIO(entered_again) { enter_twice_by_one_path(); }

static FRAME void copy_then_put_back(uint64_t *low, uint64_t *high) {
  static jmp_buf buffer;
  static uint64_t frame[64];
  const size_t size = (size_t)(high - low) * sizeof *low;
  CHECK(size <= sizeof frame);
  if (entries == 1) {
    memcpy(buffer, target, sizeof buffer);
    memcpy(frame, low, size);
    memset(target, 0, sizeof target);
  } else {
    memcpy(target, buffer, sizeof buffer);
    memcpy(low, frame, size);
  }
}

SCENARIO(replayed_with_frame) {
  on_entry = copy_then_put_back;
  enter_twice_by_one_path();
}

/* glibc gives the second thread the first one's stack and thread pointer. */
SCENARIO(entered_again_by_later_thread) {
  in_thread(enter);
  in_thread(enter);
}

/* With glibc the new thread lands on this one's stack, and must not overwrite frames in use. */
static FRAME void in_thread_far_below(void (*action)(void)) {
  char gap[1 << 17];
  in_thread(action);
  __asm__ volatile("" : : "r"(gap) : "memory");
}

SCENARIO(other_thread) {
  if (setjmp(target) != 0)
    landed();
  in_thread_far_below(jump_to_target);
}

SCENARIO(zeroed) { jump_to_target(); }

static FRAME uint64_t guarded_sp(uint64_t *plain) {
  if (setjmp(target) != 0)
    UNREACHABLE();
  *plain = stack_pointer();
  return WORD(SP);
}

static FRAME uint64_t deeper_guarded_sp(uint64_t *plain) { return guarded_sp(plain); }

static uint64_t rotated(uint64_t word, uint64_t bits) {
  return word << bits | word >> (-bits & 63);
}

/* How glibc hides its pointers follows from two buffers: it rotates them after an exclusive or. */
static FRAME uint64_t guarded(uint64_t pointer) {
  uint64_t sp = 0;
  uint64_t deeper_sp = 0;
  const uint64_t known = guarded_sp(&sp);
  const uint64_t difference = known ^ deeper_guarded_sp(&deeper_sp);
  uint64_t rotation = 0;
  while (rotated(sp ^ deeper_sp, rotation) != difference)
    CHECK(++rotation < 64);
  return known ^ rotated(sp ^ pointer, rotation);
}

SCENARIO(made_by_hand) {
  const uint64_t pc = guarded((uint64_t)landed);
  const uint64_t sp = guarded(stack_pointer());
  memset(target, 0, sizeof target);
  WORD(PC) = pc;
  WORD(SP) = sp;
  jump_to_target();
}

SCENARIO(changed_pc) {
  const uint64_t pc = guarded((uint64_t)landed);
  EXPECT_JUMP(target, WORD(PC) = pc; jump_to_target());
}

SCENARIO(changed_mask) {
  if (sigsetjmp(target, 1) == 0) {
    WORD(MASK) |= UINT64_C(1) << (SIGTERM - 1);
    jump_to_target();
  }
  if (is_blocked(SIGTERM))
    landed();
}

static FRAME void change_x19_and_jump(void) {
  WORD(X19) = 666;
  jump_to_target();
}

static FRAME void set_and_change_x19(void) {
  if (setjmp(target) == 0)
    change_x19_and_jump();
}

SCENARIO(changed_register) {
  register uint64_t x19 __asm__("x19") = 0;
  __asm__ volatile("" : "+r"(x19));
  set_and_change_x19();
  __asm__ volatile("" : "+r"(x19));
  if (x19 == 666)
    landed();
}

/* One child for each byte, so the output has as many violations as the buffer has bytes in use. */
SCENARIO(changed_each_byte) {
  if (sigsetjmp(target, 1) != 0)
    landed();
  for (size_t offset = 0; offset < WORDS * sizeof(uint64_t); ++offset) {
    const pid_t child = _Fork();
    if (child == 0) {
      ((unsigned char *)target)[offset] ^= (unsigned char)(1U << offset % 8);
      jump_to_target();
    }
    int status = 0;
    CHECK(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    CHECK(WTERMSIG(status) == SIGABRT);
  }
}

SCENARIO(later_version) {
  if (setjmp(target) != 0)
    landed();
  WORD(STAMP) += UINT64_C(1) << 48;
  WORD(SEAL) ^= UINT64_C(1) << 40;
  jump_to_target();
}

static FRAME void set_and_call(void (*action)(void)) {
  if (setjmp(target) != 0)
    landed();
  action();
}

static FRAME void break_return_address(void) {
  ((volatile uint64_t *)__builtin_frame_address(0))[RETURN_ADDRESS] += 4;
  descend(3, jump_to_target);
}

SCENARIO(broken_return_address) { set_and_call(break_return_address); }

static uint64_t pacia(uint64_t pointer, uint64_t modifier) {
  __asm__(".arch_extension pauth\n\tpacia %0, %1" : "+r"(pointer) : "r"(modifier));
  return pointer;
}

/* One forged link in 128 passes a 7-bit check, so this takes one that passes neither of them. */
static FRAME void break_link(void) {
  volatile uint64_t *record = __builtin_frame_address(0);
  const uint64_t ret = record[RETURN_ADDRESS];
  uint64_t forged = record[LINK] + 1;
  while (pacia(ret, forged) == live_token() ||
         (pacia(ret, forged) ^ pacia(0, forged)) == live_token())
    ++forged;
  record[LINK] = forged;
  descend(3, jump_to_target);
}

SCENARIO(broken_link) { set_and_call(break_link); }

/* The rest have a frame without unwind information in the way. */
static FRAME void jump_across_blind_frame(void) { blind_call(jump_to_target); }

SCENARIO(across_blind_frame) { EXPECT_JUMP(target, descend(3, jump_across_blind_frame)); }

SCENARIO(returned_behind_blind_frame) {
  descend(2, set_and_return);
  descend(20, jump_across_blind_frame);
}

static FRAME void change_behind_blind_frame(void) { blind_call(change_x19_and_jump); }

SCENARIO(changed_behind_blind_frame) { set_and_call(change_behind_blind_frame); }

static FRAME void jump_from_blind_thread(void) { in_thread_far_below(jump_across_blind_frame); }

SCENARIO(other_thread_behind_blind_frame) { set_and_call(jump_from_blind_thread); }

static FRAME void break_below_blind_frame(void) { blind_call(break_link); }

SCENARIO(broken_link_before_blind_frame) { set_and_call(break_below_blind_frame); }
