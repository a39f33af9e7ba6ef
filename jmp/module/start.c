/* A program is linked with --wrap=__libc_start_main, which puts main in a root frame. */
#include "seeding/seed.h"

typedef int start_main(acs_main *program, int argc, char **argv, void *init, void *fini,
                       void *loader_fini, void *stack_end);
start_main __real___libc_start_main, __wrap___libc_start_main;

/* Start code may pass any function. glibc too keeps it in writable memory until it is called. */
static acs_main *chosen_main;

static int seeded_main(int argc, char **argv, char **environment) {
  return __acs_run_main(argc, argv, environment, chosen_main);
}

/* Only a tail call: a static program is not yet relocated here, nor its CPU checked. */
ACS_REGISTERS_ONLY int __wrap___libc_start_main(acs_main *program, int argc, char **argv,
                                                void *init, void *fini, void *loader_fini,
                                                void *stack_end) {
  chosen_main = program;
  return __real___libc_start_main(seeded_main, argc, argv, init, fini, loader_fini, stack_end);
}
