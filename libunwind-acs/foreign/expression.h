/* Decides whether a DWARF expression may be given to LLVM's engine. Portable C. */
#ifndef ACS_EXPRESSION_H
#define ACS_EXPRESSION_H

#include "foreign/cfi.h"

#define ACS_LONGEST_EXPRESSION 240
#define ACS_MOST_LOADS 16

/* Where an expression reads memory. The part before each load is an expression too, whose value is
 * the address. */
struct acs_loads {
  size_t count;
  struct {
    uint8_t offset;
    uint8_t size;
  } list[ACS_MOST_LOADS];
};

/* True if the engine knows each operation and register, and will neither loop nor leave its stack,
 * which starts with `depth` values. */
bool acs_vet_expression(struct acs_expression expression, unsigned depth, struct acs_loads *loads);

#endif
