/* Such a module imports a way to find FDEs, but names none of the unwinder's functions. */
#include "foreign/private_unwinder.h"

#include "table/objects.h"
#include "table/symbols.h"

bool acs_has_private_unwinder(uint64_t personality) {
  static const char asks_for_lsda[] = "_Unwind_GetLanguageSpecificData";
  const struct link_map *module = acs_link_map_at(personality);
  if (module == NULL || module == acs_own_link_map())
    return false;
  struct acs_symbols symbols;
  acs_read_symbols(module->l_addr, module->l_ld, &symbols);
  /* If it exports its unwinder, its own calls are bound to ours. */
  return !acs_imports(&symbols, asks_for_lsda) &&
         (acs_imports(&symbols, "_dl_find_object") || acs_imports(&symbols, "dl_iterate_phdr")) &&
         acs_find_function(&symbols, asks_for_lsda, acs_hash_name(asks_for_lsda)) == 0;
}
