/* For the stock toolchain, which has no second unwinder to compare with. */
#include "inspect_stack.h"

void inspect_stack(void) {}
void inspect_each_instruction(void (*run)(void)) { run(); }
void report_inspections(void) {}
