#include "scenario.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

jmp_buf target;

void fail(const char *file, int line, const char *condition) {
  dprintf(STDOUT_FILENO, "%s:%d: failed: %s\n", file, line, condition);
  _exit(EXIT_FAILURE);
}

void landed(void) {
  dprintf(STDOUT_FILENO, "landed\n");
  _exit(EXIT_SUCCESS);
}

FRAME void jump_to_target(void) { longjmp(target, 1); }

FRAME void descend(unsigned depth, void (*action)(void)) {
  if (depth > 1)
    descend(depth - 1, action);
  else
    action();
}

static void (*pending)(void);

static FRAME int compare(const void *left, const void *right) {
  (void)left, (void)right;
  pending();
  return 0;
}

FRAME void in_qsort(void (*action)(void)) {
  int pair[2] = {0};
  pending = action;
  qsort(pair, COUNT(pair), sizeof *pair, compare);
}

static FRAME void on_signal(int number, siginfo_t *info, void *context) {
  (void)number, (void)info, (void)context;
  pending();
}

FRAME void in_handler(void (*action)(void)) {
  pending = action;
  handle(SIGUSR1, on_signal, SA_NODEFER);
  CHECK(raise(SIGUSR1) == 0);
}

static FRAME void *start_thread(void *action) {
  ((void (*)(void))action)();
  return NULL;
}

void in_thread(void (*action)(void)) {
  pthread_t thread;
  pthread_attr_t attributes;
  CHECK(pthread_attr_init(&attributes) == 0);
  CHECK(pthread_attr_setstacksize(&attributes, STACK_SIZE) == 0);
  CHECK(pthread_create(&thread, &attributes, start_thread, (void *)action) == 0);
  CHECK(pthread_join(thread, NULL) == 0);
}

void in_fiber(void (*action)(void)) {
  ucontext_t caller;
  ucontext_t fiber;
  prepare_fiber(&fiber, map_memory(STACK_SIZE), action, &caller);
  CHECK(swapcontext(&caller, &fiber) == 0);
}

void expect_success(pid_t child) {
  int status = 0;
  CHECK(child > 0 && waitpid(child, &status, 0) == child);
  CHECK(status == 0);
}

FRAME void continue_in_child(void) {
  const pid_t child = fork();
  if (child == 0)
    return;
  expect_success(child);
  _exit(EXIT_SUCCESS);
}

void handle(int number, signal_handler *handler, int flags) {
  const struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};
  CHECK(sigaction(number, &action, NULL) == 0);
}

void set_blocked(int number, bool blocked) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, number);
  CHECK(sigprocmask(blocked ? SIG_BLOCK : SIG_UNBLOCK, &only, NULL) == 0);
}

bool is_blocked(int number) {
  sigset_t mask;
  CHECK(sigprocmask(SIG_BLOCK, NULL, &mask) == 0);
  return sigismember(&mask, number) == 1;
}

void *map_memory(size_t size) {
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  CHECK(memory != MAP_FAILED);
  return memory;
}

void prepare_fiber(ucontext_t *fiber, void *stack, void (*start)(void), ucontext_t *next) {
  CHECK(getcontext(fiber) == 0);
  fiber->uc_stack = (stack_t){.ss_sp = stack, .ss_size = STACK_SIZE};
  fiber->uc_link = next;
  makecontext(fiber, start, 0);
}

extern const struct scenario __start_scenarios[], __stop_scenarios[];

int main(int argc, char **argv) {
  for (const struct scenario *each = __start_scenarios; each != __stop_scenarios; ++each) {
    if (argc == 2 && strcmp(argv[1], each->name) == 0) {
      each->run();
      puts("ok");
      return EXIT_SUCCESS;
    }
  }
  fputs("expected the name of a scenario:\n", stderr);
  for (const struct scenario *each = __start_scenarios; each != __stop_scenarios; ++each)
    fprintf(stderr, "%s\n", each->name);
  return EXIT_FAILURE;
}
