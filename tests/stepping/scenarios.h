// The code that is stepped. It is compiled in each mode.
#ifndef STEPPING_SCENARIOS_H
#define STEPPING_SCENARIOS_H

struct Scenario {
  const char *name;
  long (*run)();
  long result;
  unsigned long landings;
  unsigned long handlers;
};

// Each list ends with an empty entry. The slow ones cross a frame that is outside the table, for
// which LLVM's engine takes thousands of instructions.
extern const Scenario scenarios[];
extern const Scenario slow_scenarios[];

// In a shared library, so that the calls go through the PLT. Both return one more than `callback`.
extern "C" long call_from_library(long (*callback)());
extern "C" long call_from_unprotected(long (*callback)());

#endif
