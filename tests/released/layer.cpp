// BUILD is the name of this build. It uses only what the release offered.
#include "layer.h"

#include <acs.h>
#include <execinfo.h>
#include <libunwind.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>
#include <unwind.h>

namespace {

void sets(const Step *step) {
  sigjmp_buf buffer;
  latest_buffer = buffer;
  if (const int value = setjmp(buffer))
    note(step, "landed", value);
  else
    call_next(step);
}

void sets_with_mask(const Step *step) {
  sigjmp_buf buffer;
  latest_buffer = buffer;
  if (const int value = sigsetjmp(buffer, 1))
    note(step, "landed", value);
  else
    call_next(step);
  sigset_t mask;
  sigprocmask(SIG_BLOCK, nullptr, &mask);
  note(step, "blocked", sigismember(&mask, SIGUSR1));
}

void jumps(const Step *) {
  sigjmp_buf copy;
  memcpy(copy, latest_buffer, sizeof copy);
  siglongjmp(copy, 7);
}

void signals(const Step *step) {
  static const Step *volatile interrupted;
  interrupted = step;
  signal(SIGUSR1, [](int) { call_next(interrupted); });
  raise(SIGUSR1);
}

void forks(const Step *step) {
  if (fork() != 0)
    return;
  note(step, "reseeded", acs_reseed_result() == ACS_OK);
  call_next(step);
}

constexpr int CAPACITY = 64;
struct Trace {
  void *addresses[CAPACITY];
  size_t count;
  void add(uintptr_t address) {
    if (count < CAPACITY)
      addresses[count++] = reinterpret_cast<void *>(address);
  }
};

// The trace begins in the frame of `step`.
bool lists_every_frame(const Trace &trace, const Step *step) {
  for (int up = 0; up <= step->position; ++up)
    if (static_cast<size_t>(up) >= trace.count ||
        _Unwind_FindEnclosingFunction(static_cast<char *>(trace.addresses[up]) - 1) !=
            reinterpret_cast<void *>(step[-up].frame))
      return false;
  return true;
}

_Unwind_Reason_Code add_frame(_Unwind_Context *context, void *trace) {
  static_cast<Trace *>(trace)->add(_Unwind_GetIP(context));
  return _URC_NO_REASON;
}

void traces(const Step *step) {
  Trace traces[4] = {};
  if (acs_verify_chain() != ACS_OK ||
      acs_backtrace(traces[0].addresses, CAPACITY, &traces[0].count) != ACS_OK)
    note(step, "broken", 0);
  traces[1].count = static_cast<size_t>(backtrace(traces[1].addresses, CAPACITY));
  _Unwind_Backtrace(add_frame, &traces[2]);
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  do {
    unw_word_t address = 0;
    unw_get_reg(&cursor, UNW_REG_IP, &address);
    traces[3].add(address);
  } while (unw_step(&cursor) > 0);

  int right = 0;
  for (const Trace &trace : traces)
    right += lists_every_frame(trace, step) ? 1 : 0;
  note(step, "traces", right);
}

} // namespace

[[gnu::constructor]] static void add() {
  static const Layer layer = {
      &EXPAND(FRAMES_OF, BUILD), sets, sets_with_mask, jumps, signals, forks, traces};
  add_layer(&layer);
}
