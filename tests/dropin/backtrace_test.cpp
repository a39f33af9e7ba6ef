// What a profiler or a crash reporter needs: backtraces from anywhere, that cannot go wrong.
#include "exceptions/each_build.h"
#include "heap.h"
#include "jit.h"
#include "signals.h"

#include <acs.h>
#include <atomic>
#include <dlfcn.h>
#include <libunwind.h>
#include <link.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <thread>
#include <unistd.h>
#include <unwind.h>

extern "C" {
void unw_iterate_dwarf_unwind_cache(void (*)(unw_word_t, unw_word_t, unw_word_t, unw_word_t));
// dlsym calls the resolver.
void resolved_under_lock() __attribute__((ifunc("under_loading_lock")));
}

namespace {

using namespace std::chrono_literals;

INSTANTIATE_FOR_EACH_BUILD();

constexpr int endless = 100'000;

// Returns unw_step's last result, which is positive if the stack seems endless.
int step_to_the_end(unw_cursor_t &cursor) {
  int result = 1;
  for (int steps = 0; result > 0 && steps < endless; ++steps)
    result = unw_step(&cursor);
  return result;
}

uintptr_t marked_return;
void marks(const Step *step) {
  marked_return = reinterpret_cast<uintptr_t>(__builtin_return_address(0));
  call_next(step);
}

// Notes how many of the three interfaces find the marked return address. None goes further.
void traces_every_way(const Step *step) {
  const auto visit = [](_Unwind_Context *context, void *) {
    return _Unwind_GetIP(context) == marked_return ? _URC_NORMAL_STOP : _URC_NO_REASON;
  };
  int reached = _Unwind_Backtrace(visit, nullptr) == _URC_NORMAL_STOP;

  void *addresses[32];
  bool found = false;
  for (size_t depth = 1, count = 0; !found && depth <= std::size(addresses); ++depth)
    found = acs_backtrace(addresses, depth, &count) == ACS_OK && count == depth &&
            reinterpret_cast<uintptr_t>(addresses[depth - 1]) == marked_return;
  reached += found;

  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_word_t address = 0;
  while (address != marked_return && unw_step(&cursor) > 0)
    unw_get_reg(&cursor, UNW_REG_IP, &address);
  note(step, "reached", reached + (address == marked_return));
}

// Goes on to the end of the stack, where the C library's frames are.
void traces_to_the_end(const Step *step) {
  traces_every_way(step);
  note(step, "chain", acs_verify_chain());
}

// Notes how often the frames below it call the allocator.
void counts_allocations(const Step *step) {
  const unsigned long before = heap_requests;
  call_next(step);
  note(step, "allocations", static_cast<int>(heap_requests - before));
}

// On a new thread, whose first use of a thread-local variable could allocate.
TEST_P(EachBuild, SignalBacktraceUsesNoHeap) {
  EXPECT_EQ(run_on_thread({marks, a.allocates, signals, counts_allocations, traces_to_the_end}),
            "reached:3 chain:0 allocations:0 ~:1");
  EXPECT_EQ(run({counts_allocations, a.catches, a.throws_int}), "int:42 allocations:1");
}

// The dynamic linker has two locks, and those who register frames one.
enum class Locks { of_the_loader, all };
Locks wanted_locks;
std::atomic<bool> locks_held;
jit registered;

// Each of these three is called under one more lock than the next.
void keep_locks(unw_word_t, unw_word_t, unw_word_t, unw_word_t) {
  locks_held = true;
  pause();
}

int under_module_list_lock(dl_phdr_info *, size_t, void *) {
  if (wanted_locks == Locks::all)
    unw_iterate_dwarf_unwind_cache(keep_locks);
  keep_locks(0, 0, 0, 0);
  return 1;
}

extern "C" void (*under_loading_lock())() {
  dl_iterate_phdr(under_module_list_lock, nullptr);
  return nullptr;
}

// Runs the stack while another thread holds locks. Exits with 9 once `patience` is over.
void run_under(Locks locks, const std::vector<Frame> &frames,
               std::chrono::milliseconds patience = 20s) {
  wanted_locks = locks;
  registered = make_jit();
  __register_frame(registered.fde);
  const Stack stack(frames);
  std::thread(dlsym, RTLD_DEFAULT, "resolved_under_lock").detach();
  std::thread([patience] {
    while (!locks_held)
      sched_yield();
    std::this_thread::sleep_for(patience);
    _exit(9);
  }).detach();
  while (!locks_held)
    sched_yield();
  stack.enter();
  std::fputs(stack.text().c_str(), stderr);
  _exit(0);
}

// With no frame of the C library under the handler.
void signals_directly(const Step *step) {
  const Handler handler(SIGUSR1, continue_in_handler);
  interrupted_step = step;
  __asm__ volatile("mov x0, %0\n mov x1, %1\n mov x8, %2\n svc #0"
                   :
                   : "r"(long(gettid())), "i"(SIGUSR1), "i"(SYS_tkill)
                   : "x0", "x1", "x8", "memory");
}

TEST(Locks, NoneIsTakenThroughInstrumentedFrames) {
  EXPECT_EXIT(run_under(Locks::all, {marks, frames_masked.allocates, frames_nomask.passes,
                                     signals_directly, frames_wide.passes, traces_every_way}),
              testing::ExitedWithCode(0), "^reached:3 ~:1$");
}

TEST_P(EachBuild, SignalBacktraceNeverWaits) {
  const Frame calls_jit = [](const Step *step) {
    registered.call(step, [](const void *next) { call_next(static_cast<const Step *>(next)); });
  };
  EXPECT_EXIT(run_under(Locks::all, {marks, a.passes, calls_jit, signals, traces_to_the_end}),
              testing::ExitedWithCode(0), "^reached:3 chain:0$");
}

TEST(Locks, StopThoseWhoNeedThem) {
  const Frame loads = [](const Step *) {
    Dl_info info;
    dladdr(&wanted_locks, &info);
  };
  const Frame lists_modules = [](const Step *) {
    dl_iterate_phdr([](dl_phdr_info *, size_t, void *) { return 1; }, nullptr);
  };
  const Frame registers = [](const Step *) { __register_frame(make_jit().fde); };
  const auto stuck = testing::ExitedWithCode(9);
  EXPECT_EXIT(run_under(Locks::of_the_loader, {loads}, 200ms), stuck, "^$");
  EXPECT_EXIT(run_under(Locks::of_the_loader, {lists_modules}, 200ms), stuck, "^$");
  EXPECT_EXIT(run_under(Locks::all, {registers}, 200ms), stuck, "^$");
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
  EXPECT_EQ(run({a.catches, marks, a.destroys, calls_null, traces_and_throws}),
            "reached:3 ~:2 int:1");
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
