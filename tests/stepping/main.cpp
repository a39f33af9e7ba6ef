// usage: PROGRAM [slow] [alternate_stack]
// Steps every scenario twice: with a backtrace, then with a longjmp, at each instruction.
#include "scenarios.h"
#include "stepper.h"

#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>

namespace {

const Scenario *current;
long result;

bool passes(const char *handler, unsigned options) {
  result = -1;
  const stepping_report seen = step_through([] { result = current->run(); }, options);
  const bool is_static = getauxval(AT_BASE) == 0;
  const bool passed = seen.failures == 0 && result == current->result &&
                      (seen.stubs != 0 || is_static) && seen.landings == current->landings &&
                      seen.handlers == current->handlers;
  printf("%s %s, %s at each of %lu instructions: %lu failures, result %ld, %lu stubs, "
         "%lu landings, %lu handlers\n",
         passed ? "ok    " : "FAILED", current->name, handler, seen.instructions, seen.failures,
         result, seen.stubs, seen.landings, seen.handlers);
  fflush(stdout);
  return passed;
}

} // namespace

int main(int argc, char **argv) {
  unsigned options = 0;
  current = scenarios;
  for (int index = 1; index < argc; ++index) {
    if (strcmp(argv[index], "slow") == 0) {
      current = slow_scenarios;
    } else if (strcmp(argv[index], "alternate_stack") == 0) {
      options = STEP_ON_ALTERNATE_STACK;
    } else {
      fprintf(stderr, "unknown argument '%s'\n", argv[index]);
      return 2;
    }
  }
  bool passed = true;
  for (; current->name != nullptr; ++current) {
    passed &= passes("a backtrace", options);
    passed &= passes("a longjmp", options | STEP_AND_JUMP);
  }
  return passed ? 0 : 1;
}
