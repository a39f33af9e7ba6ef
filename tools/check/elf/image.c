#include "elf/image.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool acs_fail(struct acs_error *error, const char *format, ...) {
  va_list values;
  va_start(values, format);
  vsnprintf(error->message, sizeof error->message, format, values);
  va_end(values);
  return false;
}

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
  if (area)
    memcpy(to, acs_bytes_at(area, address), size);
  return area != NULL;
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
