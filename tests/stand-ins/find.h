// Calls a function of the libgcc_s.so.1 in this process, and starts a line with its name.
#ifndef TESTS_STAND_INS_FIND_H
#define TESTS_STAND_INS_FIND_H

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef unsigned __int128 uint128;

static inline void *find(const char *name) {
  void *function = dlsym(dlopen("libgcc_s.so.1", RTLD_NOW), name);
  if (!function) {
    fprintf(stderr, "%s\n", dlerror());
    exit(1);
  }
  printf("\n%s", name);
  return function;
}

#define CALL(type, name) ((__typeof__(type) *)find(name))

static inline void print_integer(uint128 value) {
  printf(" %lx:%lx", (uint64_t)(value >> 64), (uint64_t)value);
}

#endif
