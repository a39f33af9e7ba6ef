/* Jumps out of signal handlers. */
#include "scenario.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

static volatile uint64_t handler_sp;

static FRAME void leave_handler(int number, siginfo_t *info, void *context) {
  (void)info, (void)context;
  CHECK(is_blocked(number));
  handler_sp = stack_pointer();
  siglongjmp(target, number);
}

/* Twice, since the second signal arrives only if the first jump has restored the mask. */
static FRAME void expect_jump_from_handler(int number, void (*provoke)(void)) {
  handle(number, leave_handler, SA_ONSTACK);
  for (volatile int round = 0; round < 2; ++round) {
    const int value = sigsetjmp(target, 1);
    if (value == 0)
      descend(3, provoke);
    CHECK(value == number && !is_blocked(number));
  }
}

static FRAME void raise_first(void) { raise(SIGUSR1); }

SCENARIO(out_of_handler) { expect_jump_from_handler(SIGUSR1, raise_first); }

static FRAME void raise_second(int number, siginfo_t *info, void *context) {
  (void)number, (void)info, (void)context;
  raise(SIGUSR2);
}

SCENARIO(out_of_nested_handlers) {
  handle(SIGUSR1, raise_second, 0);
  expect_jump_from_handler(SIGUSR2, raise_first);
  CHECK(!is_blocked(SIGUSR1));
}

static void use_alternate_stack(void *memory) {
  const stack_t stack = {.ss_sp = memory, .ss_size = STACK_SIZE / 4};
  CHECK(sigaltstack(&stack, NULL) == 0);
}

static void jump_from_stack(void *memory) {
  use_alternate_stack(memory);
  expect_jump_from_handler(SIGUSR1, raise_first);
  CHECK(handler_sp - (uint64_t)memory < STACK_SIZE / 4);
}

static FRAME void raise_on_own_stack(void) {
  char local[STACK_SIZE / 4];
  use_alternate_stack(local);
  raise_first();
}

/* Below the thread's stack, elsewhere, and within it on either side of the target. */
static FRAME void jump_from_each_stack(void) {
  static char global[STACK_SIZE / 4];
  char local[STACK_SIZE / 4];
  jump_from_stack(global);
  jump_from_stack(local);
  expect_jump_from_handler(SIGUSR1, raise_on_own_stack);
  jump_from_stack(map_memory(STACK_SIZE));
}

SCENARIO(alternate_stacks) {
  jump_from_each_stack();
  in_thread(jump_from_each_stack);
}

static volatile bool forever = true;

/* The fault comes in a prologue, in a body whose SP is past the guard, or in the C library. */
static FRAME void overflow_in_prologue(void) {
  if (forever)
    overflow_in_prologue();
}

static FRAME void overflow_in_body(void) {
  volatile char block[2000];
  block[0] = 1;
  if (forever)
    overflow_in_body();
  (void)block[0];
}

static FRAME void overflow_in_library(void) {
  char text[300];
  snprintf(text, sizeof text, "%d.", forever);
  if (forever)
    overflow_in_library();
}

static FRAME void overflow_each_way(void) {
  use_alternate_stack(map_memory(STACK_SIZE));
  expect_jump_from_handler(SIGSEGV, overflow_in_prologue);
  expect_jump_from_handler(SIGSEGV, overflow_in_body);
  expect_jump_from_handler(SIGSEGV, overflow_in_library);
}

SCENARIO(stack_overflow) {
  in_thread(overflow_each_way);
  use_alternate_stack(map_memory(STACK_SIZE));
  expect_jump_from_handler(SIGSEGV, overflow_in_body);
}

static void (*volatile bad_function)(void);

static FRAME void call_bad_function(void) { bad_function(); }

static __attribute__((noinline)) void tail_call_bad_function(void) {
#if __has_attribute(musttail) /* GCC makes it one by optimising */
  __attribute__((musttail))
#endif
  return bad_function();
}

static void call_and_tail_call(void *address) {
  bad_function = (void (*)(void))address;
  expect_jump_from_handler(SIGSEGV, call_bad_function);
  expect_jump_from_handler(SIGSEGV, tail_call_bad_function);
}

SCENARIO(null_call) { call_and_tail_call(NULL); }

SCENARIO(call_to_data) { call_and_tail_call(map_memory(STACK_SIZE)); }

static FRAME void store_through_null(void) { *(volatile char *)bad_function = 0; }

SCENARIO(null_store) { expect_jump_from_handler(SIGSEGV, store_through_null); }

static char *read_only_page;
static struct __jmp_buf_tag *straddling;

static FRAME void finish_and_jump(int number, siginfo_t *info, void *context) {
  (void)number, (void)info, (void)context;
  CHECK(mprotect(read_only_page, 1, PROT_READ | PROT_WRITE) == 0);
  siglongjmp(straddling, 1);
}

/* The second call comes from the same place, so glibc's buffer stays usable while it is written.
 * The buffer lies across a page boundary, to stop each store in turn. */
static FRAME void interrupt_setjmp(int save_mask) {
  for (volatile int round = 0; round < 2; ++round) {
    if (sigsetjmp(straddling, save_mask) != 0) {
      CHECK(round == 1);
      return;
    }
    CHECK(mprotect(read_only_page, 1, PROT_READ) == 0);
  }
  UNREACHABLE();
}

SCENARIO(fault_inside_setjmp) {
  const size_t page = (size_t)getpagesize();
  read_only_page = (char *)map_memory(2 * page) + page;
  handle(SIGSEGV, finish_and_jump, SA_NODEFER);
  for (size_t offset = 0; offset <= 176; offset += 8) {
    straddling = (struct __jmp_buf_tag *)(read_only_page - offset);
    interrupt_setjmp(0);
    interrupt_setjmp(1);
  }
}

static FILE *stream;

static FRAME ssize_t write_and_raise(void *cookie, const char *data, size_t size) {
  (void)cookie, (void)data;
  raise(SIGUSR1);
  return (ssize_t)size;
}

static FRAME void expect_stream_unlocked(void) {
  CHECK(ftrylockfile(stream) == 0);
  funlockfile(stream);
}

static FRAME void print_line(void) { fprintf(stream, "%d\n", forever); }

static FRAME void jump_out_of_printf(void) {
  stream = fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_and_raise});
  CHECK(stream != NULL && setvbuf(stream, NULL, _IOLBF, 0) == 0);
  /* Streams are locked only once there has been a second thread. */
  in_thread(expect_stream_unlocked);
  expect_jump_from_handler(SIGUSR1, print_line);
  in_thread(expect_stream_unlocked);
  signal(SIGUSR1, SIG_IGN);
}

SCENARIO(out_of_printf) { jump_out_of_printf(); }

/* One stack lies below the thread's own, and under QEMU the other lies above it. */
SCENARIO(out_of_printf_on_alternate_stack) {
  static char global[STACK_SIZE / 4];
  use_alternate_stack(global);
  jump_out_of_printf();
  use_alternate_stack(map_memory(STACK_SIZE));
  jump_out_of_printf();
}

static FRAME void expect_stream_locked(void) { CHECK(ftrylockfile(stream) != 0); }

static FRAME ssize_t write_and_jump_within(void *cookie, const char *data, size_t size) {
  (void)cookie, (void)data;
  expect_jump_from_handler(SIGUSR1, raise_first);
  in_thread(expect_stream_locked);
  return (ssize_t)size;
}

SCENARIO(within_printf) {
  stream = fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_and_jump_within});
  CHECK(stream != NULL && setvbuf(stream, NULL, _IOLBF, 0) == 0);
  use_alternate_stack(map_memory(STACK_SIZE));
  in_thread(expect_stream_unlocked);
  print_line();
  CHECK(handler_sp != 0);
  in_thread(expect_stream_unlocked);
}
