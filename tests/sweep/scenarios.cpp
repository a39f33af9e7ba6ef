// The ways of leaving frames that are swept. They keep nothing of their own in registers across a
// call, since saved registers are data that nothing authenticates.
#include "scenarios.h"

#include <acs.h>
#include <dlfcn.h>
#include <exception>
#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

namespace {
enum Run { REAL, DECOY };

template <Run> struct Base {};
template <Run RUN> struct Error : Base<RUN> {
  ~Error() { reach(); }
};

struct Cleanup {
  [[gnu::always_inline]] ~Cleanup() { reach(); }
};

sigjmp_buf buffer;
Through *through;

template <Run RUN> FRAME void fail() { throw Error<RUN>(); }

template <Run, Action *action> FRAME void with_cleanup() {
  const Cleanup cleanup;
  action();
}

/// Its handler is for the other run's type.
template <Run RUN, Action *action> FRAME void bystander() {
  try {
    action();
  } catch (const Base<RUN == REAL ? DECOY : REAL> &) {
    reach();
  }
  reach();
}

template <Run RUN, Action *action> FRAME void catcher() {
  try {
    action();
    reach();
  } catch (const Base<RUN> &) {
    reach();
  }
  reach();
}

template <Run RUN> constexpr auto plain_throw = catcher<RUN, bystander<RUN, fail<RUN>>>;

template <Run RUN>
constexpr auto throw_with_cleanups =
    catcher<RUN, with_cleanup<RUN, bystander<RUN, with_cleanup<RUN, fail<RUN>>>>>;

template <Run RUN> FRAME void pass_on() {
  try {
    fail<RUN>();
  } catch (...) {
    reach();
    throw;
  }
}
template <Run RUN> constexpr auto rethrow = catcher<RUN, bystander<RUN, pass_on<RUN>>>;

template <Run RUN> FRAME void throw_pointer() {
  std::rethrow_exception(std::make_exception_ptr(Error<RUN>()));
}
template <Run RUN> constexpr auto exception_ptr = catcher<RUN, bystander<RUN, throw_pointer<RUN>>>;

template <Run RUN>
_Unwind_Reason_Code stop(int, _Unwind_Action, uint64_t, _Unwind_Exception *, _Unwind_Context *,
                         void *parameter) {
  if (parameter == reinterpret_cast<void *>(fail<RUN>))
    reach();
  return _URC_NO_REASON;
}

_Unwind_Exception forced;

template <Run RUN> FRAME void force() {
  forced = {};
  _Unwind_ForcedUnwind(&forced, stop<RUN>, reinterpret_cast<void *>(fail<RUN>));
  std::terminate();
}

template <Run RUN> FRAME void forced_unwind() {
  try {
    with_cleanup<RUN, force<RUN>>();
  } catch (...) {
    reach();
  }
  reach();
}

template <Run> FRAME void leap() { siglongjmp(buffer, 1); }

template <Run, Action *action> FRAME void setter() {
  if (sigsetjmp(buffer, 1) == 0) {
    action();
    reach();
  }
  reach();
}
template <Run RUN> constexpr auto jump = setter<RUN, bystander<RUN, leap<RUN>>>;

template <Run RUN> FRAME void fork_and_leap() {
  if (RUN == REAL)
    continue_in_child();
  else
    acs_reseed();
  leap<RUN>();
}
template <Run RUN> constexpr auto jump_after_fork = setter<RUN, fork_and_leap<RUN>>;

template <Run, Action *action> FRAME void with_alloca() {
  static volatile size_t size = 32;
  asm volatile("" : : "r"(__builtin_alloca(size)) : "memory");
  action();
}
template <Run RUN>
constexpr auto alloca_frame = catcher<RUN, with_alloca<RUN, with_cleanup<RUN, fail<RUN>>>>;

/// The signal interrupts this function, and no frame of the C library's.
template <Run, int NUMBER> FRAME void interrupted() {
  register long x0 asm("x0") = getpid();
  register long x1 asm("x1") = NUMBER;
  register long x8 asm("x8") = SYS_kill;
  asm volatile("svc #0" : "+r"(x0) : "r"(x1), "r"(x8) : "memory");
  reach();
}

enum { RETURNS = SIGUSR1, JUMPS = SIGUSR2 };
template <Run RUN> constexpr auto bound_handler = interrupted<RUN, RETURNS>;
template <Run RUN> constexpr auto jump_from_handler = setter<RUN, interrupted<RUN, JUMPS>>;

template <Run RUN, Action *action> FRAME void through_library() {
  const void *sp = nullptr;
  asm volatile("mov %0, sp" : "=r"(sp));
  aim_here(through, sp);
  try {
    through(action);
  } catch (const Base<RUN> &) {
    reach();
  }
  reach();
}
template <Run RUN> constexpr auto library_frame = through_library<RUN, fail<RUN>>;

Through *plain_frame, *vector_frame, *frame_with_cfi;

template <Through **frame, Action *action> FRAME void with() {
  through = *frame;
  action();
}

[[gnu::constructor]] void prepare() {
  void *library = dlopen(SWEEP_LIBRARY, RTLD_NOW);
  if (library == nullptr)
    abort();
  plain_frame = reinterpret_cast<Through *>(dlsym(library, "through_plain_frame"));
  vector_frame = reinterpret_cast<Through *>(dlsym(library, "through_vector_frame"));
  frame_with_cfi = reinterpret_cast<Through *>(dlsym(library, "through_frame_with_cfi"));
  signal(RETURNS, [](int) { reach(); });
  signal(JUMPS, [](int) { leap<REAL>(); });
}
} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): they name templates.
#define SCENARIO(name) {#name, name<REAL>, name<DECOY>}
#define IN_LIBRARY(name, frame, how) {name, with<&(frame), how<REAL>>, with<&(frame), how<DECOY>>}
// NOLINTEND(bugprone-macro-parentheses)

const Scenario scenarios[] = {SCENARIO(plain_throw),
                              SCENARIO(throw_with_cleanups),
                              SCENARIO(rethrow),
                              SCENARIO(exception_ptr),
                              SCENARIO(forced_unwind),
                              SCENARIO(alloca_frame),
                              SCENARIO(jump),
                              SCENARIO(jump_after_fork),
                              SCENARIO(bound_handler),
                              SCENARIO(jump_from_handler),
                              IN_LIBRARY("opened_library", plain_frame, library_frame),
                              IN_LIBRARY("sve_frame", vector_frame, library_frame),
                              IN_LIBRARY("frame_with_cfi", frame_with_cfi, library_frame),
                              {}};
