// What a profiler or a crash reporter needs: backtraces from anywhere, that cannot go wrong.
#include "exceptions/each_build.h"
#include "heap.h"
#include "signals.h"

#include <acs.h>
#include <atomic>
#include <libunwind.h>
#include <link.h>
#include <sys/mman.h>
#include <thread>
#include <unistd.h>
#include <unwind.h>

namespace {

INSTANTIATE_FOR_EACH_BUILD();

constexpr int endless = 100'000;

// Returns unw_step's last result, which is positive if the stack seems endless.
int step_to_the_end(unw_cursor_t &cursor) {
  int result = 1;
  for (int steps = 0; result > 0 && steps < endless; ++steps)
    result = unw_step(&cursor);
  return result;
}

// Notes how many of the three interfaces reach the stack's outermost function and end well.
void traces_every_way(const Step *step) {
  static void *outermost;
  outermost = reinterpret_cast<void *>(step[-step->position].frame);
  static constexpr auto is_outermost = [](uintptr_t address) {
    return _Unwind_FindEnclosingFunction(reinterpret_cast<void *>(address - 1)) == outermost;
  };
  int reached = 0;

  bool seen = false;
  const auto visit = [](_Unwind_Context *context, void *flag) {
    *static_cast<bool *>(flag) |= is_outermost(_Unwind_GetIP(context));
    return _URC_NO_REASON;
  };
  reached += _Unwind_Backtrace(visit, &seen) == _URC_END_OF_STACK && seen;

  void *addresses[64];
  size_t count = 0;
  if (acs_backtrace(addresses, std::size(addresses), &count) == ACS_OK)
    for (size_t index = 0; index < count; ++index)
      reached += is_outermost(reinterpret_cast<uintptr_t>(addresses[index]));

  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_word_t address = 0;
  while (unw_step(&cursor) > 0 && unw_get_reg(&cursor, UNW_REG_IP, &address) == UNW_ESUCCESS)
    reached += is_outermost(address);
  note(step, "reached", reached);
}

// Notes how often the frames below it call the allocator.
void counts_allocations(const Step *step) {
  const unsigned long before = heap_requests;
  call_next(step);
  note(step, "allocations", static_cast<int>(heap_requests - before));
}

// On a new thread, whose first use of a thread-local variable could allocate.
TEST_P(EachBuild, SignalBacktraceUsesNoHeap) {
  EXPECT_EQ(run_on_thread({a.catches, a.allocates, signals, counts_allocations, traces_every_way}),
            "reached:3 allocations:0 ~:1");
  EXPECT_EQ(run({counts_allocations, a.catches, a.throws_int}), "int:42 allocations:1");
}

// Runs the stack while another thread holds the dynamic linker's lock. A watchdog ends the wait.
void run_under_loader_lock(const std::vector<Frame> &frames) {
  static std::atomic<bool> held;
  const auto hold = [](dl_phdr_info *, size_t, void *) {
    held = true;
    return pause();
  };
  std::thread([&] { dl_iterate_phdr(hold, nullptr); }).detach();
  while (!held)
    sched_yield();
  std::fputs(run(frames).c_str(), stderr);
  _exit(0);
}

TEST_P(EachBuild, SignalBacktraceDoesNotWaitForTheLoader) {
  const Frame watched = [](const Step *step) {
    alarm(60);
    call_next(step);
  };
  EXPECT_EXIT(run_under_loader_lock({a.catches, watched, signals, a.passes, traces_every_way}),
              testing::ExitedWithCode(0), "^reached:3$");
}

TEST(LoaderLock, DoesStopThoseWhoNeedIt) {
  const Frame needs_lock = [](const Step *) {
    ualarm(100'000, 0);
    dl_iterate_phdr([](dl_phdr_info *, size_t, void *) { return 1; }, nullptr);
  };
  EXPECT_EXIT(run_under_loader_lock({needs_lock}), testing::KilledBySignal(SIGALRM), "");
}

TEST_P(EachBuild, BacktraceFollowsCallThroughNullPointer) {
  const Frame calls_null = [](const Step *step) {
    interrupted_step = step;
    const Frame volatile nothing = nullptr;
    nothing(step);
  };
  const Frame traces_and_throws = [](const Step *step) {
    traces_every_way(step);
    throw 1;
  };
  const Handler handler(SIGSEGV, continue_in_handler);
  EXPECT_EQ(run({a.catches, a.destroys, calls_null, traces_and_throws}), "reached:3 ~:1 int:1");
}

// The fault comes in a prologue, or with SP already below the stack.
TEST_P(EachBuild, BacktraceFollowsStackOverflow) {
  const Frame prepares = [](const Step *step) {
    static char memory[1 << 17];
    const SignalStack stack(memory, sizeof memory);
    const auto report = [](int) { _exit(acs_verify_chain() == ACS_OK ? 5 : 6); };
    const Handler handler(SIGSEGV, report, SA_ONSTACK);
    call_next(step);
  };
  for (const Frame recursive : {a.passes, a.clobbers}) {
    std::vector<Frame> frames(10'000, recursive);
    frames.front() = prepares;
    EXPECT_EXIT(Stack(frames).enter_on_thread(1 << 17), testing::ExitedWithCode(5), "^$");
  }
}

// A readable page between two that are not.
class Island {
public:
  Island() { mprotect(begin(), page, PROT_READ | PROT_WRITE); }
  ~Island() { munmap(mapping, 3 * page); }
  uintptr_t *begin() const { return reinterpret_cast<uintptr_t *>(mapping + page); }
  uintptr_t *end() const { return reinterpret_cast<uintptr_t *>(mapping + 2 * page); }

  // Addresses at which no stack can be, and those around both shores.
  std::vector<uintptr_t> wild_addresses() const {
    std::vector<uintptr_t> addresses = {0, 16, 0x4141414141414140, 1UL << 47, -4096UL, -16UL};
    for (const uintptr_t *shore : {begin(), end()})
      for (const long offset : {-256, -96, -32, -16, -9, -8, 0, 8, 16})
        addresses.push_back(reinterpret_cast<uintptr_t>(shore) + static_cast<uintptr_t>(offset));
    return addresses;
  }

private:
  const size_t page = static_cast<size_t>(getpagesize());
  char *const mapping =
      static_cast<char *>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
};

// Calls `visit` with a cursor on each frame of the running stack.
void (*visit_cursor)(const unw_cursor_t &);
void visits_cursors(const Step *) {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  do
    visit_cursor(cursor);
  while (unw_step(&cursor) > 0);
}

// A crash fails the test too.
TEST_P(EachBuild, WildPointersInACursorEndTheWalk) {
  visit_cursor = [](const unw_cursor_t &intact) {
    static const Island island;
    unw_cursor_t cursor = intact;
    unw_word_t code = 0;
    unw_get_reg(&cursor, UNW_REG_IP, &code);
    // Frame records that lead to the same function again, and to themselves.
    for (uintptr_t *record = island.begin(); record != island.end(); record += 2) {
      record[0] = reinterpret_cast<uintptr_t>(record);
      record[1] = code;
    }
    for (const int number : {int(UNW_REG_SP), int(UNW_AARCH64_FP), int(UNW_REG_IP)})
      for (const uintptr_t address : island.wild_addresses()) {
        cursor = intact;
        unw_set_reg(&cursor, number, address);
        EXPECT_LE(step_to_the_end(cursor), 0) << "register " << number << " = " << address;
      }
  };
  run_on_thread({a.catches, a.clobbers, a.allocates, signals, a.passes, visits_cursors});
}

// The frame above finds its own by way of the frame pointer that this one has saved.
uintptr_t wild_address;
void loses_frame_pointer(const Step *step) {
  volatile auto &saved = *static_cast<uintptr_t *>(__builtin_frame_address(0));
  const uintptr_t right = saved;
  saved = wild_address;
  call_next(step);
  saved = right;
}

TEST(WildFramePointer, IsAnErrorForBacktraces) {
  const Frame traces = [](const Step *step) {
    note(step, "acs", acs_verify_chain());
    const auto ignore = [](_Unwind_Context *, void *) { return _URC_NO_REASON; };
    note(step, "_Unwind", _Unwind_Backtrace(ignore, nullptr));
    unw_context_t context;
    unw_cursor_t cursor;
    unw_getcontext(&context);
    unw_init_local(&cursor, &context);
    note(step, "unw", step_to_the_end(cursor));
  };
  const Island island;
  for (const uintptr_t address : island.wild_addresses()) {
    wild_address = address;
    EXPECT_EQ(run({frames_wide.allocates, loses_frame_pointer, traces}),
              "acs:-1 _Unwind:3 unw:" + std::to_string(UNW_EBADFRAME) + " ~:0")
        << address;
  }
}

TEST(WildFramePointer, IsAViolationForExceptions) {
  const Island island;
  const Frames &wide = frames_wide;
  for (const Frames *a : {&frames_wide, &frames_none, &frames_gcc})
    for (const uintptr_t *address : {island.begin() - 2, island.end() + 2}) {
      wild_address = reinterpret_cast<uintptr_t>(address);
      EXPECT_EXIT(run({wide.catches, a->allocates, loses_frame_pointer, wide.throws_int}),
                  testing::KilledBySignal(SIGABRT), "^acs: wild frame")
          << a->name;
    }
}

} // namespace
