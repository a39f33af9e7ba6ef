// What a measured program and runner.c offer each other.
#ifndef ACS_WORKLOAD_H
#define ACS_WORKLOAD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Does the work once. Every build of a program must return the same digest of what it did.
typedef uint64_t acs_operation(void);

// Defined by each program: does whatever is not to be measured. Null if `work` is unknown.
acs_operation *acs_prepare(const char *work, unsigned depth);

__attribute__((noreturn)) void acs_workload_failed(const char *reason);

// Defined by heap.c, in the programs that link it.
__attribute__((weak)) extern size_t acs_allocations, acs_allocated_bytes;

// Defined by shadow_stack.c, in the programs that link it.
enum { ACS_SHADOW_STACK_WORDS = 1 << 16 };
__attribute__((weak)) extern uint64_t acs_shadow_stack[ACS_SHADOW_STACK_WORDS];
__attribute__((weak)) void acs_reset_shadow_stack(void);

#ifdef __cplusplus
}
#endif

#endif
