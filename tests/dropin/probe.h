/* A probe prints what an unwinder's functions do, in words that depend on neither addresses nor
 * the compiler. It must print the same with the stock library and with ours. */
#ifndef ACS_TESTS_PROBE_H
#define ACS_TESTS_PROBE_H

#include <dlfcn.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SHOW(expression) printf("%s = %ld\n", #expression, (long)(expression))

/* A frame of its own, with a name in the dynamic symbol table. */
#define FRAME __attribute__((noinline, visibility("default")))
#define NO_TAIL_CALL() __asm__ volatile("")

static inline const char *name_at(uintptr_t address) {
  Dl_info info;
  return dladdr((void *)address, &info) != 0 && info.dli_sname != NULL ? info.dli_sname : "?";
}

/* The signal comes at a known place, so the handler may print. */
static inline void handle_signal_now(void (*handler)(int)) {
  if (getenv("PROBE_WITHOUT_SIGNALS") != NULL)
    return;
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handler}, NULL);
  (void)raise(SIGUSR1);
}

#endif
