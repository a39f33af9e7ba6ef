#include "elf/load.h"

#include <gelf.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "AArch64's data is read in place");

// No sum of an address, a size and an offset in the file's tables can overflow below this.
#define ADDRESS_LIMIT (UINT64_C(1) << 62)

// LLVM's compact relocations, which <elf.h> lacks.
#define ACS_SHT_CREL 0x40000014

// Data of this size is read only if something turns out to lie in it.
#define BULK (UINT64_C(4) << 20)

struct loader {
  Elf *elf;
  struct acs_source source;
  struct acs_image *image;
  struct acs_error *error;
  Elf64_Shdr *headers; // in an object, with the addresses that we chose
  size_t section_count;
};

static bool libelf_failed(const struct loader *loader, const char *what) {
  return acs_fail(loader->error, "damaged %s: %s", what, elf_errmsg(-1));
}

static bool in_file(const struct loader *loader, uint64_t offset, uint64_t size, const char *what) {
  if (size == 0 || acs_range_holds((struct acs_range){0, loader->source.size}, offset, size))
    return true;
  return acs_fail(loader->error, "truncated: %s past the end of the file's %zu bytes", what,
                  loader->source.size);
}

static const char *machine_name(unsigned machine) {
  switch (machine) {
  case EM_X86_64:
    return "x86-64";
  case EM_386:
    return "i386";
  case EM_ARM:
    return "32-bit Arm";
  case EM_RISCV:
    return "RISC-V";
  default:
    return "another machine";
  }
}

// AArch64 code that we cannot read is not passed over, as other files are.
static bool check_kind(const Elf64_Ehdr *header, struct acs_error *error) {
  const bool is_little_endian = header->e_ident[EI_DATA] == ELFDATA2LSB;
  const unsigned machine =
      is_little_endian ? header->e_machine : __builtin_bswap16(header->e_machine);
  const unsigned type = header->e_type;
  const bool has_code = type == ET_REL || type == ET_EXEC || type == ET_DYN;
  if (machine != EM_AARCH64)
    acs_fail(error, "not AArch64: it is for %s (e_machine %u)", machine_name(machine), machine);
  else if (!is_little_endian)
    return acs_fail(error, "not AArch64 Linux: it is not little-endian");
  else if (header->e_ident[EI_CLASS] != ELFCLASS64)
    return acs_fail(error, "not AArch64 Linux: it is not 64-bit");
  else if (!has_code)
    acs_fail(error, "not an object, program or shared library (e_type %u)", type);
  else
    return true;
  error->holds_no_code = true;
  return false;
}

// libelf would take a truncated file for one without sections or segments.
static bool check_header(const struct loader *loader) {
  Elf64_Ehdr header;
  if (!in_file(loader, 0, sizeof header, "the ELF header runs"))
    return false;
  acs_read_source(loader->source, 0, &header, sizeof header);
  if (!check_kind(&header, loader->error))
    return false;
  loader->image->is_fixed = header.e_type == ET_EXEC;
  loader->image->is_object = header.e_type == ET_REL;

  // With very many sections, the first one's header holds their number.
  Elf64_Shdr first = {.sh_size = header.e_shnum};
  if (header.e_shnum == 0 && header.e_shoff != 0) {
    if (!in_file(loader, header.e_shoff, sizeof first, "the section headers run"))
      return false;
    acs_read_source(loader->source, header.e_shoff, &first, sizeof first);
  }
  const uint64_t count = first.sh_size < loader->source.size ? first.sh_size : loader->source.size;
  return in_file(loader, header.e_phoff, header.e_phnum * sizeof(Elf64_Phdr),
                 "the program headers run") &&
         in_file(loader, header.e_shoff, count * sizeof first, "the section headers run") &&
         (elf_kind(loader->elf) == ELF_K_ELF || acs_fail(loader->error, "damaged ELF header"));
}

static void add_area(const struct loader *loader, struct acs_area area, uint64_t offset) {
  area.source = acs_part_of(loader->source, offset, area.size);
  if (area.is_executable && loader->image->is_object)
    area.fixups = acs_zeroed(area.size / 4 + 1, 1);
  ACS_PUSH(loader->image->areas, area);
}

// Headers that name the same bytes again and again would make the work quadratic.
static bool within_reason(const struct loader *loader, uint64_t *total, uint64_t size) {
  *total += size;
  return *total / 4 <= loader->source.size ||
         acs_fail(loader->error, "its sections or segments overlap");
}

static bool load_segments(const struct loader *loader) {
  size_t count = 0;
  if (elf_getphdrnum(loader->elf, &count) != 0)
    return libelf_failed(loader, "program headers");
  uint64_t total = 0;
  uint64_t end = 0;
  for (size_t i = 0; i < count; i++) {
    ACS_APPEND(loader->image->segments, 0);
    Elf64_Phdr *segment = &loader->image->segments.items[i];
    if (!gelf_getphdr(loader->elf, (int)i, segment))
      return libelf_failed(loader, "program header");
    if (!in_file(loader, segment->p_offset, segment->p_filesz, "a segment runs") ||
        !within_reason(loader, &total, segment->p_filesz))
      return false;
    if (segment->p_type != PT_LOAD)
      continue;
    if (segment->p_vaddr < end || segment->p_vaddr >= ADDRESS_LIMIT)
      return acs_fail(loader->error, "its segments overlap or are out of order");
    if ((segment->p_flags & PF_X) && segment->p_filesz == 0 && segment->p_memsz != 0)
      return acs_decline(loader->error, "its code is missing, as in a file of debug information");
    end = segment->p_vaddr + segment->p_filesz;
    if (segment->p_filesz != 0)
      add_area(loader,
               (struct acs_area){.address = segment->p_vaddr,
                                 .size = segment->p_filesz,
                                 .is_writable = segment->p_flags & PF_W,
                                 .is_executable = segment->p_flags & PF_X},
               segment->p_offset);
  }
  return loader->image->areas.count != 0 || acs_fail(loader->error, "it has nothing to load");
}

// Not elf_strptr, which searches for a terminator at every call.
static const char *string_at(const struct loader *loader, size_t table, size_t offset) {
  if (table >= loader->section_count)
    return "";
  const Elf_Data *data = loader->headers[table].sh_type == SHT_STRTAB
                             ? elf_rawdata(elf_getscn(loader->elf, table), NULL)
                             : NULL;
  const char *strings = data ? data->d_buf : NULL;
  return strings && offset < data->d_size && strings[data->d_size - 1] == 0 ? strings + offset : "";
}

static bool read_section_headers(struct loader *loader) {
  if (elf_getshdrnum(loader->elf, &loader->section_count) != 0)
    return libelf_failed(loader, "section headers");
  loader->headers = acs_zeroed(loader->section_count, sizeof *loader->headers);
  uint64_t total = 0;
  for (size_t i = 1; i < loader->section_count; i++) {
    Elf64_Shdr *header = &loader->headers[i];
    if (!gelf_getshdr(elf_getscn(loader->elf, i), header))
      return libelf_failed(loader, "section header");
    if (header->sh_type == SHT_NOBITS || header->sh_type == SHT_NULL)
      header->sh_size = 0;
    if (!in_file(loader, header->sh_offset, header->sh_size, "a section runs") ||
        !within_reason(loader, &total, header->sh_size))
      return false;
  }
  return true;
}

static bool is_loaded(const Elf64_Shdr *header) {
  return (header->sh_flags & SHF_ALLOC) && header->sh_size != 0;
}

static bool load_sections(const struct loader *loader) {
  size_t names = 0;
  if (loader->section_count != 0 && elf_getshdrstrndx(loader->elf, &names) != 0)
    return libelf_failed(loader, "section names");
  uint64_t next_address = 0x1000;
  for (size_t i = 1; i < loader->section_count; i++) {
    Elf64_Shdr *header = &loader->headers[i];
    const char *name = string_at(loader, names, header->sh_name);
    const bool is_code = header->sh_flags & SHF_EXECINSTR;
    if (strncmp(name, ".gnu.lto_", 9) == 0)
      return acs_decline(loader->error, "its code is compiled when it is linked; check the result");
    if (loader->image->is_object) {
      header->sh_addr = next_address;
      next_address += 16 + (is_loaded(header) ? header->sh_size & ~UINT64_C(15) : 0);
    }
    if (!is_loaded(header))
      continue;
    ACS_APPEND(loader->image->sections, {header->sh_addr, header->sh_size}, name, is_code);
    if (loader->image->is_object)
      add_area(loader,
               (struct acs_area){.address = header->sh_addr,
                                 .size = header->sh_size,
                                 .section = name,
                                 .is_writable = header->sh_flags & SHF_WRITE,
                                 .is_executable = is_code},
               header->sh_offset);
  }
  ACS_SORT(loader->image->sections);
  return true;
}

// Makes `part`, which an area of the image holds, an area of its own that is not code.
static void cut_out(const struct loader *loader, struct acs_area *area, struct acs_range part) {
  const struct acs_area whole = *area;
  const uint64_t cuts[] = {0, part.address - whole.address,
                           part.address - whole.address + part.size, whole.size};
  *area = loader->image->areas.items[--loader->image->areas.count];
  for (unsigned i = 0; i < 3; i++)
    if (cuts[i] != cuts[i + 1])
      add_area(loader,
               (struct acs_area){.address = whole.address + cuts[i],
                                 .size = cuts[i + 1] - cuts[i],
                                 .is_writable = whole.is_writable,
                                 .is_executable = whole.is_executable && i != 1},
               whole.source.offset - loader->source.offset + cuts[i]);
  ACS_SORT(loader->image->areas);
}

static void read_all_but_bulk(const struct loader *loader) {
  const struct acs_image *image = loader->image;
  for (size_t i = 0; i < image->sections.count && !image->is_object; i++) {
    const struct acs_section *section = &image->sections.items[i];
    const struct acs_area *area = acs_area_at(image, section->range.address, section->range.size);
    if (area && !section->is_code && section->range.size >= BULK)
      cut_out(loader, &image->areas.items[area - image->areas.items], section->range);
  }
  for (size_t i = 0; i < image->areas.count; i++)
    if (image->areas.items[i].size < BULK)
      acs_bytes_at(&image->areas.items[i], image->areas.items[i].address);
}

struct symbol_table {
  Elf_Data *symbols;
  Elf_Data *sections; // for those whose number does not fit in the symbol
  size_t names;
};

static bool open_symbols(const struct loader *loader, size_t index, struct symbol_table *table) {
  *table = (struct symbol_table){elf_getdata(elf_getscn(loader->elf, index), NULL), NULL,
                                 loader->headers[index].sh_link};
  for (size_t i = 1; i < loader->section_count; i++)
    if (loader->headers[i].sh_type == SHT_SYMTAB_SHNDX && loader->headers[i].sh_link == index)
      table->sections = elf_getdata(elf_getscn(loader->elf, i), NULL);
  return table->symbols || libelf_failed(loader, "symbol table");
}

// Turns the value into an address, or into 0 if the file does not define the symbol.
static bool read_symbol(const struct loader *loader, const struct symbol_table *table, size_t index,
                        Elf64_Sym *symbol) {
  Elf32_Word section = 0;
  if (!gelf_getsymshndx(table->symbols, table->sections, (int)index, symbol, &section))
    return false;
  if (symbol->st_shndx != SHN_XINDEX)
    section = symbol->st_shndx < SHN_LORESERVE ? symbol->st_shndx : 0;
  if (section == 0 || section >= loader->section_count)
    symbol->st_value = 0;
  else if (loader->image->is_object)
    symbol->st_value += loader->headers[section].sh_addr;
  return true;
}

static void load_symbols(const struct loader *loader, const struct symbol_table *table) {
  Elf64_Sym symbol;
  for (size_t i = 1; read_symbol(loader, table, i, &symbol); i++) {
    const unsigned type = ELF64_ST_TYPE(symbol.st_info);
    const char *name = string_at(loader, table->names, symbol.st_name);
    if ((type == STT_FUNC || type == STT_GNU_IFUNC) && symbol.st_value != 0 && *name)
      ACS_APPEND(loader->image->symbols, symbol.st_value, symbol.st_size, name);
  }
  ACS_SORT(loader->image->symbols);
}

// Code only has its relocations marked. Data has those applied that the tables use.
static void relocate(const struct acs_area *area, const Elf64_Rela *relocation, uint64_t target,
                     const char *name) {
  const uint64_t offset = relocation->r_offset;
  const uint64_t type = ELF64_R_TYPE(relocation->r_info);
  target += (uint64_t)relocation->r_addend;
  if (type == R_AARCH64_PREL32 || type == R_AARCH64_PREL64)
    target -= area->address + offset;
  if (area->fixups && type != R_AARCH64_NONE)
    area->fixups[offset / 4] =
        strcmp(name, ACS_VIOLATION_HANDLER) == 0 ? ACS_FIXUP_VIOLATION_HANDLER : ACS_FIXUP_ANY;
  else if (type == R_AARCH64_PREL32 && offset + 4 <= area->size)
    memcpy(acs_bytes_at(area, area->address + offset), &target, 4);
  else if ((type == R_AARCH64_PREL64 || type == R_AARCH64_ABS64) && offset + 8 <= area->size)
    memcpy(acs_bytes_at(area, area->address + offset), &target, 8);
}

static bool relocate_sections(const struct loader *loader, const struct symbol_table *table) {
  for (size_t i = 1; i < loader->section_count; i++) {
    const Elf64_Shdr *header = &loader->headers[i];
    if (header->sh_type == ACS_SHT_CREL || header->sh_type == SHT_REL)
      return acs_fail(loader->error, "its relocations are not RELA; check the linked file");
    if (header->sh_type != SHT_RELA || header->sh_info >= loader->section_count ||
        !is_loaded(&loader->headers[header->sh_info]))
      continue;
    const struct acs_area *area =
        acs_area_at(loader->image, loader->headers[header->sh_info].sh_addr, 1);
    Elf_Data *data = elf_getdata(elf_getscn(loader->elf, i), NULL);
    if (!data)
      return libelf_failed(loader, "relocations");
    Elf64_Rela relocation;
    for (int index = 0; gelf_getrela(data, index, &relocation); index++) {
      Elf64_Sym symbol;
      if (relocation.r_offset >= area->size ||
          !read_symbol(loader, table, ELF64_R_SYM(relocation.r_info), &symbol))
        return acs_fail(loader->error, "damaged relocation in section %zu", i);
      const char *name = string_at(loader, table->names, symbol.st_name);
      loader->image->calls_bound_jump |= symbol.st_value == 0 && strcmp(name, ACS_BOUND_JUMP) == 0;
      relocate(area, &relocation, symbol.st_value, name);
    }
  }
  return true;
}

static size_t find_section(const struct loader *loader, uint32_t type) {
  for (size_t i = 1; i < loader->section_count; i++)
    if (loader->headers[i].sh_type == type)
      return i;
  return 0;
}

static bool load(struct loader *loader) {
  const bool is_object = loader->image->is_object;
  if ((!is_object && !load_segments(loader)) || !read_section_headers(loader) ||
      !load_sections(loader))
    return false;
  read_all_but_bulk(loader);
  size_t symbols = find_section(loader, SHT_SYMTAB);
  if (symbols == 0)
    symbols = find_section(loader, SHT_DYNSYM);
  struct symbol_table table = {0};
  if (symbols != 0 && !open_symbols(loader, symbols, &table))
    return false;
  load_symbols(loader, &table);
  return !is_object || relocate_sections(loader, &table);
}

bool acs_load(Elf *elf, struct acs_source source, struct acs_image *image,
              struct acs_error *error) {
  struct loader loader = {.elf = elf, .source = source, .image = image, .error = error};
  const bool loaded = check_header(&loader) && load(&loader);
  free(loader.headers);
  return loaded;
}

bool acs_load_segments(Elf *elf, struct acs_source source, struct acs_image *image,
                       struct acs_error *error) {
  const struct loader loader = {.elf = elf, .source = source, .image = image, .error = error};
  return check_header(&loader) && load_segments(&loader);
}
