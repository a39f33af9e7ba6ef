// Breaks the third frame from the top, looks at the stack, and repairs it.
//
//   inspection unw_step|_Unwind_Backtrace|acs_backtrace|acs_verify_chain none|address|link|nonce
//
// Prints "error", with the number of frames seen where the interface tells it, or "end".
#include "adversary.h"
#include "wrong_link.h"

#include <acs.h>
#include <libunwind.h>
#include <setjmp.h>
#include <stdio.h>
#include <unwind.h>

namespace {
enum Interface { STEP, TRACE, BACKTRACE, VERIFY };
enum Damage { NONE, ADDRESS, LINK, NONCE };
Interface interface;
Damage damage;

void report(bool at_end, bool at_error, size_t frames) {
  if (at_end)
    printf("end\n");
  else
    printf("%s %zu\n", at_error ? "error" : "unexpected", frames);
}

OWN_FRAME void inspect() {
  size_t frames = 0;
  if (interface == STEP) {
    unw_context_t context;
    unw_cursor_t cursor;
    unw_getcontext(&context);
    unw_init_local(&cursor, &context);
    int result = 1;
    for (; result > 0; ++frames)
      result = unw_step(&cursor);
    report(result == 0, result == UNW_EBADFRAME, frames);
  } else if (interface == TRACE) {
    const auto count = [](_Unwind_Context *, void *total) {
      ++*static_cast<size_t *>(total);
      return _URC_NO_REASON;
    };
    const _Unwind_Reason_Code result = _Unwind_Backtrace(count, &frames);
    report(result == _URC_END_OF_STACK, result == _URC_FATAL_PHASE1_ERROR, frames);
  } else {
    void *addresses[64];
    const acs_result result =
        interface == VERIFY ? acs_verify_chain() : acs_backtrace(addresses, 64, &frames);
    report(result == ACS_OK, result == ACS_BROKEN_CHAIN, frames);
  }
}

/// The token of a caller of setjmp is made from this pair as a plain one is from its link.
Saved nonce_and_link(const volatile Frame *frame, uint64_t token) {
  const uint64_t link = acs_link(ACS_LINK_WIDE, frame->ret, frame->link);
  for (const volatile uint64_t *word = &frame->link; address_of(word) < address_of(frame->caller);
       ++word)
    if (acs_wide(*word, link) == token)
      return {*word, link};
  finish("the frame has no nonce\n");
  return {};
}

OWN_FRAME void damage_caller() {
  volatile Frame *frame = THIS_FRAME->caller;
  const Saved truth = read_frame(frame);
  if (damage == ADDRESS)
    frame->ret = THIS_FRAME->ret;
  if (damage == LINK)
    frame->link = wrong_link(truth, THIS_FRAME->link);
  if (damage == NONCE)
    write_frame(frame, nonce_and_link(frame, THIS_FRAME->link));
  inspect();
  write_frame(frame, truth);
}

OWN_FRAME void plain() { damage_caller(); }

OWN_FRAME void with_nonce() {
  jmp_buf buffer;
  if (setjmp(buffer) == 0)
    damage_caller();
}
} // namespace

int main(int argc, char **argv) {
  interface = static_cast<Interface>(
      choose(argc, argv, 1, "unw_step", "_Unwind_Backtrace", "acs_backtrace", "acs_verify_chain"));
  damage = static_cast<Damage>(choose(argc, argv, 2, "none", "address", "link", "nonce"));
  damage == NONCE ? with_nonce() : plain();
}
