// The main function of every measured program: PROGRAM MEASURE WORK DEPTH.
// It prints "digest <hexadecimal>", and then "measured <number>..." unless the counter does.
#include "../counter/marker.h"
#include "workload.h"

#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const double batch_seconds = 0.005;
static const double timing_seconds = 0.06;
static const double thread_seconds = 0.15;

static acs_operation *operation;

void acs_workload_failed(const char *reason) {
  fprintf(stderr, "workload: error: %s\n", reason);
  _exit(EXIT_FAILURE);
}

// The C library, which this file calls between operations, does not preserve x18.
static void before_operation(void) {
  if (acs_reset_shadow_stack)
    acs_reset_shadow_stack();
}

static uint64_t repeat(unsigned long times) {
  uint64_t digest = 0;
  before_operation();
  while (times--)
    digest = operation();
  return digest;
}

static uint64_t nothing(void) { return 0; }

static void *idle(void *unused) { return unused; }

static pthread_t start_thread(void *(*function)(void *), void *argument) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, function, argument) != 0)
    acs_workload_failed("cannot start a thread");
  return thread;
}

__attribute__((noinline)) static void count_region(acs_operation *volatile counted) {
  before_operation();
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_START);
  counted();
  syscall(ACS_MARKER_SYSCALL, ACS_MARKER_STOP);
}

// The empty region gives the cost of the markers, to be subtracted. The first one binds syscall().
static void measure_markers(void) {
  count_region(nothing);
  count_region(nothing);
}

static void measure_count(void) {
  measure_markers();
  count_region(operation);
}

// glibc skips its locks until a process has had a second thread.
static void measure_locks(void) {
  pthread_join(start_thread(idle, NULL), NULL);
  measure_count();
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double seconds_for(unsigned long times) {
  const double start = now();
  repeat(times);
  return now() - start;
}

// Returns the seconds that one operation takes in the fastest batch.
static double fastest(void) {
  const double deadline = now() + timing_seconds;
  double best = INFINITY;
  unsigned long times = 1;
  do {
    const double seconds = seconds_for(times);
    if (seconds < batch_seconds)
      times *= 2;
    else
      best = fmin(best, seconds / (double)times);
  } while (isinf(best) || now() < deadline);
  return best;
}

static void measure_time(void) { printf("measured %.3f\n", fastest() * 1e9); }

static void *repeat_in_thread(void *times) {
  repeat(*(unsigned long *)times);
  return NULL;
}

static double seconds_in_threads(unsigned count, unsigned long times) {
  pthread_t threads[2];
  const double start = now();
  for (unsigned i = 0; i < count; i++)
    threads[i] = start_thread(repeat_in_thread, &times);
  for (unsigned i = 0; i < count; i++)
    pthread_join(threads[i], NULL);
  return now() - start;
}

// Prints the nanoseconds per operation of one thread, and of two together.
static void measure_threads(void) {
  // QEMU translates everything again once there is a second thread.
  seconds_in_threads(1, 1);
  const unsigned long times = (unsigned long)(thread_seconds / fastest()) + 1;
  const double one = seconds_in_threads(1, times) / (double)times;
  const double two = seconds_in_threads(2, times) / (double)(2 * times);
  printf("measured %.3f %.3f\n", one * 1e9, two * 1e9);
}

static void measure_heap(void) {
  if (!&acs_allocations)
    acs_workload_failed("this program does not count allocations");
  acs_allocations = acs_allocated_bytes = 0;
  repeat(1);
  printf("measured %zu %zu\n", acs_allocations, acs_allocated_bytes);
}

// Paints the unused stack, and afterwards looks for the lowest word that has changed.
static void measure_stack(void) {
  enum { WORDS = 1 << 18 };
  const uint64_t paint = 0xa5c5a5c5a5c5a5c5;
  if (acs_shadow_stack)
    memset(acs_shadow_stack, 0, sizeof acs_shadow_stack);
  before_operation();
  volatile uint64_t *top;
  __asm__ volatile("mov %0, sp" : "=r"(top));
  for (ptrdiff_t i = 1; i <= WORDS; i++)
    top[-i] = paint;
  operation();
  ptrdiff_t used = WORDS;
  while (used > 0 && top[-used] == paint)
    used--;
  if (used == WORDS)
    acs_workload_failed("the work outgrew the painted stack");
  for (size_t i = 0; acs_shadow_stack && i < ACS_SHADOW_STACK_WORDS; i++)
    used += acs_shadow_stack[i] != 0;
  printf("measured %zu\n", (size_t)used * sizeof *top);
}

static const struct {
  const char *name;
  void (*run)(void);
} measures[] = {
    {"markers", measure_markers}, {"count", measure_count}, {"locks", measure_locks},
    {"time", measure_time},       {"heap", measure_heap},   {"threads", measure_threads},
    {"stack", measure_stack},
};

int main(int count, char **arguments) {
  // memcpy's path depends on alignment, which would otherwise vary with the arguments' lengths.
  _Alignas(4096) char aligner;
  __asm__ volatile("" : : "r"(&aligner));
  if (count != 4)
    acs_workload_failed("expected a measure, a kind of work and a depth");
  before_operation();
  operation = acs_prepare(arguments[2], (unsigned)strtoul(arguments[3], NULL, 10));
  if (!operation)
    acs_workload_failed("unknown kind of work");
  for (size_t i = 0; i < sizeof measures / sizeof *measures; i++) {
    if (strcmp(arguments[1], measures[i].name) != 0)
      continue;
    // This first run also binds symbols, fills malloc's caches and has QEMU translate the code.
    printf("digest %" PRIx64 "\n", repeat(1));
    fflush(stdout);
    measures[i].run();
    // exit() would run destructors with whatever the C library has left in x18.
    _exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  acs_workload_failed("unknown measure");
}
