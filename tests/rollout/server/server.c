// usage: server [overflow]
// The program of docs/rollout.md. It leaves qsort by longjmp, and has a crash reporter.
#include <execinfo.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static jmp_buf on_error;

static void report_crash(int number) {
  void *addresses[16];
  dprintf(STDERR_FILENO, "crashed by signal %d\n", number);
  backtrace_symbols_fd(addresses, backtrace(addresses, 16), STDERR_FILENO);
}

static int refuse(const void *first, const void *second) { longjmp(on_error, first != second); }

__attribute__((noinline)) static void parse_request(int is_hostile) {
  getppid();
  long *volatile frame = __builtin_frame_address(0);
  if (is_hostile)
    frame[1] += 4;
  printf("served\n");
  __asm__ volatile("");
}

int main(int count, char **words) {
  (void)words;
  int numbers[2] = {0};
  sigaction(SIGABRT, &(struct sigaction){.sa_handler = report_crash}, NULL);
  if (setjmp(on_error) == 0)
    qsort(numbers, 2, sizeof *numbers, refuse);
  parse_request(count > 1);
}
