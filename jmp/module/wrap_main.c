/* In place of start.c, for a program that has its own use for --wrap=__libc_start_main. */
#include "seeding/seed.h"

acs_main __real_main, __wrap_main;

int __wrap_main(int argc, char **argv, char **environment) {
  return __acs_run_main(argc, argv, environment, __real_main);
}
