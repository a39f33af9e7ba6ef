/* Each program here is a list of scenarios. It runs the one that its argument names, or else all of
 * them in children of their own, and exits with 0 if all hold. */
#ifndef TESTS_FOREIGN_SCENARIO_H
#define TESTS_FOREIGN_SCENARIO_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define FRAME __attribute__((noinline, disable_tail_calls))

void add_scenario(const char *name, void (*run)(void));
__attribute__((noreturn)) void scenario_failed(const char *file, int line, const char *condition);

#define CHECK(condition) ((condition) ? (void)0 : scenario_failed(__FILE__, __LINE__, #condition))

#define SCENARIO(name)                                                                             \
  static FRAME void name(void);                                                                    \
  __attribute__((constructor)) static void add_##name(void) { add_scenario(#name, name); }         \
  static FRAME void name(void)

/* Runs `action` in a child, and returns what it wrote to standard error if it died by SIGABRT. */
const char *refusal_of(void (*action)(void));

/* Whether the three ways to take a backtrace all reach the end, by way of `address`. */
bool backtraces_reach(const void *address);

#ifdef __cplusplus
}
#endif

#endif
