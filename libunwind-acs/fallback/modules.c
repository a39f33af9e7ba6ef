/* Rewrites the other modules, once the runtime can run. They need not have asked for it. */
#include "base/cpu.h"
#include "base/violation.h"
#include "fallback/auxiliary.h"
#include "fallback/fallback.h"
#include "fallback/rewrite.h"
#include "table/notes.h"
#include "table/objects.h"

#include <acs.h>

int acs_is_authenticated(void) { return acs_has_keys(); }

static void rewrite_module(const struct link_map *listed, const struct dl_phdr_info *object,
                           uint64_t page_size) {
  struct acs_noted_table table;
  struct acs_patcher patcher = {page_size, 0};
  if (!acs_find_table(object, &table))
    return;
  const enum acs_rewriting result =
      acs_rewrite(&patcher, table.entries, table.entries + table.count);
  if (result != ACS_REWRITTEN)
    acs_unusable_module(listed->l_name, result == ACS_HAS_SHORT_LINKS ? ACS_SHORT_LINKS_REFUSAL
                                                                      : ACS_NOT_WRITABLE_REFUSAL);
}

/* Constructors would be too late: a resolver that makes a call already has a link. */
void acs_rewrite_modules_early(const uint64_t *stack) {
  for (const struct link_map *listed = _r_debug.r_map; listed != NULL; listed = listed->l_next) {
    struct dl_phdr_info object;
    if (listed->l_prev == NULL)
      acs_describe_program(stack, &object);
    else if (!acs_is_readable(listed->l_addr) ||
             !acs_describe_by_header((const ElfW(Ehdr) *)listed->l_addr, (uint64_t)listed->l_ld,
                                     &object))
      continue;
    rewrite_module(listed, &object, acs_auxiliary(stack, AT_PAGESZ));
  }
}

/* All, since one module's constructor may call another whose own has not run. */
void acs_rewrite_modules(void) {
  for (const struct link_map *listed = acs_first_link_map(); listed != NULL;
       listed = listed->l_next) {
    struct dl_phdr_info object;
    if (acs_describe_listed(listed, &object))
      rewrite_module(listed, &object, __getauxval(AT_PAGESZ));
  }
}
