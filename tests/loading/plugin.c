// A library that the tests build with and without protection, and open in every way.
#include "plugin.h"

#include <acs.h>
#include <pthread.h>
#include <stdint.h>

#pragma weak acs_verify_chain

#ifndef PADDING
#define PADDING "0"
#endif

// The address still lies in the caller, so CFI alone finds nothing wrong.
static __attribute__((noinline)) bool notices_wrong_return(void) {
  volatile uintptr_t *record = __builtin_frame_address(0);
  __asm__ volatile(".rept " PADDING "\n nop\n .endr");
  REQUIRE(acs_verify_chain() == ACS_OK);
  record[1] += 4;
  const enum acs_result result = acs_verify_chain();
  record[1] -= 4;
  return result == ACS_BROKEN_CHAIN;
}

static bool is_protected(void) {
  const bool notices = notices_wrong_return();
  __asm__ volatile("nop");
  return notices;
}

static int call_with_buffer(void (*call)(sigjmp_buf)) {
  sigjmp_buf buffer;
  if (sigsetjmp(buffer, 1) != 0)
    return 1;
  call(buffer);
  return 0;
}

static void jump_to(sigjmp_buf buffer) { siglongjmp(buffer, 1); }

static void *run_thread(void *(*routine)(void *)) {
  pthread_t thread;
  void *result = NULL;
  REQUIRE(pthread_create(&thread, NULL, routine, &thread) == 0);
  REQUIRE(pthread_join(thread, &result) == 0);
  return result;
}

static void with_sigaction(int number, void (*handler)(int)) {
  REQUIRE(sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL) == 0);
}

static void with_signal(int number, void (*handler)(int)) { signal(number, handler); }
static void with_sysv_signal(int number, void (*handler)(int)) { sysv_signal(number, handler); }

const struct plugin plugin = {is_protected,
                              call_with_buffer,
                              jump_to,
                              run_thread,
                              {with_sigaction, with_signal, with_sysv_signal}};
