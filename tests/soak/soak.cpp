// usage: PROGRAM OPERATIONS MODULE...
// Eight threads throw and jump, through modules that they keep opening and closing, while a
// profiling timer takes backtraces.
#include "nest.h"
#include "usage.h"

#include <acs.h>
#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

namespace {

constexpr int threads = 8;
constexpr long operations_per_opening = 250;
// The dynamic linker's own tables vary a little with the order in which modules come and go.
// The smallest block, lost at each opening, would be thirty times this in a million operations.
constexpr long linker_tables = 4096;
constexpr long linker_pages = 65536;

char **modules;
long operations_per_thread;

struct {
  long throws, jumps, openings, backtraces, whole_backtraces;
} totals;

void count(long &total, long amount = 1) { __atomic_add_fetch(&total, amount, __ATOMIC_RELAXED); }

void require(bool holds, const char *what) {
  if (holds)
    return;
  dprintf(2, "FAILED: %s\n", what);
  _Exit(1);
}

// While the thread throws and jumps: a return address that every backtrace must reach.
thread_local void *volatile anchor;

void take_backtrace(int /*number*/) {
  void *addresses[64];
  size_t depth = 0;
  const acs_result result = acs_backtrace(addresses, sizeof addresses / sizeof *addresses, &depth);
  count(totals.backtraces);
  require(result != ACS_BROKEN_CHAIN, "a backtrace met a broken link");
  // The dynamic linker runs start-up code that has no unwind information.
  if (anchor == nullptr)
    return;
  while (depth != 0 && addresses[depth - 1] != anchor)
    --depth;
  require(result == ACS_OK && depth != 0, "a backtrace ended early");
  count(totals.whole_backtraces);
}

void throw_once(Nest through, Errand errand) {
  try {
    through(errand, errand.depth);
  } catch (const Failure &failure) {
    require(failure.id == errand.id, "another exception was caught");
    require(errand.destroyed == errand.depth / 2, "a destructor was skipped or repeated");
    count(totals.throws);
    return;
  }
  require(false, "a throw returned");
}

void jump_once(Nest through, Errand errand) {
  sigjmp_buf buffer;
  const long id = errand.id;
  errand.target = &buffer;
  const int value = sigsetjmp(buffer, id % 16 == 1);
  if (value == 0)
    through(errand, errand.depth);
  require(value == id % 100 + 1, "another jump landed");
  count(totals.jumps);
}

[[gnu::noinline]] void throw_and_jump(Nest in_module, long first, long end) {
  anchor = __builtin_return_address(0);
  for (long id = first; id < end; ++id) {
    const Errand errand = {id, static_cast<unsigned>(id % 5), nullptr, 0};
    (id % 2 == 0 ? throw_once : jump_once)(id % 3 == 0 ? in_module : nest, errand);
  }
  anchor = nullptr;
}

// Each thread has a module of its own, or another thread's use would keep it loaded.
void *work(void *argument) {
  const long thread = reinterpret_cast<long>(argument);
  const long end = (thread + 1) * operations_per_thread;
  for (long id = thread * operations_per_thread; id < end; id += operations_per_opening) {
    const char *path = modules[thread];
    void *module = dlopen(path, RTLD_NOW);
    require(module != nullptr, "a module cannot be opened");
    count(totals.openings);
    const long next = id + operations_per_opening;
    throw_and_jump(reinterpret_cast<Nest>(dlsym(module, "nest")), id, next < end ? next : end);
    require(dlclose(module) == 0 && dlopen(path, RTLD_NOW | RTLD_NOLOAD) == nullptr,
            "a module stays loaded");
  }
  return nullptr;
}

// The stacks are the test's own, so that the C library's cache of them does not pass for a leak.
void run_threads(long operations) {
  alignas(4096) static char stacks[threads][1 << 18];
  pthread_t handles[threads];
  operations_per_thread = operations / threads;
  totals = {};
  for (long thread = 0; thread < threads; ++thread) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stacks[thread], sizeof stacks[thread]);
    require(pthread_create(&handles[thread], &attributes, work, reinterpret_cast<void *>(thread)) ==
                0,
            "a thread cannot be started");
    pthread_attr_destroy(&attributes);
  }
  for (const pthread_t handle : handles)
    pthread_join(handle, nullptr);
  require(totals.throws + totals.jumps == operations, "operations are missing");
}

void start_profiling() {
  struct sigaction action = {};
  action.sa_handler = take_backtrace;
  action.sa_flags = SA_RESTART;
  const itimerval every_millisecond = {{0, 1000}, {0, 1000}};
  require(sigaction(SIGPROF, &action, nullptr) == 0 &&
              setitimer(ITIMER_PROF, &every_millisecond, nullptr) == 0,
          "the timer cannot be started");
}

} // namespace

int main(int argc, char **argv) {
  require(argc == 2 + threads, "give the number of operations and a module for each thread");
  modules = argv + 2;
  // An arena's reserve of address space would pass for a leak too.
  mallopt(M_ARENA_MAX, 1);
  start_profiling();

  run_threads(threads * operations_per_opening * 4);
  const usage before = measure_usage();
  run_threads(strtol(argv[1], nullptr, 10));
  const usage after = measure_usage();

  const long heap_growth = after.heap_bytes - before.heap_bytes;
  const long mapped_growth = after.mapped_bytes - before.mapped_bytes;
  printf("%ld throws, %ld jumps, %ld modules opened, %ld backtraces (%ld in throws and jumps); "
         "the heap grew by %ld bytes, other mappings by %ld\n",
         totals.throws, totals.jumps, totals.openings, totals.backtraces, totals.whole_backtraces,
         heap_growth, mapped_growth);
  fflush(stdout);
  require(totals.whole_backtraces != 0, "the timer never interrupted the work");
  require(heap_growth <= linker_tables, "the heap leaks");
  require(mapped_growth <= linker_pages, "mappings leak");
  require(after.descriptors == before.descriptors, "descriptors leak");
}
