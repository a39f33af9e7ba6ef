// The guards of the step. Each scenario also says at which frame a backtrace must stop, since a
// later guard may catch what an earlier one lets by.
#include "base/chain.h"
#include "forged_signal.h"

#include <sys/syscall.h>

namespace {
constexpr uint64_t UNMAPPED = 0x10000;
constexpr uint64_t KERNELS_HALF = uint64_t{1} << 55;

/// `frames` counts the caller's own.
[[gnu::always_inline]] inline void expect_broken_after(size_t frames) {
  void *addresses[16];
  size_t count = 0;
  CHECK(acs_backtrace(addresses, 16, &count) == ACS_BROKEN_CHAIN && count == frames);
}

template <size_t FRAMES> FRAME void end_broken_after() {
  expect_broken_after(FRAMES);
  went_on();
}

FRAME void end_in_cycle() {
  limit_time();
  CHECK(acs_verify_chain() == ACS_BROKEN_CHAIN);
  went_on();
}

SCENARIO(broken_link) { below_broken_link<end_broken_after<2>>(); }

SCENARIO(broken_link_with_nonce) {
  OWN_RECORD.ret = OWN_RECORD.ret + 4;
  if (setjmp(buffer) == 0)
    end_broken_after<2>();
}

// These change the frame of their caller, which takes its CFA from x29.

FRAME void unmap_caller() {
  OWN_RECORD.caller = UNMAPPED;
  end_broken_after<3>();
}

FRAME void misalign_callers_return() {
  reinterpret_cast<Record *>(OWN_RECORD.caller)->ret += 2;
  end_broken_after<3>();
}

FRAME void make_caller_its_own() {
  *reinterpret_cast<Record *>(OWN_RECORD.caller) = {OWN_RECORD.caller, OWN_RECORD.ret, 0};
  end_in_cycle();
}

SCENARIO(unmapped_protected_frame) { below_alloca<unmap_caller>(); }
SCENARIO(unmapped_plain_frame) { plain_frame(unmap_caller); }
SCENARIO(unmapped_frame_by_rules) { frame_by_rules(unmap_caller); }
SCENARIO(misaligned_plain_return) { plain_frame(misalign_callers_return); }
SCENARIO(misaligned_return_by_rules) { frame_by_rules(misalign_callers_return); }
SCENARIO(cycle_of_plain_frames) { plain_frame(make_caller_its_own); }
SCENARIO(cycle_of_frames_by_rules) { frame_by_rules(make_caller_its_own); }

/// Its first instruction lowers SP.
FRAME void leaf() {
  volatile char local[32];
  local[1] = 0;
  local[0] = local[1];
}

// A leaf has no slots, so both would be read from the word at its CFA.
FRAME void return_into_leaf() {
  constexpr size_t PLAIN_FRAME = 4;
  constexpr size_t LEAF_FRAME = 4;
  static uint64_t stack[64];
  constexpr uint64_t WORD = 0x1000;
  for (size_t index = 0; index <= LEAF_FRAME + 4; ++index)
    stack[PLAIN_FRAME + index] = WORD;
  *reinterpret_cast<Record *>(stack) = {0, address_of(leaf) + 8, acs_pacia(WORD, WORD)};
  OWN_RECORD.caller = address_of(stack);
  end_broken_after<4>();
}

SCENARIO(leaf_is_no_caller) { plain_frame(return_into_leaf); }

FRAME void forge_roots_return() {
  reinterpret_cast<volatile Record *>(OWN_RECORD.caller)->ret = address_of(went_on);
}

SCENARIO(handwritten_frame_checks_its_link) {
  EXPECT_REFUSAL("broken link on return", below_root<forge_roots_return>);
}

// Signal frames, as the kernel would enter a handler and as it would enter -facs-signals' entry.

constexpr size_t WITHOUT_VECTORS = offsetof(SignalFrame, context.uc_mcontext.__reserved) + 64;

Action *entry_for(Action *handler) {
  struct {
    Action *handler;
    uint64_t rest[3];
  } action = {};
  signal(SIGUSR1, reinterpret_cast<sighandler_t>(address_of(handler)));
  CHECK(syscall(SYS_rt_sigaction, SIGUSR1, nullptr, &action, 8) == 0);
  return action.handler;
}

FRAME void deliver_cut_off(Action *handler) {
  SignalFrame *frame = SignalFrame::make(WITHOUT_VECTORS);
  const _aarch64_ctx vectors = {FPSIMD_MAGIC, sizeof(fpsimd_context)};
  memcpy(frame->saved().__reserved, &vectors, sizeof vectors);
  frame->deliver(handler);
}

FRAME void deliver_at(Action *handler, uint64_t pc, uint64_t sp) {
  SignalFrame *frame = SignalFrame::make();
  frame->saved().pc = pc;
  frame->saved().sp = sp;
  frame->deliver(handler);
}

SCENARIO(signal_frame_is_cut_off) { deliver_cut_off(end_broken_after<2>); }
SCENARIO(bound_signal_frame_is_cut_off) { deliver_cut_off(entry_for(end_broken_after<2>)); }

SCENARIO(interrupted_sp_is_the_kernels) {
  deliver_at(end_broken_after<2>, address_of(leaf), KERNELS_HALF);
}

SCENARIO(bound_sp_is_the_kernels) {
  deliver_at(entry_for(end_broken_after<2>), address_of(leaf), KERNELS_HALF);
}

SCENARIO(interrupted_cfa_is_the_kernels) {
  deliver_at(end_broken_after<3>, address_of(leaf) + 4, KERNELS_HALF - 16);
}

FRAME void deliver_with_other_token() { SignalFrame::make()->deliver(entry_for(went_on), false); }

template <Action *then> FRAME void edit_in_handler() {
  struct sigaction action = {};
  action.sa_flags = SA_SIGINFO;
  action.sa_sigaction = [](int, siginfo_t *, void *context) {
    static_cast<ucontext_t *>(context)->uc_mcontext.regs[16] ^= 1;
    then();
    asm volatile("");
  };
  CHECK(sigaction(SIGUSR1, &action, nullptr) == 0 && raise(SIGUSR1) == 0);
}

SCENARIO(edited_signal_frame) {
  EXPECT_REFUSAL("forged signal frame", deliver_with_other_token);
  EXPECT_REFUSAL("forged signal frame", edit_in_handler<leaf>);
  edit_in_handler<end_broken_after<3>>();
}
} // namespace
