/* Takes a layout from the cache, or makes one and keeps it there. */
#include "foreign/describe.h"

#include "acs_lsda.h"
#include "foreign/find_rules.h"
#include "foreign/private_unwinder.h"

static bool would_be_skipped(uint64_t site, const union acs_foreign *foreign) {
  struct acs_lsda lsda;
  return acs_has_private_unwinder(
             acs_follow_if(foreign->personality_is_indirect, foreign->personality)) &&
         acs_lsda_open(&lsda,
                       (const uint8_t *)acs_follow_if(foreign->lsda_is_indirect, foreign->lsda),
                       foreign->start, ACS_NO_LIMIT) &&
         acs_lsda_find(&lsda, site - foreign->start).pad != 0;
}

static __attribute__((noinline)) void lay_out(uint64_t site, const union acs_registers *registers,
                                              struct acs_findings *found,
                                              union acs_foreign *foreign) {
  struct acs_rules rules;
  const enum acs_foreign_kind kind = acs_find_rules(site, registers, found, &rules);
  if (kind == ACS_FOREIGN_RULES)
    acs_lay_out(&rules, foreign);
  else /* a function with bad rules still has a personality, and fails only when it is stepped */
    foreign->layout.link = found->fde.record != NULL ? ACS_FOREIGN_RULES : (uint8_t)kind;
}

static __attribute__((noinline)) void keep_function(uint64_t site, const struct acs_findings *found,
                                                    union acs_foreign *foreign) {
  const struct acs_fde *fde = &found->fde;
  foreign->start = fde->start;
  foreign->size =
      fde->end - fde->start < UINT32_MAX ? (uint32_t)(fde->end - fde->start) : UINT32_MAX;
  foreign->lsda = fde->lsda;
  foreign->lsda_is_indirect = fde->lsda_is_indirect;
  foreign->personality = fde->personality;
  foreign->personality_is_indirect = fde->personality_is_indirect;
  if (found->source.origin == ACS_FROM_VDSO)
    foreign->layout.flags |= ACS_FOREIGN_IS_VDSO;
  if (found->source.origin == ACS_FROM_JIT || found->source.origin == ACS_FROM_LIBRARY) {
    foreign->layout.flags |= ACS_FOREIGN_MAY_CLOSE;
    foreign->place = acs_place_of_digest(site, found->source);
    foreign->digest = acs_current_digest(site, foreign->place);
    if (foreign->digest == 0)
      return;
  }
  if (foreign->lsda != 0 && foreign->personality != 0 && would_be_skipped(site, foreign))
    foreign->layout.flags |= ACS_FOREIGN_IS_PRIVATE;
  acs_remember(site, foreign);
}

static __attribute__((noinline)) void
describe_anew(uint64_t site, const union acs_registers *registers, union acs_foreign *foreign) {
  struct acs_findings found;
  const enum acs_foreign_kind kind = acs_find_code(site, &found);
  *foreign = (union acs_foreign){.words = {0}};
  if (kind != ACS_FOREIGN_RULES) {
    foreign->layout.link = (uint8_t)kind;
    if (kind == ACS_FOREIGN_SIGNAL) {
      foreign->start = acs_pc_of(site);
      foreign->size = 4;
    }
    return;
  }
  lay_out(site, registers, &found, foreign);
  if (found.fde.end != 0)
    keep_function(site, &found, foreign);
  else
    foreign->layout.flags |= ACS_FOREIGN_IS_STUB;
}

/* Nothing tells us when an uninstrumented library is closed, and another may take its place. So its
 * entries hold only while its digest is the same. */
ACS_INLINE bool is_open(uint64_t site, const union acs_foreign *foreign, uint64_t still_open) {
  return acs_is_surely_open(foreign, still_open) ||
         foreign->digest == acs_current_digest(site, foreign->place);
}

void acs_describe_foreign(uint64_t site, const union acs_registers *registers,
                          union acs_foreign *foreign, uint64_t still_open) {
  if (!acs_recall(site, ACS_FOREIGN_WORDS, foreign) || !is_open(site, foreign, still_open))
    describe_anew(site, registers, foreign);
}
