#include "elf/input.h"

#include "elf/load.h"

#include <ar.h>
#include <stdlib.h>

struct visitor {
  acs_image_visitor *visit;
  void *argument;
  struct acs_error *error;
};

bool acs_is_archive(struct acs_source file) { return acs_source_starts_with(file, ARMAG); }

static bool visit_elf(Elf *elf, struct acs_source file, const char *member,
                      const struct visitor *visitor) {
  struct acs_error *error = visitor->error;
  if (file.size == 0)
    return acs_decline(error, "the file is empty");
  if (acs_source_starts_with(file, "BC\xc0\xde"))
    return acs_decline(error, "LLVM bitcode has no machine code yet; check the linked file");
  if (acs_source_starts_with(file, "!<thin>\n"))
    return acs_decline(error, "a thin archive holds no code; check its members");
  if (!acs_source_starts_with(file, ELFMAG))
    return acs_decline(error, member ? "not an ELF file" : "not an ELF file or an archive");
  struct acs_image image = {.member = member};
  const bool done =
      acs_load(elf, file, &image, error) && visitor->visit(&image, visitor->argument, error);
  acs_image_free(&image);
  return done;
}

// libelf shortens a member that runs past the end, so the size comes from the header itself.
static bool find_member(struct acs_source file, uint64_t offset, struct acs_source *member) {
  struct ar_hdr header;
  if (file.size - offset < sizeof header)
    return false;
  acs_read_source(file, offset, &header, sizeof header);
  header.ar_fmag[0] = 0;
  *member = acs_part_of(file, offset + sizeof header, strtoull(header.ar_size, NULL, 10));
  return member->size <= file.size - offset - sizeof header;
}

// What the members so far have come to.
struct members {
  bool has_code;
  bool has_failed;
  struct acs_error error; // of the first that failed, unless a later one is damaged
};

static void visit_member(Elf *elf, struct acs_source member, const char *name,
                         const struct visitor *visitor, struct members *members) {
  if (visit_elf(elf, member, name, visitor)) {
    members->has_code = true;
  } else if (!members->has_failed || !visitor->error->holds_no_code) {
    members->has_failed = true;
    acs_fail(&members->error, "member %.200s: %.1000s", name, visitor->error->message);
    members->error.holds_no_code = visitor->error->holds_no_code;
  }
}

// An archive holds no code only if none of its members does.
static bool visit_archive(Elf *archive, struct acs_source file, const struct visitor *visitor) {
  struct members members = {.error.holds_no_code = true};
  for (uint64_t offset = SARMAG; offset < file.size && members.error.holds_no_code;) {
    struct acs_source member;
    if (!find_member(file, offset, &member))
      return acs_fail(visitor->error, "truncated: a member runs past the end of the archive");
    Elf *elf = elf_rand(archive, offset) ? elf_begin(file.descriptor, ELF_C_READ, archive) : NULL;
    const Elf_Arhdr *header = elf ? elf_getarhdr(elf) : NULL;
    if (header && header->ar_name[0] != '/') // the index and the long names
      visit_member(elf, member, header->ar_name, visitor, &members);
    elf_end(elf);
    if (!header)
      return acs_fail(visitor->error, "damaged archive member at byte %zu: %s", offset,
                      elf_errmsg(-1));
    offset = member.offset + member.size + member.size % 2;
  }
  members.error.holds_no_code &= !members.has_code;
  *visitor->error = members.error;
  return !members.has_failed;
}

bool acs_visit_images(struct acs_source file, acs_image_visitor *visit, void *argument,
                      struct acs_error *error) {
  const struct visitor visitor = {visit, argument, error};
  elf_version(EV_CURRENT);
  Elf *elf = elf_begin(file.descriptor, ELF_C_READ, NULL);
  const bool done = acs_is_archive(file) ? visit_archive(elf, file, &visitor)
                                         : visit_elf(elf, file, NULL, &visitor);
  elf_end(elf);
  return done;
}
