// An ELF file as it would lie in memory. An object's sections are given addresses of our own.
#ifndef ACS_CHECK_IMAGE_H
#define ACS_CHECK_IMAGE_H

#include "base/allocation.h"
#include "elf/source.h"

#include <elf.h>
#include <stdbool.h>

// This many zero bytes follow each area, as the readers in format/ ask.
#define ACS_AREA_SLACK 64

// What the linker has yet to fill into an instruction of an object.
enum acs_fixup { ACS_FIXUP_NONE, ACS_FIXUP_ANY, ACS_FIXUP_VIOLATION_HANDLER };

// A segment of a linked file, or a section of an object. A very large section of data is cut out of
// its segment, so that it need not be read.
struct acs_area {
  uint64_t address;
  uint64_t size;
  struct acs_source source;
  uint8_t *bytes;      // null until acs_bytes_at needs them
  uint8_t *fixups;     // an object's code: one for each instruction
  const char *section; // objects only
  bool is_writable;
  bool is_executable;
};

struct acs_range {
  uint64_t address;
  uint64_t size;
};

struct acs_symbol {
  uint64_t address;
  uint64_t size;
  const char *name;
};

struct acs_section {
  struct acs_range range;
  const char *name;
  bool is_code;
};

// Names point into libelf's memory. All arrays but the segments are sorted by address.
struct acs_image {
  const char *member; // its name in an archive, or null
  bool is_object;
  bool is_fixed;         // a program that is not position-independent
  bool calls_bound_jump; // objects only: a relocation names ACS_BOUND_JUMP
  ACS_ARRAY(struct acs_area) areas;
  ACS_ARRAY(struct acs_section) sections; // those that are loaded; a linked file may have none
  ACS_ARRAY(struct acs_symbol) symbols;   // of functions
  ACS_ARRAY(Elf64_Phdr) segments;
};

#define ACS_VIOLATION_HANDLER "__acs_return_violation"
#define ACS_BOUND_JUMP "__acs_longjmp_bound"

static inline bool acs_range_holds(struct acs_range range, uint64_t address, uint64_t size) {
  return size <= range.size && address - range.address <= range.size - size;
}

// The area that holds all `size` bytes at `address`, or null.
const struct acs_area *acs_area_at(const struct acs_image *image, uint64_t address, uint64_t size);

// Copies from an area. Returns false if none holds the bytes.
bool acs_read(const struct acs_image *image, uint64_t address, void *to, size_t size);

// For an address that the area holds. The first two read the whole area into memory.
uint8_t *acs_bytes_at(const struct acs_area *area, uint64_t address);
uint32_t acs_word_at(const struct acs_area *area, uint64_t address);
enum acs_fixup acs_fixup_at(const struct acs_area *area, uint64_t address);

// Each of these returns null if there is none.
const char *acs_name_at(const struct acs_image *image, uint64_t address);
const struct acs_symbol *acs_symbol_named(const struct acs_image *image, const char *name);
const struct acs_section *acs_section_named(const struct acs_image *image, const char *name);
const Elf64_Phdr *acs_segment_of_type(const struct acs_image *image, uint32_t type);

// Returns false at the end of the dynamic segment, which may be null.
bool acs_read_tag(const struct acs_image *image, const Elf64_Phdr *segment, size_t index,
                  Elf64_Dyn *tag);
// 0 if the dynamic segment has no tag of this type.
uint64_t acs_dynamic_value(const struct acs_image *image, int64_t type);

// As opposed to a shared library. For a linked file.
bool acs_is_program(const struct acs_image *image);

void acs_image_free(struct acs_image *image);

#endif
