/* A scenario is a small program, chosen by name on the command line. It ends in one of three ways:
 * it prints "ok", it prints "landed" because a misuse took effect, or it dies. */
#ifndef TESTS_JUMP_SCENARIO_H
#define TESTS_JUMP_SCENARIO_H

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <ucontext.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A function that has a frame of its own at each call that it makes. */
#ifdef __clang__
#define FRAME __attribute__((noinline, disable_tail_calls))
#else
#define FRAME __attribute__((noipa, optimize("no-optimize-sibling-calls")))
#endif

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE_NAME__, __LINE__, #condition))
#define UNREACHABLE() fail(__FILE_NAME__, __LINE__, "not reached")

struct scenario {
  const char *name;
  void (*run)(void);
};

#define SCENARIO(name)                                                                             \
  static FRAME void scenario_##name(void);                                                         \
  __attribute__((used, section("scenarios"))) static const struct scenario entry_##name = {        \
      #name, scenario_##name};                                                                     \
  static void scenario_##name(void)

/* Sets `buffer` in the current function, and checks that `statement` jumps to it. */
#define EXPECT_JUMP(buffer, statement)                                                             \
  do {                                                                                             \
    if (setjmp(buffer) == 0) {                                                                     \
      statement;                                                                                   \
      UNREACHABLE();                                                                               \
    }                                                                                              \
  } while (0)

__attribute__((noreturn)) void fail(const char *file, int line, const char *condition);
__attribute__((noreturn)) void landed(void);

/* The buffer of most scenarios, and a function that jumps to it. */
extern jmp_buf target;
void jump_to_target(void);

/* Calls `action` below `depth` more frames. */
void descend(unsigned depth, void (*action)(void));

/* These call `action` in a qsort callback, a SIGUSR1 handler, a thread and a makecontext fiber. */
void in_qsort(void (*action)(void));
void in_handler(void (*action)(void));
void in_thread(void (*action)(void));
void in_fiber(void (*action)(void));

/* Waits for a child that should end with status 0. */
void expect_success(pid_t child);

/* Forks. The parent waits for the child and then ends, so the child goes on with the scenario. */
void continue_in_child(void);

typedef void signal_handler(int number, siginfo_t *info, void *context);
void handle(int number, signal_handler *handler, int flags);
void set_blocked(int number, bool blocked);
bool is_blocked(int number);

enum { STACK_SIZE = 256 * 1024 };
void *map_memory(size_t size);
void prepare_fiber(ucontext_t *fiber, void *stack, void (*start)(void), ucontext_t *next);

/* The x28 of the calling function. */
static inline __attribute__((always_inline)) uint64_t live_token(void) {
  uint64_t token = 0;
  __asm__ volatile("mov %0, x28" : "=r"(token));
  return token;
}

static inline __attribute__((always_inline)) uint64_t stack_pointer(void) {
  uint64_t sp = 0;
  __asm__ volatile("mov %0, sp" : "=r"(sp));
  return sp;
}

#ifdef __cplusplus
}
#endif

#endif
