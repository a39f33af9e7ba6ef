/* Checks the CPU before glibc's first function makes a link. Nothing is relocated yet. */
#include "base/cpu.h"

/* The arguments are followed by the environment, and that by the auxiliary vector. */
ACS_INLINE void check_cpu(const uint64_t *arguments) {
  const uint64_t *word = arguments;
  for (unsigned ends = 0; ends < 2; ++word)
    ends += *word == 0;
  while (word[0] != AT_NULL && word[0] != AT_HWCAP)
    word += 2;
  acs_require_pauth(word[0] == AT_HWCAP ? word[1] : 0);
}

#ifdef ACS_LOADER

uint64_t _dl_start(uint64_t *stack), __acs_glibc_enter_loader(uint64_t *stack);

uint64_t __acs_glibc_enter_loader(uint64_t *stack) {
  check_cpu(stack + 1);
  __attribute__((musttail)) return _dl_start(stack);
}

#else

typedef int start_main(void *program, int argc, uint64_t *argv, void *init, void *fini,
                       void *loader_fini, void *stack_end);
start_main __acs_glibc_start_main, __libc_start_main;

int __libc_start_main(void *program, int argc, uint64_t *argv, void *init, void *fini,
                      void *loader_fini, void *stack_end) {
  check_cpu(argv);
  __attribute__((musttail)) return __acs_glibc_start_main(program, argc, argv, init, fini,
                                                          loader_fini, stack_end);
}

#endif
