/* The driver links programs with --wrap=__libc_start_main, which puts main in a root frame. */
#include "seeding/seed.h"

acs_main main;

typedef int start_main(acs_main *program, int argc, char **argv, void *init, void *fini,
                       void *loader_fini, void *stack_end);
start_main __real___libc_start_main, __wrap___libc_start_main;

static int seeded_main(int argc, char **argv, char **environment) {
  return __acs_run_main(argc, argv, environment, main);
}

/* Only a tail call: a static program is not yet relocated here, nor its CPU checked. */
ACS_REGISTERS_ONLY int __wrap___libc_start_main(acs_main *program, int argc, char **argv,
                                                void *init, void *fini, void *loader_fini,
                                                void *stack_end) {
  (void)program;
  return __real___libc_start_main(seeded_main, argc, argv, init, fini, loader_fini, stack_end);
}
