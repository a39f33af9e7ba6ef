// Reads the dynamic segment, as the dynamic linker does, since section headers may be missing.
#include "file/linkage.h"

#include <string.h>

struct dynamic {
  const struct acs_image *image;
  uint64_t values[DT_NUM];
  bool binds_now;
  bool has_lazy_slots;
  bool has_writable_slots;
  bool imports_unwinder;
  bool imports_longjmp;
};

// The area's slack ends a string that has no terminator.
static const char *string_at(const struct dynamic *dynamic, uint64_t offset) {
  const uint64_t address = dynamic->values[DT_STRTAB] + offset;
  const struct acs_area *area = acs_area_at(dynamic->image, address, 1);
  return area ? (const char *)acs_bytes_at(area, address) : "";
}

static bool starts_with(const char *text, const char *prefix) {
  return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void note_import(struct dynamic *dynamic, struct acs_linkage *linkage, const char *name) {
  static const char *const jumps[] = {"longjmp", "_longjmp", "siglongjmp", "__longjmp_chk",
                                      ACS_BOUND_JUMP};
  for (size_t i = 0; i < sizeof jumps / sizeof *jumps; i++)
    dynamic->imports_longjmp |= strcmp(name, jumps[i]) == 0;
  linkage->imports_bound_jump |= strcmp(name, ACS_BOUND_JUMP) == 0;
  linkage->searches_modules |=
      strcmp(name, "dl_iterate_phdr") == 0 || strcmp(name, "_dl_find_object") == 0;
  dynamic->imports_unwinder |= starts_with(name, "_Unwind_") || starts_with(name, "unw_") ||
                               starts_with(name, "__gxx_personality") ||
                               strcmp(name, "__cxa_throw") == 0;
}

static void read_relocations(struct dynamic *dynamic, struct acs_linkage *linkage, unsigned table,
                             unsigned size) {
  const struct acs_image *image = dynamic->image;
  // A large table would otherwise be read from the file entry by entry.
  const struct acs_area *area = acs_area_at(image, dynamic->values[table], dynamic->values[size]);
  if (area && dynamic->values[size] != 0)
    acs_bytes_at(area, area->address);
  Elf64_Rela relocation;
  for (uint64_t at = 0; at < dynamic->values[size] && acs_read(image, dynamic->values[table] + at,
                                                               &relocation, sizeof relocation);
       at += sizeof relocation) {
    const uint64_t type = ELF64_R_TYPE(relocation.r_info);
    dynamic->has_lazy_slots |= type == R_AARCH64_JUMP_SLOT && !dynamic->binds_now;
    dynamic->has_writable_slots |=
        (type == R_AARCH64_JUMP_SLOT || type == R_AARCH64_GLOB_DAT) &&
        !acs_range_holds(linkage->read_only_after_start, relocation.r_offset, 8);
    Elf64_Sym symbol;
    if (!acs_read(image,
                  dynamic->values[DT_SYMTAB] + ELF64_R_SYM(relocation.r_info) * sizeof symbol,
                  &symbol, sizeof symbol))
      continue;
    const char *name = string_at(dynamic, symbol.st_name);
    if (symbol.st_shndx == SHN_UNDEF)
      note_import(dynamic, linkage, name);
    if (type == R_AARCH64_JUMP_SLOT && strcmp(name, ACS_VIOLATION_HANDLER) == 0)
      linkage->handler.slot = relocation.r_offset;
  }
}

// Our libgcc_s.so.1 and libunwind.so.1 hand everything to libunwind-acs.so.1, so for the unwinder
// it is enough to need that. The C library has a longjmp of its own, and the first one wins.
static void read_needed(const struct dynamic *dynamic, const Elf64_Phdr *segment,
                        struct acs_linkage *linkage) {
  enum acs_binding unwinder = ACS_BINDS_UNNAMED;
  enum acs_binding jumper = ACS_BINDS_UNNAMED;
  Elf64_Dyn tag;
  for (size_t i = 0; acs_read_tag(dynamic->image, segment, i, &tag); i++) {
    if (tag.d_tag != DT_NEEDED)
      continue;
    linkage->is_dynamic = true;
    const char *name = string_at(dynamic, tag.d_un.d_val);
    const bool is_ours = starts_with(name, "libunwind-acs.so");
    if (is_ours)
      unwinder = ACS_BINDS_OURS;
    else if (unwinder == ACS_BINDS_UNNAMED && starts_with(name, "libgcc_s.so"))
      unwinder = ACS_BINDS_LIBGCC;
    else if (unwinder == ACS_BINDS_UNNAMED && starts_with(name, "libunwind.so"))
      unwinder = ACS_BINDS_LIBUNWIND;
    if (jumper == ACS_BINDS_UNNAMED && (is_ours || starts_with(name, "libc.so")))
      jumper = is_ours ? ACS_BINDS_OURS : ACS_BINDS_LIBC;
  }
  // The libraries that a program loads get its choice, even if it has no use for one itself.
  if (dynamic->imports_unwinder || unwinder == ACS_BINDS_OURS)
    linkage->unwinder = unwinder;
  if (dynamic->imports_longjmp || jumper == ACS_BINDS_OURS)
    linkage->longjmp = jumper;
}

static bool names_dynamic_symbol(const struct dynamic *dynamic, const char *name) {
  const uint64_t strings = dynamic->values[DT_STRTAB];
  const uint64_t size = dynamic->values[DT_STRSZ];
  const struct acs_area *area = acs_area_at(dynamic->image, strings, size);
  return area && memmem(acs_bytes_at(area, strings), size, name, strlen(name) + 1);
}

static bool section_stays_writable(const struct acs_image *image, const struct acs_linkage *linkage,
                                   const char *name) {
  const struct acs_section *section = acs_section_named(image, name);
  return section && !acs_range_holds(linkage->read_only_after_start, section->range.address,
                                     section->range.size);
}

// AArch64 has pages of 4 to 64 KiB. A file cannot be loaded on larger ones than it is aligned for.
static uint64_t largest_page(const struct acs_image *image) {
  uint64_t page = 65536;
  for (size_t i = 0; i < image->segments.count; i++)
    while (image->segments.items[i].p_type == PT_LOAD && page > 4096 &&
           page > image->segments.items[i].p_align)
      page /= 2;
  return page;
}

// The dynamic linker protects whole pages only.
static struct acs_range protected_part(const struct acs_image *image, const Elf64_Phdr *relro) {
  const uint64_t end = (relro->p_vaddr + relro->p_memsz) & ~(largest_page(image) - 1);
  return (struct acs_range){relro->p_vaddr, end > relro->p_vaddr ? end - relro->p_vaddr : 0};
}

struct acs_linkage acs_read_linkage(const struct acs_image *image) {
  struct acs_linkage linkage = {0};
  if (image->is_object)
    return linkage;
  const Elf64_Phdr *relro = acs_segment_of_type(image, PT_GNU_RELRO);
  if (relro)
    linkage.read_only_after_start = protected_part(image, relro);
  const Elf64_Phdr *stack = acs_segment_of_type(image, PT_GNU_STACK);
  linkage.has_executable_stack = stack && (stack->p_flags & PF_X);
  const struct acs_symbol *handler = acs_symbol_named(image, ACS_VIOLATION_HANDLER);
  linkage.handler.address = handler ? handler->address : 0;

  const Elf64_Phdr *segment = acs_segment_of_type(image, PT_DYNAMIC);
  struct dynamic dynamic = {.image = image};
  Elf64_Dyn tag;
  for (size_t i = 0; acs_read_tag(image, segment, i, &tag); i++) {
    if (tag.d_tag > 0 && tag.d_tag < DT_NUM)
      dynamic.values[tag.d_tag] = tag.d_un.d_val;
    dynamic.binds_now |= tag.d_tag == DT_BIND_NOW ||
                         (tag.d_tag == DT_FLAGS && (tag.d_un.d_val & DF_BIND_NOW)) ||
                         (tag.d_tag == DT_FLAGS_1 && (tag.d_un.d_val & DF_1_NOW));
  }
  linkage.init = dynamic.values[DT_INIT];
  linkage.fini = dynamic.values[DT_FINI];
  read_relocations(&dynamic, &linkage, DT_RELA, DT_RELASZ);
  read_relocations(&dynamic, &linkage, DT_JMPREL, DT_PLTRELSZ);
  read_needed(&dynamic, segment, &linkage);
  // The _Unwind_Resume of glibc's own libraries only forwards to the process's.
  linkage.shares_resume = names_dynamic_symbol(&dynamic, "_Unwind_Resume") ||
                          names_dynamic_symbol(&dynamic, "__libc_unwind_link_get");

  const bool is_partial = (relro && linkage.read_only_after_start.size < relro->p_filesz) ||
                          dynamic.has_lazy_slots || dynamic.has_writable_slots ||
                          section_stays_writable(image, &linkage, ".got") ||
                          section_stays_writable(image, &linkage, ".got.plt");
  if (relro)
    linkage.relro = is_partial ? ACS_RELRO_PARTIAL : ACS_RELRO_FULL;
  return linkage;
}
