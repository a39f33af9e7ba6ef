// Throws, jumps and backtraces through each kind of foreign frame.
#include "scenario.h"

#include <acs.h>
#include <arm_sve.h>
#include <asm/hwcap.h>
#include <csetjmp>
#include <csignal>
#include <cstring>
#include <dlfcn.h>
#include <initializer_list>
#include <libunwind.h>
#include <pthread.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <ucontext.h>

using Action = void();
using Through = void(Action *);
extern "C" Through cfa_from_x19, return_address_in_x19, cfa_loaded_by_expression,
    expression_that_branches, saves_far_below_cfa, signed_with_b_key, signed_with_expression,
    signed_by_register_rule, on_own_page, ending_in_call, x28_without_cfi, no_caller_and_bad_cfa,
    returns_to_nowhere, expression_that_loads_nothing, expression_unknown_to_llvm,
    expression_that_loops;

namespace {

jmp_buf buffer;
const void *outer_return;
Through *current;

// Its own x19 is one more that a backtrace skims past, and must then go back for.
template <Action *action> FRAME void with_own_x19() {
  __asm__ volatile("mov x19, #0" : : : "x19");
  action();
}

void trace() { CHECK(backtraces_reach(outer_return)); }
void jump() { longjmp(buffer, 1); }
void fail() { throw 1; }

template <Action *action> FRAME void through_current() { current(with_own_x19<action>); }

// Twice, so that the second round comes from the cache, and both with the frame that catches or
// sets next to the foreign one and further up.
FRAME void expect_crossed(Through *through) {
  outer_return = __builtin_return_address(0);
  current = through;
  for (volatile int round = 0; round < 4; round = round + 1) {
    const bool is_next = round % 2 == 0;
    is_next ? through(with_own_x19<trace>) : through_current<trace>();
    if (setjmp(buffer) == 0) {
      is_next ? through(with_own_x19<jump>) : through_current<jump>();
      CHECK(false);
    }
    try {
      is_next ? through(with_own_x19<fail>) : through_current<fail>();
      CHECK(false);
    } catch (int) {
      CHECK(acs_verify_chain() == ACS_OK);
    }
  }
}

SCENARIO(any_register_is_a_base) { expect_crossed(cfa_from_x19); }
SCENARIO(return_address_in_a_register) { expect_crossed(return_address_in_x19); }
SCENARIO(expression_with_load) { expect_crossed(cfa_loaded_by_expression); }
SCENARIO(expression_with_branches) { expect_crossed(expression_that_branches); }
SCENARIO(large_frame) { expect_crossed(saves_far_below_cfa); }
SCENARIO(pac_ret_with_b_key) { expect_crossed(signed_with_b_key); }
SCENARIO(pac_ret_with_expression) { expect_crossed(signed_with_expression); }
SCENARIO(pac_ret_by_register_rule) { expect_crossed(signed_by_register_rule); }
SCENARIO(x28_used_without_cfi) { expect_crossed(x28_without_cfi); }

int result;
void verify() { result = acs_verify_chain(); }

int verified_through(Through *through, Action *action = verify) {
  through(action);
  return result;
}

FRAME void flip_callers_signature() {
  volatile uint64_t &saved = (*static_cast<uint64_t **>(__builtin_frame_address(0)))[1];
  saved = saved ^ uint64_t{1} << 50;
  verify();
  saved = saved ^ uint64_t{1} << 50;
}

// Under FEAT_FPAC, authenticating it would trap.
SCENARIO(damaged_signature_is_an_error) {
  CHECK(verified_through(signed_with_b_key, flip_callers_signature) == ACS_BROKEN_CHAIN);
  CHECK(verified_through(signed_with_expression, flip_callers_signature) == ACS_BROKEN_CHAIN);
  CHECK(verified_through(signed_by_register_rule, flip_callers_signature) == ACS_BROKEN_CHAIN);
}

FRAME void break_own_link_and_call() {
  volatile uint64_t &saved = static_cast<uint64_t *>(__builtin_frame_address(0))[1];
  saved = saved + 4;
  x28_without_cfi(verify);
  saved = saved - 4;
}

SCENARIO(link_above_x28_without_cfi_is_still_verified) {
  break_own_link_and_call();
  CHECK(result == ACS_BROKEN_CHAIN);
}

SCENARIO(undefined_return_ends_the_stack) {
  CHECK(verified_through(no_caller_and_bad_cfa) == ACS_OK);
}

SCENARIO(bad_expressions_are_errors) {
  CHECK(verified_through(expression_that_loads_nothing) == ACS_BROKEN_CHAIN);
  CHECK(verified_through(expression_unknown_to_llvm) == ACS_NO_UNWIND_INFO);
  CHECK(verified_through(expression_that_loops) == ACS_NO_UNWIND_INFO);
}

FRAME void step_twice() {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  CHECK(unw_step(&cursor) > 0);
  result = unw_step(&cursor);
}

SCENARIO(step_to_unmapped_code_fails) {
  CHECK(verified_through(returns_to_nowhere, step_twice) == UNW_EBADFRAME);
}

SCENARIO(backtrace_keeps_to_its_capacity) {
  void *addresses[3] = {};
  CHECK(unw_backtrace(addresses, 0) == 0 && unw_backtrace(addresses, -1) == 0);
  CHECK(unw_backtrace(addresses, 2) == 2 && addresses[2] == nullptr);
  CHECK(addresses[1] == __builtin_return_address(0));
}

// QEMU's user mode can read whatever it can execute, so the code is made inaccessible instead, for
// as long as it waits for its callee.
Action *while_hidden;
Through *hidden;

void set_access(int access) {
  const uint64_t page = getauxval(AT_PAGESZ);
  CHECK(mprotect(reinterpret_cast<void *>(reinterpret_cast<uint64_t>(hidden) & -page), page,
                 access) == 0);
}

FRAME void hide_and_act() {
  set_access(PROT_NONE);
  while_hidden();
  set_access(PROT_READ | PROT_EXEC);
}

FRAME void through_hidden_code(Action *action) {
  set_access(PROT_READ | PROT_EXEC);
  while_hidden = action;
  hidden(hide_and_act);
}

SCENARIO(execute_only_code) {
  hidden = on_own_page;
  expect_crossed(through_hidden_code);
  hidden = ending_in_call;
  try {
    through_hidden_code(fail);
    CHECK(false);
  } catch (int) {
    CHECK(acs_verify_chain() == ACS_OK);
  }
}

// Stacks

FRAME void with_alloca(Action *action) {
  static volatile size_t size = 64;
  __asm__ volatile("" : : "r"(__builtin_alloca(size)) : "memory");
  action();
}

SCENARIO(tagged_stack) {
  alignas(16) static char memory[1 << 17];
  static ucontext_t home, fiber;
  prctl(PR_SET_TAGGED_ADDR_CTRL, PR_TAGGED_ADDR_ENABLE, 0, 0, 0);
  getcontext(&fiber);
  fiber.uc_stack = {
      reinterpret_cast<void *>(reinterpret_cast<uint64_t>(memory) | uint64_t{5} << 56), 0,
      sizeof memory};
  fiber.uc_link = &home;
  makecontext(
      &fiber,
      [] {
        for (Through *through : {with_alloca, cfa_from_x19, cfa_loaded_by_expression})
          expect_crossed(through);
        result = 1;
      },
      0);
  CHECK(swapcontext(&home, &fiber) == 0 && result == 1);
}

// The first jump is the deepest, since no layout is in the cache yet.
SCENARIO(jump_out_of_handler_fits_two_kilobytes) {
  alignas(16) static unsigned char stack[1 << 16];
  static const unsigned char *volatile handler_frame;
  memset(stack, 0xa5, sizeof stack);
  const stack_t alternate = {stack, 0, sizeof stack};
  struct sigaction action = {};
  action.sa_flags = SA_ONSTACK;
  action.sa_handler = [](int) {
    handler_frame = static_cast<unsigned char *>(__builtin_frame_address(0));
    longjmp(buffer, 1);
  };
  CHECK(sigaltstack(&alternate, nullptr) == 0 && sigaction(SIGUSR1, &action, nullptr) == 0);
  if (setjmp(buffer) == 0)
    raise(SIGUSR1);
  const unsigned char *lowest = stack;
  while (*lowest == 0xa5)
    ++lowest;
  CHECK(handler_frame - lowest <= 2048);
}

// Libraries that come and go

// The two have a call at the same address, in frames of different sizes.
SCENARIO(layout_does_not_outlive_dlclose) {
  void *previous = nullptr;
  for (const char *name : {"libforeign_small.so", "libforeign_large.so", "libforeign_small.so"}) {
    void *library = dlopen(name, RTLD_NOW);
    CHECK(library != nullptr);
    void *function = dlsym(library, "call_from_frame");
    CHECK(previous == nullptr || function == previous);
    expect_crossed(reinterpret_cast<Through *>(function));
    previous = function;
    CHECK(dlclose(library) == 0);
  }
}

SCENARIO(private_unwinder_is_named) {
  static Through *through;
  through = reinterpret_cast<Through *>(
      dlsym(dlopen("libforeign_private.so", RTLD_NOW), "call_with_destructor"));
  CHECK(through != nullptr);
  outer_return = __builtin_return_address(0);
  through(trace);
  for (Action *action : {+[] { through([] { pthread_exit(nullptr); }); }, +[] { through(fail); }}) {
    const char *message = refusal_of(action);
    CHECK(strstr(message, "acs: frame with a private unwinder") && strstr(message, "_private.so+"));
  }
}

// SME

#define SME __attribute__((target("sve,sme")))
Action *inner_action;

// Leaves streaming mode for the call, so its CFI says where the caller's VG is.
SME FRAME void leaves_streaming() __arm_streaming { inner_action(); }

// Its size counts in streaming vectors, which under QEMU are shorter than SVE's.
SME FRAME void has_streaming_vector(bool traps) __arm_streaming {
  svint32_t vector = svdup_s32(3);
  __asm__ volatile("" : : "r"(&vector) : "memory");
  if (traps)
    __asm__ volatile("brk #0");
  else
    leaves_streaming();
}

template <bool traps> SME FRAME __arm_locally_streaming void in_streaming_mode(Action *action) {
  inner_action = action;
  has_streaming_vector(traps);
}

SCENARIO(streaming_frames) {
  if ((getauxval(AT_HWCAP2) & HWCAP2_SME) == 0)
    return;
  expect_crossed(in_streaming_mode<false>);
  struct sigaction action = {};
  action.sa_flags = SA_SIGINFO | SA_NODEFER;
  action.sa_sigaction = [](int, siginfo_t *, void *context) {
    inner_action();
    static_cast<ucontext_t *>(context)->uc_mcontext.pc += 4;
  };
  CHECK(sigaction(SIGTRAP, &action, nullptr) == 0);
  outer_return = __builtin_return_address(0);
  in_streaming_mode<true>(trace);
}

} // namespace
