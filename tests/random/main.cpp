// usage: PROGRAM [no]
// Runs each generated program on a few inputs, and steps through the first unless told not to.
#include "program.h"

#include <stdio.h>
#include <string.h>

namespace {

const Program *program;
u64 input;

void run() { run_program(*program, mix(program->seed, input)); }

} // namespace

int main(int argc, char **argv) {
  const bool steps = argc != 2 || strcmp(argv[1], "no") != 0;
  for (program = programs; program->start != nullptr; ++program)
    for (input = 0; input < 7; ++input) {
      printf("seed %u, input %lu\n", program->seed, input);
      // After a crash, the last line names the seed.
      fflush(stdout);
      // Stepping is for the prologues and epilogues. A throw would spend its time in the runtime.
      eventful = input == 0 ? 0 : 1;
      if (eventful != 0 || !steps)
        run();
      else
        inspect_each_instruction(run);
      print_events();
    }
  report_inspections();
}
