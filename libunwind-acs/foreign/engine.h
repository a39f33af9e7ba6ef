/* LLVM's libunwind, which evaluates DWARF expressions for us. */
#ifndef ACS_ENGINE_H
#define ACS_ENGINE_H

#include "base/stack.h"
#include "foreign/cfi.h"

/* The engine answers in x0 to x15. */
#define ACS_MOST_EXPRESSIONS 16

/* Evaluates expressions over `registers`, each with `*cfa` on its stack unless that is NULL.
 * Returns ACS_STEP_DONE, ACS_STEP_NO_INFO if one is malformed, or ACS_STEP_WILD if one would read
 * memory that is not there. */
enum acs_step acs_evaluate(const struct acs_expression *expressions, size_t count,
                           const uint64_t *cfa, const union acs_registers *registers,
                           struct acs_stack stack, uint64_t *values);

/* A static program on the sysroot has the engine only if something names this. */
extern ACS_HIDDEN const char acs_engine;

const char *acs_engine_register_name(int number);
const char *acs_engine_error_text(int code);

/* The engine's dlsym. */
void *acs_engine_dlsym(void *handle, const char *name);

#endif
