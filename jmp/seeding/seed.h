/* Starts each thread's chain from a value of its own. */
#ifndef ACS_JMP_SEED_H
#define ACS_JMP_SEED_H

#include "base/system.h"

#include <sys/random.h>

/* A seed need only differ from every other: the adversary can read it from the stack. */
ACS_INLINE uint64_t acs_new_seed(void) {
  uint64_t random = 0;
  uint64_t now = 0;
  /* The thread and the time keep it distinct if the kernel has no randomness to give. */
  acs_syscall(SYS_getrandom, (long)&random, sizeof random, GRND_NONBLOCK, 0);
  __asm__ volatile("mrs %0, cntvct_el0" : "=r"(now));
  return random ^ now ^ (uint64_t)acs_syscall(SYS_gettid, 0, 0, 0, 0) << 40;
}

/* Calls function(first, second, third) in a root frame, whose nonce is `seed`. */
uint64_t acs_call_seeded(uint64_t first, uint64_t second, uint64_t third, uint64_t function,
                         uint64_t seed);

/* Sets x28 and returns to the caller's caller: by tail call only. */
uint64_t acs_set_token(uint64_t token);

/* The program's main, through module/start.c. */
typedef int acs_main(int argc, char **argv, char **environment);
ACS_EXPORT int __acs_run_main(int argc, char **argv, char **environment, acs_main *program);

#endif
