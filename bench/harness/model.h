// Cycles on real cores, as llvm-mca's models of their pipelines give them.
#ifndef ACS_MODEL_H
#define ACS_MODEL_H

// Turns a file that the counter has traced into the assembly that llvm-mca is given.
void acs_prepare_trace(const char *trace);

// The cycles that an instruction of that trace takes on average, on a core that LLVM knows.
double acs_cycles_per_instruction(const char *core);

#endif
