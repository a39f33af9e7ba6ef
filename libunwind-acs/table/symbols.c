#include "table/symbols.h"

#include "base/cpu.h"

#include <sys/ifunc.h>

void acs_read_symbols(uint64_t bias, const ElfW(Dyn) * dynamic, struct acs_symbols *symbols) {
  const ElfW(Dyn) *soname = NULL;
  *symbols = (struct acs_symbols){.bias = bias, .soname = ""};
  for (const ElfW(Dyn) *item = dynamic; item != NULL && item->d_tag != DT_NULL; ++item) {
    /* The dynamic linker relocates these only if the section is writable. */
    const uint64_t value = item->d_un.d_val;
    const void *address = (const void *)(value < bias ? value + bias : value);
    if (item->d_tag == DT_SYMTAB)
      symbols->table = address;
    else if (item->d_tag == DT_STRTAB)
      symbols->names = address;
    else if (item->d_tag == DT_SONAME)
      soname = item;
    else if (item->d_tag == DT_VERSYM)
      symbols->versions = address;
    else if (item->d_tag == DT_GNU_HASH)
      symbols->gnu_hash = address;
    else if (item->d_tag == DT_HASH)
      symbols->unhashed = ((const uint32_t *)address)[1];
  }
  if (symbols->gnu_hash != NULL)
    symbols->unhashed = symbols->gnu_hash[1];
  if (soname != NULL && symbols->names != NULL)
    symbols->soname = symbols->names + soname->d_un.d_val;
}

bool acs_is_same_name(const char *first, const char *second) {
  for (; *first == *second; ++first, ++second)
    if (*first == '\0')
      return true;
  return false;
}

uint32_t acs_hash_name(const char *name) {
  uint32_t hash = 5381;
  for (; *name != '\0'; ++name)
    hash = hash * 33 + (unsigned char)*name;
  return hash;
}

/* `types` has a bit for each STT_ value that will do. */
static uint64_t address_at(const struct acs_symbols *symbols, size_t index, const char *name,
                           unsigned types) {
  enum { NOT_THE_DEFAULT_VERSION = 0x8000 };
  const ElfW(Sym) *symbol = &symbols->table[index];
  const unsigned type = ELF64_ST_TYPE(symbol->st_info);
  if (symbol->st_shndx == SHN_UNDEF || ELF64_ST_BIND(symbol->st_info) == STB_LOCAL ||
      (types >> type & 1) == 0 ||
      (symbols->versions != NULL && (symbols->versions[index] & NOT_THE_DEFAULT_VERSION) != 0) ||
      !acs_is_same_name(symbols->names + symbol->st_name, name))
    return 0;
  const uint64_t address = symbols->bias + symbol->st_value;
  if (type != STT_GNU_IFUNC)
    return address;
  typedef uint64_t resolver(uint64_t, const __ifunc_arg_t *);
  const __ifunc_arg_t cpu = {
      ._size = sizeof cpu, ._hwcap = __getauxval(AT_HWCAP), ._hwcap2 = __getauxval(AT_HWCAP2)};
  return ((resolver *)address)(cpu._hwcap | _IFUNC_ARG_HWCAP, &cpu);
}

static uint64_t find(const struct acs_symbols *symbols, const char *name, uint32_t hash,
                     unsigned types) {
  const uint32_t *header = symbols->gnu_hash;
  uint64_t address = 0;
  if (header == NULL) {
    for (size_t index = 1; index < symbols->unhashed && address == 0; ++index)
      address = address_at(symbols, index, name, types);
    return address;
  }
  /* Four words and a Bloom filter come first. A chain's hashes end with an odd one. */
  const uint32_t bucket_count = header[0];
  const uint32_t *buckets = header + 4 + 2 * (size_t)header[2];
  const uint32_t *hashes = buckets + bucket_count;
  for (size_t index = bucket_count != 0 ? buckets[hash % bucket_count] : 0; index != 0; ++index) {
    const uint32_t listed = hashes[index - symbols->unhashed];
    if ((listed | 1) == (hash | 1))
      address = address_at(symbols, index, name, types);
    if (address != 0 || (listed & 1) != 0)
      break;
  }
  return address;
}

uint64_t acs_find_function(const struct acs_symbols *symbols, const char *name, uint32_t hash) {
  return find(symbols, name, hash, 1U << STT_FUNC | 1U << STT_NOTYPE | 1U << STT_GNU_IFUNC);
}

uint64_t acs_find_variable(const struct acs_symbols *symbols, const char *name) {
  return find(symbols, name, acs_hash_name(name), 1U << STT_OBJECT);
}

bool acs_imports(const struct acs_symbols *symbols, const char *name) {
  for (size_t index = 1; index < symbols->unhashed; ++index)
    if (symbols->table[index].st_shndx == SHN_UNDEF &&
        acs_is_same_name(symbols->names + symbols->table[index].st_name, name))
      return true;
  return false;
}
