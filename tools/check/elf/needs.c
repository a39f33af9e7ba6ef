#include "elf/needs.h"

#include "acs_note.h"
#include "elf/load.h"
#include "elf/notes.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Far more than any real file has, and few enough to keep in memory.
#define MAX_LIBRARIES 8192

static char *copy_string(const struct acs_image *image, uint64_t address) {
  const struct acs_area *area = acs_area_at(image, address, 1);
  char text[1 << 15];
  const uint64_t left = area ? area->address + area->size - address : 0;
  const size_t size = left < sizeof text ? left : sizeof text;
  text[0] = 0;
  acs_read(image, address, text, size);
  return acs_checked(strndup(text, size));
}

static char *copy_dynamic_string(const struct acs_image *image, int64_t type) {
  const uint64_t offset = acs_dynamic_value(image, type);
  return offset != 0 ? copy_string(image, acs_dynamic_value(image, DT_STRTAB) + offset) : NULL;
}

static void read_needs(const struct acs_image *image, struct acs_needs *needs) {
  const Elf64_Phdr *interpreter = acs_segment_of_type(image, PT_INTERP);
  struct acs_notes notes;
  acs_read_notes(image, &notes, &(struct acs_error){0});
  needs->has_table = notes.has_table;
  needs->needs_sysroot = notes.policy & ACS_POLICY_SYSROOT;
  needs->is_program = acs_is_program(image);
  needs->interpreter = interpreter ? copy_string(image, interpreter->p_vaddr) : NULL;
  needs->soname = copy_dynamic_string(image, DT_SONAME);
  needs->runpath = copy_dynamic_string(image, DT_RUNPATH);
  needs->rpath = needs->runpath ? NULL : copy_dynamic_string(image, DT_RPATH);

  const uint64_t strings = acs_dynamic_value(image, DT_STRTAB);
  const Elf64_Phdr *segment = acs_segment_of_type(image, PT_DYNAMIC);
  Elf64_Dyn tag;
  for (size_t i = 0; i < MAX_LIBRARIES && acs_read_tag(image, segment, i, &tag); i++)
    if (tag.d_tag == DT_NEEDED || tag.d_tag == DT_FILTER)
      ACS_APPEND(needs->libraries, copy_string(image, strings + tag.d_un.d_val));
}

bool acs_read_needs(const char *path, struct acs_needs *needs) {
  *needs = (struct acs_needs){0};
  struct acs_error ignored;
  struct acs_source file;
  if (!acs_open_source(path, &file, &ignored))
    return false;
  elf_version(EV_CURRENT);
  Elf *elf = elf_begin(file.descriptor, ELF_C_READ, NULL);
  struct acs_image image = {0};
  const bool is_linked =
      elf_kind(elf) == ELF_K_ELF && acs_load_segments(elf, file, &image, &ignored);
  if (is_linked)
    read_needs(&image, needs);
  acs_image_free(&image);
  elf_end(elf);
  close(file.descriptor);
  return is_linked;
}

void acs_needs_free(struct acs_needs *needs) {
  for (size_t i = 0; i < needs->libraries.count; i++)
    free(needs->libraries.items[i]);
  free(needs->libraries.items);
  free(needs->interpreter);
  free(needs->soname);
  free(needs->rpath);
  free(needs->runpath);
}
