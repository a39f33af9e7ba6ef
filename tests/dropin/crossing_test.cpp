// Exceptions and thread exits across everything that can lie on a stack.
#include "cleanups.h"
#include "exceptions/each_build.h"
#include "jit.h"
#include "signals.h"
#include "special_frames.h"

#include <atomic>
#include <coroutine>
#include <execinfo.h>
#include <link.h>
#include <sys/prctl.h>
#include <thread>
#include <ucontext.h>
#include <unistd.h>
#include <unwind.h>

namespace {

INSTANTIATE_FOR_EACH_BUILD();

const Step *step_of(const void *argument) { return static_cast<const Step *>(argument); }

// Signal handlers

TEST_P(EachBuild, ExceptionLeavesSignalHandler) {
  EXPECT_EQ(run({a.catches_checking_registers, a.destroys, a.clobbers, signals, a.allocates,
                 a.throws_int}),
            "~:4 ~:1 lost:0");
}

TEST_P(EachBuild, ExceptionLeavesNestedSignalHandlers) {
  EXPECT_EQ(run({a.catches, a.allocates, signals, a.rethrows, signals, a.destroys, a.throws_int}),
            "~:5 rethrow:3 ~:1 int:42");
}

TEST_P(EachBuild, SignalHandlerCatchesItsOwnWhileAnotherIsInFlight) {
  EXPECT_EQ(run({a.catches, a.calls_unwinding, signals, a.catches, a.destroys, a.throws_int}),
            "~:4 int:42 int:7");
}

TEST_P(EachBuild, ExceptionLeavesSignalStackAboveOrBelow) {
  static char below[1 << 17];
  char above[sizeof below];
  for (char *memory : {below, above}) {
    const SignalStack stack(memory, sizeof below);
    EXPECT_EQ(run({a.catches, a.allocates, signals, a.allocates, a.throws_int}), "~:3 ~:1 int:42");
  }
}

TEST_P(EachBuild, FaultBecomesAnException) {
  const Handler handler(SIGSEGV, [](int) { throw Colour::red; });
  EXPECT_EQ(run({a.checks_registers, a.catches, a.clobbers, a.destroys, faults}),
            "~:4 ~:3 Colour:5 lost:0");
}

// Fibers

class Fiber {
public:
  explicit Fiber(const std::vector<Frame> &frames) : stack(frames) {
    getcontext(&own);
    own.uc_stack = {.ss_sp = memory.data(), .ss_flags = 0, .ss_size = memory.size()};
    own.uc_link = &resumer;
    makecontext(&own, [] { running->stack.enter(); }, 0);
  }

  std::string resume() {
    running = this;
    swapcontext(&resumer, &own);
    return stack.text();
  }

  static void yields(const Step *) { swapcontext(&running->own, &running->resumer); }

  static void yields_and_calls(const Step *step) {
    yields(step);
    call_next(step);
  }

private:
  static inline Fiber *running;
  Stack stack;
  std::vector<char> memory = std::vector<char>(1 << 17);
  ucontext_t own = {};
  ucontext_t resumer = {};
};

TEST_P(EachBuild, FibersThrowInTurn) {
  Fiber first({a.catches, a.destroys, Fiber::yields_and_calls, a.allocates, a.throws_int});
  Fiber second({a.catches, Fiber::yields_and_calls, a.translates, a.throws_int});
  EXPECT_EQ(first.resume(), "");
  EXPECT_EQ(second.resume(), "");
  EXPECT_EQ(first.resume(), "~:3 ~:1 int:42");
  EXPECT_EQ(second.resume(), "Colour:5");
}

TEST_P(EachBuild, FiberYieldsInTheMiddleOfUnwinding) {
  Fiber fiber({a.catches, a.destroys, a.calls_unwinding, Fiber::yields});
  EXPECT_EQ(fiber.resume(), "");
  EXPECT_EQ(run({a.catches, a.destroys, a.throws_int}), "~:1 int:42");
  EXPECT_EQ(fiber.resume(), "~:1 int:7");
}

TEST_P(EachBuild, FiberThrowsAfterMovingToAnotherThread) {
  Fiber fiber({a.catches, a.destroys, Fiber::yields_and_calls, a.throws_int});
  std::thread([&] { fiber.resume(); }).join();
  EXPECT_EQ(fiber.resume(), "~:1 int:42");
}

TEST(Fibers, UncaughtExceptionTerminates) {
  const auto die = [] {
    std::set_terminate([] { _exit(3); });
    Fiber({frames_wide.destroys, frames_wide.throws_int}).resume();
  };
  EXPECT_EXIT(die(), testing::ExitedWithCode(3), "^$");
}

// Coroutines

// Lets its exception out of resume().
struct Task {
  struct promise_type {
    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { throw; }
  };
  std::coroutine_handle<> handle;
  ~Task() { handle.destroy(); }
};

struct Transfer : std::suspend_always {
  std::coroutine_handle<> target;
  std::coroutine_handle<> await_suspend(std::coroutine_handle<>) { return target; }
};

Task suspends_then_calls(const Step *step) {
  const Local local{step};
  co_await std::suspend_always();
  call_next(step);
}

Task transfers_to(std::coroutine_handle<> target) { co_await Transfer{{}, target}; }

TEST_P(EachBuild, ExceptionLeavesCoroutineResumedOnAnotherChain) {
  const Frame resumes = [](const Step *step) {
    const Task task = suspends_then_calls(step);
    std::thread([&] { task.handle.resume(); }).join();
    task.handle.resume();
  };
  EXPECT_EQ(run({a.catches, a.destroys, resumes, a.destroys, a.throws_int}), "~:3 ~:2 ~:1 int:42");
}

TEST_P(EachBuild, ExceptionLeavesCoroutineEnteredByTailCall) {
  const Frame transfers = [](const Step *step) {
    const Task task = suspends_then_calls(step);
    task.handle.resume();
    transfers_to(task.handle).handle.resume();
  };
  EXPECT_EQ(run({a.catches, transfers, a.throws_int}), "~:1 int:42");
}

// Threads

TEST(Threads, ThrowAtOnceAndShareOneException) {
  static std::exception_ptr shared;
  shared = std::make_exception_ptr(Diamond());
  const Frame rethrows_shared = [](const Step *) { std::rethrow_exception(shared); };
  std::atomic<int> right = 0;
  std::vector<std::thread> threads;
  for (const Frames *a : all_builds)
    threads.emplace_back([&, a] {
      for (int round = 0; round < 100; ++round) {
        right += run({a->catches, a->rethrows, a->throws_int}) == "rethrow:1 int:42";
        right += run({a->catches, a->destroys, rethrows_shared}) == "~:1 Right:31";
      }
    });
  for (std::thread &thread : threads)
    thread.join();
  EXPECT_EQ(right, 200 * std::size(all_builds));
}

TEST_P(EachBuild, ThrowFitsTheSmallestThread) {
  const Stack stack({a.catches, a.destroys, a.throws_int});
  stack.enter_on_thread(static_cast<size_t>(PTHREAD_STACK_MIN));
  EXPECT_EQ(stack.text(), "~:1 int:42");
}

// The C library's own cleanups

TEST_P(EachBuild, ExceptionResetsPthreadOnce) {
  static pthread_once_t once;
  static const Step *waiting;
  once = PTHREAD_ONCE_INIT;
  const Frame calls_once = [](const Step *step) {
    waiting = step;
    pthread_once(&once, [] { call_next(waiting); });
  };
  for (int attempt = 0; attempt < 2; ++attempt)
    EXPECT_EQ(run({a.catches, a.destroys, calls_once, a.throws_int}), "~:1 int:42");
}

TEST_P(EachBuild, ExceptionReleasesTheLoadersLock) {
  const Frame iterates = [](const Step *step) {
    const auto visit = [](dl_phdr_info *, size_t, void *argument) {
      call_next(step_of(argument));
      return 1;
    };
    dl_iterate_phdr(visit, const_cast<Step *>(step));
  };
  EXPECT_EQ(run({a.catches, iterates, a.throws_int}), "int:42");
  EXPECT_EQ(run_on_thread({a.catches, iterates, a.throws_int}), "int:42");
}

// pthread_exit and pthread_cancel

template <auto push> void has_c_cleanup(const Step *step) {
  push([](void *argument) { call_next(step_of(argument)); },
       [](void *argument) { note(step_of(argument), "C", step_of(argument)->position); },
       const_cast<Step *>(step));
}
constexpr Frame c_pad = has_c_cleanup<push_cleanup_with_pad>;
constexpr Frame c_pad_gcc = has_c_cleanup<push_cleanup_with_pad_gcc>;
constexpr Frame c_jump = has_c_cleanup<push_cleanup_with_jump>;
constexpr Frame c_jump_gcc = has_c_cleanup<push_cleanup_with_jump_gcc>;

int exit_value;
void exits(const Step *) { pthread_exit(&exit_value); }

std::atomic<bool> waiting;
void blocks(const Step *) {
  waiting = true;
  for (;;)
    pause();
}

void spins(const Step *) {
  // NOLINTNEXTLINE(bugprone-*): the C library must unwind from a signal handler for this.
  pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, nullptr);
  __asm__ volatile("stlrb %w0, [%1]\n b ." : : "r"(1), "r"(&waiting) : "memory");
}

std::string cancel(const std::vector<Frame> &frames) {
  const Stack stack(frames);
  waiting = false;
  const pthread_t thread = stack.start_thread();
  while (!waiting)
    sched_yield();
  pthread_cancel(thread);
  void *result = nullptr;
  pthread_join(thread, &result);
  EXPECT_EQ(result, PTHREAD_CANCELED);
  return stack.text();
}

TEST_P(EachBuild, ExceptionRunsCleanupsOfC) {
  EXPECT_EQ(run({a.catches, c_pad, a.destroys, c_pad_gcc, a.throws_int}), "C:3 ~:2 C:1 int:42");
}

TEST_P(EachBuild, ThreadExitRunsDestructorsAndCleanups) {
  const Stack stack({a.destroys, c_jump, a.allocates, c_pad, c_jump_gcc, a.catches_long, c_pad_gcc,
                     c_jump, a.destroys, exits});
  EXPECT_EQ(stack.enter_on_thread(), &exit_value);
  EXPECT_EQ(stack.text(), "~:8 C:7 C:6 C:4 C:3 ~:2 C:1 ~:0");
}

TEST_P(EachBuild, ThreadExitGoesOnAfterCatchAllRethrows) {
  EXPECT_EQ(run_on_thread({a.destroys, a.rethrows, c_jump, a.rethrows, exits}),
            "rethrow:3 C:2 rethrow:1 ~:0");
}

TEST_P(EachBuild, ThreadExitLeavesSignalHandler) {
  EXPECT_EQ(run_on_thread({a.destroys, c_jump, signals, c_jump, a.destroys, exits}),
            "~:4 C:3 C:1 ~:0");
}

TEST_P(EachBuild, DestructorThrowsAndCatchesDuringThreadExit) {
  const Frame calls_after_exit = [](const Step *step) {
    const CallsAtEnd caller{step};
    exits(step);
  };
  EXPECT_EQ(run_on_thread({a.destroys, calls_after_exit, a.catches, a.throws_int}), "int:42 ~:0");
}

TEST_P(EachBuild, CancellationRunsDestructorsAndCleanups) {
  for (const Frame waits : {blocks, spins})
    EXPECT_EQ(cancel({a.destroys, c_jump, a.rethrows, c_pad, a.allocates, waits}),
              "~:4 C:3 rethrow:2 C:1 ~:0");
}

TEST(ThreadExit, OfTheMainThreadRunsDestructors) {
  const auto leave = [] {
    const struct Reporter {
      ~Reporter() { _exit(5); }
    } reporter;
    run({frames_wide.destroys, exits});
  };
  EXPECT_EXIT(leave(), testing::ExitedWithCode(5), "^$");
}

// Only our unwinder notices this, since the new address is in the same function as the old.
void breaks_link(const Step *step) {
  volatile auto &saved_return = static_cast<uintptr_t *>(__builtin_frame_address(0))[1];
  saved_return = saved_return + 4;
  call_next(step);
  saved_return = saved_return - 4;
}

TEST(ThreadExit, IsVerified) {
  const Frames &a = frames_wide;
  EXPECT_EXIT(run_on_thread({a.passes, breaks_link, exits}), testing::KilledBySignal(SIGABRT),
              "^acs: broken link");
  EXPECT_EXIT(cancel({a.passes, breaks_link, blocks}), testing::KilledBySignal(SIGABRT),
              "^acs: broken link");
}

// The C library's backtrace

std::vector<void *> trace;
void traces(const Step *) {
  trace.resize(100);
  trace.resize(static_cast<size_t>(backtrace(trace.data(), 100)));
}

void *function_at(size_t depth) { return _Unwind_FindEnclosingFunction(trace.at(depth)); }

TEST_P(EachBuild, BacktraceOfTheCLibraryNamesEveryFrame) {
  const std::vector<Frame> frames = {a.catches, a.allocates, a.clobbers, a.passes, traces};
  run(frames);
  for (size_t depth = 0; depth < frames.size(); ++depth)
    EXPECT_EQ(function_at(depth), reinterpret_cast<void *>(frames.rbegin()[long(depth)])) << depth;
}

TEST(Backtrace, OfTheCLibraryIsVerified) {
  run({frames_wide.passes, breaks_link, frames_wide.passes, traces});
  ASSERT_EQ(trace.size(), 3U);
  EXPECT_EQ(function_at(2), reinterpret_cast<void *>(breaks_link));
}

// Other languages

struct Foreign {
  _Unwind_Exception header;
  const Step *step;
};

void throws_foreign(const Step *step) {
  static Foreign foreign;
  foreign = {{}, step};
  foreign.header.exception_class = 0x4f5448524c414e47; // "OTHRLANG"
  foreign.header.exception_cleanup = [](_Unwind_Reason_Code reason, _Unwind_Exception *) {
    note(foreign.step, "deleted", reason);
  };
  note(step, "unhandled", _Unwind_RaiseException(&foreign.header));
}

TEST_P(EachBuild, ForeignExceptionIsCaughtByCatchAllAndDeleted) {
  EXPECT_EQ(run({a.catches, a.catches_long, c_pad, a.destroys, throws_foreign}),
            "~:3 C:2 other:0 deleted:1");
  EXPECT_EQ(run({a.catches, a.translates, throws_foreign}), "deleted:1 Colour:5");
}

TEST_P(EachBuild, ForeignExceptionSurvivesRethrow) {
  EXPECT_EQ(run({a.catches, a.rethrows, a.destroys, a.rethrows, throws_foreign}),
            "rethrow:3 ~:2 rethrow:1 other:0 deleted:1");
}

TEST_P(EachBuild, UnhandledForeignExceptionReturnsToItsThrower) {
  EXPECT_EQ(run_on_thread({a.catches_long, a.destroys, throws_foreign}), "unhandled:5 ~:1");
}

TEST_P(EachBuild, ExceptionCrossesRegisteredCode) {
  static const jit code = make_jit();
  const Frame calls_jit = [](const Step *step) {
    code.call(step, [](const void *argument) { call_next(step_of(argument)); });
  };
  for (void *registered : {code.section, code.fde}) {
    __register_frame(registered);
    EXPECT_EQ(run({a.catches_checking_registers, calls_jit, a.destroys, calls_jit, a.throws_int}),
              "~:2 lost:0");
    __deregister_frame(registered);
    EXPECT_EQ(run({a.catches, calls_jit, throws_foreign}), "unhandled:5");
  }
}

// Calling conventions

template <class Test> void for_each_convention_build(Test test) {
  for (const Conventions *build :
       {&conventions_wide, &conventions_masked, &conventions_nomask, &conventions_none}) {
    SCOPED_TRACE(build->name);
    test(*build);
  }
}

TEST_P(EachBuild, ExceptionCrossesFramesThatPreserveMore) {
  for_each_convention_build([&](const Conventions &c) {
    for (const Frame catcher :
         {c.catches_over_preserve_most, c.catches_over_preserve_all, c.catches_over_vector_call})
      EXPECT_EQ(run({a.checks_registers, catcher, a.destroys, a.throws_int}), "~:2 lost:0 lost:0");
  });
}

TEST_P(EachBuild, ExceptionCrossesSveFramesOfAnyVectorLength) {
  const int original = prctl(PR_SVE_GET_VL);
  if (original < 0)
    GTEST_SKIP() << "this CPU has no SVE";
  for (const int bytes : {16, 48, 256}) {
    prctl(PR_SVE_SET_VL, bytes);
    for_each_convention_build([&](const Conventions &c) {
      EXPECT_EQ(run({a.checks_registers, c.catches_over_sve_call, c.has_sve_local, a.clobbers,
                     signals, c.has_sve_local, a.throws_int}),
                "~:5 ~:2 lost:0 lost:0");
    });
  }
  prctl(PR_SVE_SET_VL, original);
}

// Before and after main

struct ThrowsOutsideMain {
  static std::string attempt() {
    return run({frames_wide.catches, frames_gcc.destroys, frames_masked.throws_int});
  }
  std::string constructed = attempt();
  bool reports = false;
  ~ThrowsOutsideMain() {
    if (reports)
      std::fputs(attempt().c_str(), stderr);
  }
};
__attribute__((init_priority(101))) ThrowsOutsideMain earliest;

TEST(StaticObjects, ThrowInConstructorAndDestructor) {
  EXPECT_EQ(earliest.constructed, "~:1 int:42");
  const auto leave = [] {
    earliest.reports = true;
    std::exit(0);
  };
  EXPECT_EXIT(leave(), testing::ExitedWithCode(0), "^~:1 int:42$");
}

TEST(StaticObjects, ThreadLocalThrowsInDestructor) {
  const auto leave = [] {
    std::thread([] {
      thread_local ThrowsOutsideMain local;
      local.reports = true;
    }).join();
    _exit(0);
  };
  EXPECT_EXIT(leave(), testing::ExitedWithCode(0), "^~:1 int:42$");
}

TEST(StaticObjects, LocalIsInitialisedAgainAfterAThrow) {
  const Frame initialises = [](const Step *step) {
    static const int value = (call_next(step), 1);
    note(step, "initialised", value);
  };
  EXPECT_EQ(run({frames_wide.catches, initialises, frames_wide.throws_int}), "int:42");
  EXPECT_EQ(run({initialises, frames_wide.catches, frames_wide.throws_int}),
            "int:42 initialised:1");
}

} // namespace
