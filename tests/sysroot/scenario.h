// Valid programs, as functions that return only if all went well. `scenarios NAME` runs one, and
// `scenarios` lists them.
#ifndef ACS_TESTS_SYSROOT_SCENARIO_H
#define ACS_TESTS_SYSROOT_SCENARIO_H

#include "exceptions/require.h"

#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#endif
void add_scenario(const char *name, void (*run)(void));
#ifdef __cplusplus
}
#endif

#define SCENARIO(name)                                                                             \
  static void name(void);                                                                          \
  __attribute__((constructor)) static void add_##name(void) { add_scenario(#name, name); }         \
  static void name(void)

#endif
