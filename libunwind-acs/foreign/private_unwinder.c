/* Such a module imports a way to find FDEs, but names none of the unwinder's functions. */
#include "foreign/private_unwinder.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

static const char asks_for_lsda[] = "_Unwind_GetLanguageSpecificData";

struct symbols {
  const ElfW(Sym) * table;
  const char *names;
  size_t names_size;
  size_t imports; /* none lies beyond */
};

static struct symbols symbols_of(const struct link_map *module) {
  struct symbols symbols = {0};
  for (const ElfW(Dyn) *item = module->l_ld; item != NULL && item->d_tag != DT_NULL; ++item) {
    /* The dynamic linker relocates these only if the section is writable. */
    const uint64_t value = item->d_un.d_val;
    const void *address = (const void *)(value < module->l_addr ? value + module->l_addr : value);
    if (item->d_tag == DT_SYMTAB)
      symbols.table = address;
    else if (item->d_tag == DT_STRTAB)
      symbols.names = address;
    else if (item->d_tag == DT_STRSZ)
      symbols.names_size = value;
    else if (item->d_tag == DT_GNU_HASH || (item->d_tag == DT_HASH && symbols.imports == 0))
      symbols.imports = ((const uint32_t *)address)[1];
  }
  return symbols;
}

static __attribute__((noinline)) const struct link_map *module_of(uint64_t address) {
  struct dl_find_object object;
  return _dl_find_object((void *)address, &object) == 0 ? object.dlfo_link_map : NULL;
}

bool acs_has_private_unwinder(uint64_t personality) {
  const struct link_map *module = module_of(personality);
  if (module == NULL || module == module_of((uint64_t)module_of))
    return false;
  const struct symbols symbols = symbols_of(module);
  if (symbols.table == NULL || symbols.names == NULL)
    return false;
  bool finds_fdes = false;
  for (size_t index = 1; index < symbols.imports; ++index) {
    const char *name = symbols.names + symbols.table[index].st_name;
    if (name[0] == '_' && name[1] == 'U' && strcmp(name, asks_for_lsda) == 0)
      return false;
    if ((name[0] == 'd' || name[1] == 'd') && symbols.table[index].st_shndx == SHN_UNDEF)
      finds_fdes |= strcmp(name, "_dl_find_object") == 0 || strcmp(name, "dl_iterate_phdr") == 0;
  }
  /* If it exports its unwinder, its own calls are bound to ours. */
  return finds_fdes &&
         memmem(symbols.names, symbols.names_size, asks_for_lsda, sizeof asks_for_lsda) == NULL;
}
