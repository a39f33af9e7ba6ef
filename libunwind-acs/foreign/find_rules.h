/* Says what kind of frame lies at a site outside the table, and by which rules it is left. */
#ifndef ACS_FIND_RULES_H
#define ACS_FIND_RULES_H

#include "foreign/fde_search.h"
#include "foreign/glibc_rules.h"
#include "foreign/layout.h"

struct acs_findings {
  struct acs_fde fde; /* all zero for code without one */
  struct acs_source source;
  bool is_readable;
};

/* Returns ACS_FOREIGN_RULES if acs_find_rules may follow, or else the frame's kind. They are apart
 * so that a signal handler's stack need not hold the rules during the search. */
enum acs_foreign_kind acs_find_code(uint64_t site, struct acs_findings *found);

enum acs_foreign_kind acs_rules_without_cfi(uint64_t site, const union acs_registers *registers,
                                            struct acs_findings *found, struct acs_rules *rules);

/* Returns ACS_FOREIGN_RULES, ACS_FOREIGN_NO_INFO or ACS_FOREIGN_WILD. It is inline, since a frame
 * of its own would lie where a jump out of a handler needs the most stack. */
ACS_INLINE enum acs_foreign_kind acs_find_rules(uint64_t site, const union acs_registers *registers,
                                                struct acs_findings *found,
                                                struct acs_rules *rules) {
  if (found->fde.record == NULL)
    return acs_rules_without_cfi(site, registers, found, rules);
  return acs_read_rules(&found->fde, site, rules) &&
                 (found->source.origin == ACS_FROM_JIT ||
                  acs_mend_glibc_rules(&found->fde, site, rules))
             ? ACS_FOREIGN_RULES
             : ACS_FOREIGN_NO_INFO;
}

#endif
