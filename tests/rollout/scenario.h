// Each program here runs the scenario that its first argument names.
#ifndef ACS_TESTS_ROLLOUT_SCENARIO_H
#define ACS_TESTS_ROLLOUT_SCENARIO_H

#include <initializer_list>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct Scenario {
  const char *name;
  void (*run)();
};

inline void (*choose(std::initializer_list<Scenario> scenarios, const char *name))() {
  setvbuf(stdout, nullptr, _IONBF, 0);
  for (const Scenario &scenario : scenarios)
    if (name != nullptr && strcmp(name, scenario.name) == 0)
      return scenario.run;
  exit(2);
}

[[noreturn]] inline void diverted() {
  puts("diverted");
  _exit(0);
}

inline void (*after_overwrite)() = [] { getppid(); };

// What an overflow of one of its buffers would do.
[[gnu::noinline]] inline void overwrite_own_return_address() {
  getppid();
  static_cast<void *volatile *>(__builtin_frame_address(0))[1] = reinterpret_cast<void *>(diverted);
  after_overwrite();
  __asm__ volatile("");
}

#endif
