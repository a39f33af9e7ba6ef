#include "elf/image.h"

#include <stdlib.h>
#include <string.h>

const struct acs_area *acs_area_at(const struct acs_image *image, uint64_t address, uint64_t size) {
  const size_t after = ACS_COUNT_BELOW(image->areas, address + 1);
  if (after == 0)
    return NULL;
  const struct acs_area *area = &image->areas.items[after - 1];
  return acs_range_holds((struct acs_range){area->address, area->size}, address, size) ? area
                                                                                       : NULL;
}

bool acs_read(const struct acs_image *image, uint64_t address, void *to, size_t size) {
  const struct acs_area *area = acs_area_at(image, address, size);
  if (area && area->bytes)
    memcpy(to, acs_bytes_at(area, address), size);
  else if (area)
    acs_read_source(area->source, address - area->address, to, size);
  return area != NULL;
}

uint8_t *acs_bytes_at(const struct acs_area *area, uint64_t address) {
  if (!area->bytes) {
    uint8_t *bytes = acs_zeroed(area->size + ACS_AREA_SLACK, 1);
    acs_read_source(area->source, 0, bytes, area->size);
    ((struct acs_area *)area)->bytes = bytes;
  }
  return area->bytes + (address - area->address);
}

uint32_t acs_word_at(const struct acs_area *area, uint64_t address) {
  uint32_t word = 0;
  memcpy(&word, acs_bytes_at(area, address), sizeof word);
  return word;
}

enum acs_fixup acs_fixup_at(const struct acs_area *area, uint64_t address) {
  return area->fixups ? area->fixups[(address - area->address) / 4] : ACS_FIXUP_NONE;
}

const char *acs_name_at(const struct acs_image *image, uint64_t address) {
  const size_t index = ACS_COUNT_BELOW(image->symbols, address);
  if (index == image->symbols.count || image->symbols.items[index].address != address)
    return NULL;
  return image->symbols.items[index].name;
}

const struct acs_symbol *acs_symbol_named(const struct acs_image *image, const char *name) {
  for (size_t i = 0; i < image->symbols.count; i++)
    if (strcmp(image->symbols.items[i].name, name) == 0)
      return &image->symbols.items[i];
  return NULL;
}

const struct acs_section *acs_section_named(const struct acs_image *image, const char *name) {
  for (size_t i = 0; i < image->sections.count; i++)
    if (strcmp(image->sections.items[i].name, name) == 0)
      return &image->sections.items[i];
  return NULL;
}

// The last, as it is for the dynamic linker.
const Elf64_Phdr *acs_segment_of_type(const struct acs_image *image, uint32_t type) {
  for (size_t i = image->segments.count; i-- > 0;)
    if (image->segments.items[i].p_type == type)
      return &image->segments.items[i];
  return NULL;
}

bool acs_read_tag(const struct acs_image *image, const Elf64_Phdr *segment, size_t index,
                  Elf64_Dyn *tag) {
  return segment && index < segment->p_filesz / sizeof *tag &&
         acs_read(image, segment->p_vaddr + index * sizeof *tag, tag, sizeof *tag) &&
         tag->d_tag != DT_NULL;
}

uint64_t acs_dynamic_value(const struct acs_image *image, int64_t type) {
  const Elf64_Phdr *segment = acs_segment_of_type(image, PT_DYNAMIC);
  uint64_t value = 0;
  Elf64_Dyn tag;
  for (size_t i = 0; acs_read_tag(image, segment, i, &tag); i++)
    if (tag.d_tag == type)
      value = tag.d_un.d_val;
  return value;
}

// The C library has an interpreter too, and old linkers set no flag.
bool acs_is_program(const struct acs_image *image) {
  return image->is_fixed || (acs_dynamic_value(image, DT_FLAGS_1) & DF_1_PIE) ||
         (acs_segment_of_type(image, PT_INTERP) && acs_dynamic_value(image, DT_SONAME) == 0);
}

void acs_image_free(struct acs_image *image) {
  for (size_t i = 0; i < image->areas.count; i++) {
    free(image->areas.items[i].bytes);
    free(image->areas.items[i].fixups);
  }
  free(image->areas.items);
  free(image->sections.items);
  free(image->symbols.items);
  free(image->segments.items);
}
