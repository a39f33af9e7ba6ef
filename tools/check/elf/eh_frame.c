#include "elf/eh_frame.h"

#include "acs_encoding.h"

#include <string.h>

_Static_assert(ACS_AREA_SLACK >= 12 + 5 * ACS_LONGEST_NUMBER, "encoding_of reads this far");

static uint64_t read_pointer(const struct acs_area *area, const uint8_t **at, unsigned encoding) {
  const uint64_t place = area->address + (uint64_t)(*at - acs_bytes_at(area, area->address));
  const uint64_t value = acs_read_encoded(at, encoding & ACS_PE_FORMAT);
  return (encoding & ACS_PE_BASE) == ACS_PE_PC_RELATIVE ? place + value : value;
}

// How the FDEs of the CIE whose version is at `at` encode addresses.
static unsigned encoding_of(const uint8_t *at) {
  const char *augmentation = (const char *)at + 1;
  const size_t length = strnlen(augmentation, 8);
  if (augmentation[0] != 'z' || length == 8)
    return ACS_PE_OMITTED;
  at += length + 2;
  // The two alignments, the return address's column and the augmentation's size.
  for (unsigned i = 0; i < 4; i++)
    acs_read_uleb(&at);
  const char *letter = augmentation + 1;
  if (*letter == 'P') {
    const unsigned encoding = *at++;
    acs_read_encoded(&at, encoding & ACS_PE_FORMAT);
    letter++;
  }
  if (*letter == 'L') {
    at++;
    letter++;
  }
  return *letter == 'R' ? *at : ACS_PE_OMITTED;
}

static void read_records(const struct acs_image *image, struct acs_range range,
                         acs_ranges *functions) {
  const struct acs_area *area = acs_area_at(image, range.address, range.size);
  const uint64_t end = range.address + range.size;
  for (uint64_t at = range.address; area && at + 8 < end;
       at += 4 + (uint64_t)acs_word_at(area, at)) {
    const uint32_t to_cie = acs_word_at(area, at + 4);
    if (acs_word_at(area, at) == 0)
      return;
    if (to_cie < 8 || to_cie > at + 4 - range.address)
      continue;
    const unsigned encoding = encoding_of(acs_bytes_at(area, at + 4 - to_cie + 8));
    if (!acs_is_known_encoding(encoding))
      continue;
    const uint8_t *fields = acs_bytes_at(area, at + 8);
    const uint64_t address = read_pointer(area, &fields, encoding);
    ACS_APPEND(*functions, address, acs_read_encoded(&fields, encoding & ACS_PE_FORMAT));
  }
}

uint64_t acs_find_eh_frame(const struct acs_image *image) {
  const Elf64_Phdr *header = acs_segment_of_type(image, PT_GNU_EH_FRAME);
  const struct acs_area *area = header ? acs_area_at(image, header->p_vaddr, 8) : NULL;
  if (!area)
    return 0;
  const uint8_t *at = acs_bytes_at(area, header->p_vaddr + 4);
  return read_pointer(area, &at, at[-3]);
}

void acs_read_eh_frame(const struct acs_image *image, acs_ranges *functions) {
  for (size_t i = 0; i < image->sections.count; i++)
    if (strcmp(image->sections.items[i].name, ".eh_frame") == 0)
      read_records(image, image->sections.items[i].range, functions);

  const uint64_t start = image->sections.count == 0 ? acs_find_eh_frame(image) : 0;
  const struct acs_area *area = start != 0 ? acs_area_at(image, start, 1) : NULL;
  if (area)
    read_records(image, (struct acs_range){start, area->address + area->size - start}, functions);
}
