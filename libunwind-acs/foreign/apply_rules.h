/* Steps a frame whose rules fit no layout. */
#ifndef ACS_APPLY_RULES_H
#define ACS_APPLY_RULES_H

#include "base/stack.h"
#include "foreign/cfi.h"

/* What the rules say of the caller beyond its registers. */
struct acs_caller {
  bool is_interrupted;
  bool is_new_context; /* see acs_rules.leaves_stack */
  bool has_own_token;  /* they say where x28 is */
};

/* These replace `registers` by the caller's, unverified, if they return ACS_STEP_DONE. The second
 * is for a site in the table. */
enum acs_step acs_apply_rules(uint64_t site, union acs_registers *registers, struct acs_stack stack,
                              struct acs_caller *caller);
enum acs_step acs_apply_table_rules(uint64_t site, union acs_registers *registers,
                                    struct acs_stack stack, struct acs_caller *caller);

#endif
