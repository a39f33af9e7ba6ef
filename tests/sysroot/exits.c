// Jumps, cancellations and forks below the C library's frames.
#include "scenario.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <ucontext.h>

#ifdef __ACS__
#include <acs.h>
#endif

static sigjmp_buf buffer;
static volatile int cleanups;

static void finish_here(void) {
  puts("ok");
  fflush(stdout);
  _exit(0);
}

SCENARIO(prctl_returns_with_new_keys) {
  REQUIRE(prctl(PR_PAC_RESET_KEYS, 0, 0, 0, 0) == 0);
  finish_here();
}

static void below_qsort(int (*compare)(const void *, const void *)) {
  int numbers[] = {2, 1};
  qsort(numbers, 2, sizeof *numbers, compare);
}

static int jump_from_compare(const void *left, const void *right) {
  siglongjmp(buffer, left != right);
}

SCENARIO(jump_through_qsort) {
  if (sigsetjmp(buffer, 0) != 0)
    return;
  below_qsort(jump_from_compare);
  abort();
}

static ssize_t jump_from_write(void *cookie, const char *text, size_t size) {
  (void)cookie;
  siglongjmp(buffer, text != NULL && size != 0);
}

static void *try_to_lock(void *file) { return (void *)(long)ftrylockfile(file); }

static void *result_of(void *(*routine)(void *), void *argument) {
  pthread_t thread;
  void *result = NULL;
  REQUIRE(pthread_create(&thread, NULL, routine, argument) == 0);
  REQUIRE(pthread_join(thread, &result) == 0);
  return result;
}

static void *do_nothing(void *argument) { return argument; }

// printf has a cleanup for its lock in glibc's list.
SCENARIO(jump_out_of_printf_unlocks_the_stream) {
  result_of(do_nothing, NULL);
  FILE *file = fopencookie(NULL, "w", (cookie_io_functions_t){.write = jump_from_write});
  if (sigsetjmp(buffer, 0) == 0)
    fprintf(file, "%20000d", 1);
  REQUIRE(result_of(try_to_lock, file) == NULL);
  finish_here();
}

static void jump_from_handler(int number) { siglongjmp(buffer, number); }

// Most of the signals arrive in assembly, some in the PLT, and on a real kernel some in the vDSO.
SCENARIO(jump_from_a_timer_in_assembly) {
  static char from[1 << 12];
  static char to[sizeof from];
  static volatile int jumps;
  void *(*volatile copy)(void *, const void *, size_t) = memcpy;
  REQUIRE(signal(SIGALRM, jump_from_handler) != SIG_ERR);
  jumps += sigsetjmp(buffer, 1) != 0;
  if (jumps == 200)
    return;
  const struct itimerval soon = {.it_value.tv_usec = 100 + jumps};
  for (setitimer(ITIMER_REAL, &soon, NULL);;) {
    struct timespec now;
    copy(to, from, sizeof from);
    clock_gettime(CLOCK_MONOTONIC, &now);
  }
}

SCENARIO(jump_from_a_fault_in_assembly) {
  size_t (*volatile measure)(const char *) = strlen;
  REQUIRE(signal(SIGSEGV, jump_from_handler) != SIG_ERR);
  if (sigsetjmp(buffer, 1) == 0)
    REQUIRE(measure((const char *)16) == (size_t)-1);
}

static void count_cleanup(void *unused) { cleanups += unused == NULL; }

static int exit_from_compare(const void *left, const void *right) {
  (void)left;
  (void)right;
  pthread_exit(buffer);
}

static void *exit_below_qsort(void *unused) {
  pthread_cleanup_push(count_cleanup, NULL);
  below_qsort(exit_from_compare);
  pthread_cleanup_pop(0);
  return unused;
}

SCENARIO(thread_exit_through_qsort) {
  REQUIRE(result_of(exit_below_qsort, NULL) == buffer && cleanups == 1);
}

static void say_ok_after_cleanup(void) { puts(cleanups == 1 ? "ok" : "no cleanup"); }

SCENARIO(thread_exit_from_main) {
  REQUIRE(atexit(say_ok_after_cleanup) == 0);
  exit_below_qsort(NULL);
}

static void exit_from_fiber(void) { pthread_exit(buffer); }

static void *start_fiber(void *unused) {
  static char stack[1 << 18];
  ucontext_t fiber;
  REQUIRE(getcontext(&fiber) == 0);
  fiber.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  makecontext(&fiber, exit_from_fiber, 0);
  setcontext(&fiber);
  return unused;
}

SCENARIO(thread_exit_from_a_fiber) { REQUIRE(result_of(start_fiber, NULL) == buffer); }

static volatile int is_waiting;

static void *wait_to_be_cancelled(void *is_asynchronous) {
  static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  static pthread_cond_t never = PTHREAD_COND_INITIALIZER;
  static char block[1 << 16];
  void *(*volatile fill)(void *, int, size_t) = memset;
  pthread_cleanup_push(count_cleanup, NULL);
  if (is_asynchronous != NULL)
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL); // NOLINT(cert-pos47-c,concurrency-*)
  else
    pthread_mutex_lock(&mutex);
  for (is_waiting = 1; is_waiting;)
    is_asynchronous != NULL ? (void)fill(block, 1, sizeof block)
                            : (void)pthread_cond_wait(&never, &mutex);
  pthread_cleanup_pop(0);
  return NULL;
}

static void cancel(void *is_asynchronous) {
  pthread_t thread;
  void *result = NULL;
  REQUIRE(pthread_create(&thread, NULL, wait_to_be_cancelled, is_asynchronous) == 0);
  do
    usleep(20000);
  while (!is_waiting);
  REQUIRE(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0);
  REQUIRE(result == PTHREAD_CANCELED && cleanups == 1);
}

SCENARIO(cancellation_in_a_wait) { cancel(NULL); }
SCENARIO(cancellation_in_assembly) { cancel(buffer); }

// The loader reports these by a jump of its own.
SCENARIO(dlopen_error) {
  for (int round = 0; round < 2; ++round)
    REQUIRE(dlopen("libmissing.so", RTLD_NOW) == NULL && strstr(dlerror(), "libmissing.so"));
}

static pid_t child = -1;

static int fork_from_compare(const void *left, const void *right) {
  child = fork();
  return left != right;
}

// The child returns through qsort, and jumps to a buffer from before the fork.
SCENARIO(fork_below_qsort_reseeds) {
  if (sigsetjmp(buffer, 0) != 0)
    _exit(0);
  below_qsort(fork_from_compare);
  if (child == 0) {
#ifdef __ACS__
    REQUIRE(acs_reseed_result() == ACS_OK);
#endif
    siglongjmp(buffer, 1);
  }
  int status = -1;
  REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static int trace_from_compare(const void *left, const void *right) {
  void *addresses[32];
  REQUIRE(backtrace(addresses, 32) >= 5);
#ifdef __ACS__
  REQUIRE(acs_verify_chain() == ACS_OK);
#endif
  return left != right;
}

SCENARIO(backtrace_through_qsort) { below_qsort(trace_from_compare); }
