#include "file/caveats.h"

#include "acs_fit.h"
#include "elf/notes.h"

#include <string.h>

#define BTI_C 0xd503245f

static uint32_t instruction_at(const struct acs_image *image, uint64_t address) {
  uint32_t word = 0;
  acs_read(image, address, &word, sizeof word);
  return word;
}

static bool is_handwritten(const struct acs_image *image, const struct acs_listed *function) {
  struct acs_layout layout;
  return function->layout != 0 && acs_read(image, function->layout, &layout, sizeof layout) &&
         (layout.flags & ACS_FRAME_HANDWRITTEN);
}

// What we link into a file always has pads, and says nothing of what its author wanted. In a static
// program that is the whole runtime, so only main can tell.
static bool has_own_pads(const struct acs_image *image, const struct acs_linkage *linkage,
                         const struct acs_table *table) {
  if (!linkage->is_dynamic) {
    const struct acs_symbol *start = acs_symbol_named(image, "main");
    return start && instruction_at(image, start->address) == BTI_C;
  }
  size_t pads = 0;
  for (size_t i = 0; i < table->functions.count; i++)
    pads += instruction_at(image, table->functions.items[i].code.address) == BTI_C &&
            table->functions.items[i].code.size != 0 &&
            !is_handwritten(image, &table->functions.items[i]);
  const size_t in_start_of_program = 2; // jmp/module/start.c
  return pads > (acs_segment_of_type(image, PT_INTERP) ? in_start_of_program : 0);
}

enum acs_bti acs_judge_bti(const struct acs_image *image, const struct acs_linkage *linkage,
                           const struct acs_table *table) {
  if (acs_is_marked_for_bti(image))
    return ACS_BTI_ON;
  return has_own_pads(image, linkage, table) ? ACS_BTI_LOST : ACS_BTI_OFF;
}

// bti c; mov w2, #method
static bool chooses_method(const struct acs_image *image, uint64_t address) {
  return instruction_at(image, address) == BTI_C &&
         (instruction_at(image, address + 4) & 0xffe0001f) == 0x52800002;
}

// The runtime's copy in a static program, or 0. It begins by choosing its method, in w2, and jumps
// over the family's other entries. The methods' numbers differ between releases.
static uint64_t find_bound_jump(const struct acs_image *image, const struct acs_table *table) {
  const struct acs_symbol *symbol = acs_symbol_named(image, ACS_BOUND_JUMP);
  if (symbol)
    return symbol->address;
  for (size_t i = 0; i < table->functions.count; i++) {
    const struct acs_listed *function = &table->functions.items[i];
    const uint64_t start = function->code.address;
    if (is_handwritten(image, function) && chooses_method(image, start) &&
        instruction_at(image, start + 8) >> 26 == 5 && chooses_method(image, start + 12))
      return function->code.address;
  }
  return 0;
}

// By b, bl, adr, or adrp and add. `pages` has what adrp last put in each register.
static bool instruction_names(uint32_t word, uint64_t address, uint64_t target,
                              uint64_t pages[32]) {
  if ((word & 0x7c000000) == 0x14000000)
    return address + (uint64_t)(int64_t)((int32_t)(word << 6) >> 4) == target;
  if ((word & 0xffc00000) == 0x91000000)
    return pages[word >> 5 & 31] + (word >> 10 & 0xfff) == target;
  if ((word & 0x1f000000) != 0x10000000)
    return false;
  const uint64_t distance = (uint64_t)(int64_t)((int32_t)(word << 8) >> 11 & ~3) | (word >> 29 & 3);
  if (word >> 31 == 0)
    return address + distance == target;
  pages[word & 31] = (address & ~UINT64_C(0xfff)) + (distance << 12);
  return false;
}

static bool area_names(const struct acs_area *area, uint64_t target) {
  uint64_t pages[32] = {0};
  for (uint64_t at = 0; at + 4 <= area->size && area->is_executable; at += 4)
    if (instruction_names(acs_word_at(area, area->address + at), area->address + at, target, pages))
      return true;
  return !area->is_executable && acs_source_holds(area->source, &target, sizeof target);
}

bool acs_makes_bound_jumps(const struct acs_image *image, const struct acs_linkage *linkage,
                           const struct acs_table *table) {
  if (image->is_object || linkage->is_dynamic)
    return image->calls_bound_jump || linkage->imports_bound_jump;
  const uint64_t target = find_bound_jump(image, table);
  for (size_t i = 0; i < image->areas.count && target != 0; i++)
    if (area_names(&image->areas.items[i], target))
      return true;
  return false;
}

static bool holds_bytes(const struct acs_image *image, const char *bytes, size_t size) {
  for (size_t i = 0; i < image->areas.count; i++)
    if (acs_source_holds(image->areas.items[i].source, bytes, size))
      return true;
  return false;
}

// libgcc's unwinder knows a signal frame by the instruction 0xd2801168, whose low half it makes
// with movz.
static bool looks_for_signal_frames(const struct acs_image *image) {
  for (size_t i = 0; i < image->areas.count; i++) {
    const struct acs_area *area = &image->areas.items[i];
    for (uint64_t at = 0; at + 4 <= area->size && area->is_executable; at += 4)
      if ((acs_word_at(area, area->address + at) & 0x7fffffe0) == (0x52800000 | 0x1168 << 5))
        return true;
  }
  return false;
}

bool acs_has_private_unwinder(const struct acs_image *image, const struct acs_linkage *linkage) {
  static const char personality_in_cie[] = "\0\0\0\0\1zPL";
  static const char llvm_message[] = "libunwind: ";
  if (!linkage->is_dynamic || linkage->shares_resume)
    return false;
  if (acs_symbol_named(image, "_Unwind_Resume"))
    return true;
  // Stripped: it has frames to clean up, searches the loaded modules, and has either one's marks.
  return linkage->searches_modules &&
         holds_bytes(image, personality_in_cie, sizeof personality_in_cie - 1) &&
         (looks_for_signal_frames(image) ||
          holds_bytes(image, llvm_message, sizeof llvm_message - 1));
}

bool acs_is_table_stale(const struct acs_image *image, const struct acs_table *table) {
  return table->has_note && acs_code_was_rewritten(image->segments.items, image->segments.count,
                                                   table->address, acs_find_eh_frame(image));
}

static bool is_data(const struct acs_image *image, uint64_t address) {
  const struct acs_area *area = acs_area_at(image, address, 4);
  if (!area || address == 0)
    return false;
  const size_t after = ACS_COUNT_BELOW(image->sections, address + 1);
  const struct acs_section *section = after != 0 ? &image->sections.items[after - 1] : NULL;
  return area->is_writable || !area->is_executable ||
         (section && !section->is_code && acs_range_holds(section->range, address, 4));
}

acs_ranges acs_find_code_in_data(const struct acs_image *image) {
  acs_ranges functions = {0};
  acs_read_eh_frame(image, &functions);
  for (size_t i = 0; i < image->symbols.count; i++)
    ACS_APPEND(functions, image->symbols.items[i].address, image->symbols.items[i].size);
  ACS_SORT(functions);
  size_t kept = 0;
  for (size_t i = 0; i < functions.count; i++)
    if (is_data(image, functions.items[i].address) &&
        (kept == 0 || functions.items[kept - 1].address != functions.items[i].address))
      functions.items[kept++] = functions.items[i];
  functions.count = kept;
  return functions;
}
