// Every word of code belongs to something. Extents come from the frame table, from .eh_frame,
// from symbols, and failing those from where the code itself stops.
#include "file/unlisted.h"

#include "elf/eh_frame.h"
#include "proof/instruction.h"

#include <stdlib.h>

struct divider {
  const struct acs_image *image;
  const struct acs_table *table;
  acs_ranges extents;
  size_t next_listed;
  size_t next_extent;
  bool follows_listed;
  acs_unlisted_functions found;
};

static bool is_padding(uint32_t word) {
  const uint32_t nop = 0xd503201f;
  const uint32_t lld_fill = 0xd4d4d4d4;
  return word == 0 || word == nop || word == lld_fill;
}

// The PLT's first entry: stp x16, x30, [sp, #-16]!; adrp x16; ldr x17; add x16; br x17. It is never
// run in a file with full RELRO.
static bool is_plt_header(const struct acs_area *area, uint64_t address, uint64_t end) {
  const uint32_t push = 0xa9bf7bf0;
  const uint32_t jump = 0xd61f0220;
  return end - address >= 20 && end - address <= 24 && acs_word_at(area, end - 20) == push &&
         acs_word_at(area, end - 4) == jump;
}

// Up to the first return or jump that no branch before it has passed.
static uint64_t end_of_piece(const struct acs_area *area, uint64_t address, uint64_t limit) {
  for (uint64_t furthest = address; address < limit; address += 4) {
    const struct acs_instruction instruction = acs_decode(acs_word_at(area, address));
    const uint64_t target = address + (uint64_t)instruction.immediate;
    if (instruction.operation > ACS_OP_JUMP && target > furthest && target < limit)
      furthest = target;
    if (acs_never_continues(&instruction) && furthest <= address)
      return address + 4;
  }
  return limit;
}

static uint64_t lesser(uint64_t a, uint64_t b) { return a < b ? a : b; }

// Deals with what lies at `address` and returns where that ends.
static uint64_t take(struct divider *divider, const struct acs_area *area, uint64_t address,
                     uint64_t limit) {
  for (; divider->next_listed < divider->table->functions.count; divider->next_listed++) {
    const struct acs_range code = divider->table->functions.items[divider->next_listed].code;
    if (acs_range_holds(code, address, 4)) {
      divider->follows_listed = true;
      return address + ((code.address + code.size - address) & ~UINT64_C(3));
    }
    if (code.address >= address + 4) {
      limit = lesser(limit, code.address & ~UINT64_C(3));
      break;
    }
  }

  uint64_t end = 0;
  for (; divider->next_extent < divider->extents.count; divider->next_extent++) {
    const struct acs_range extent = divider->extents.items[divider->next_extent];
    if (extent.address >= address + 4) {
      limit = end ? limit : lesser(limit, extent.address & ~UINT64_C(3));
      break;
    }
    if (end == 0 && extent.address == address && extent.size >= 4)
      end = address + lesser(limit - address, extent.size & ~UINT64_C(3));
  }
  if (end == 0 && is_padding(acs_word_at(area, address)))
    return address + 4;
  if (end == 0)
    end = end_of_piece(area, address, limit);
  if (!is_plt_header(area, address, end)) {
    ACS_APPEND(divider->found, .code = {address, end - address}, .area = area,
               .name = acs_name_at(divider->image, address),
               .follows_listed = divider->follows_listed);
    divider->follows_listed = false;
  }
  return end;
}

// Returns where the work has got to, so that no address is divided twice.
static uint64_t divide(struct divider *divider, struct acs_range range, uint64_t done) {
  const struct acs_area *area = acs_area_at(divider->image, range.address, range.size);
  if (!area)
    return done;
  const uint64_t limit = (range.address + range.size) & ~UINT64_C(3);
  uint64_t address = done > range.address ? done : (range.address + 3) & ~UINT64_C(3);
  while (address < limit)
    address = take(divider, area, address, limit);
  return address;
}

acs_unlisted_functions acs_find_unlisted(const struct acs_image *image,
                                         const struct acs_table *table) {
  struct divider divider = {.image = image, .table = table};
  // The sort is stable, so .eh_frame wins, and stripping a file changes little.
  acs_read_eh_frame(image, &divider.extents);
  for (size_t i = 0; i < image->symbols.count; i++)
    ACS_APPEND(divider.extents, image->symbols.items[i].address, image->symbols.items[i].size);
  ACS_SORT(divider.extents);

  uint64_t done = 0;
  for (size_t i = 0; i < image->sections.count; i++)
    if (image->sections.items[i].is_code)
      done = divide(&divider, image->sections.items[i].range, done);
  const bool has_code_sections = done != 0;
  for (size_t i = 0; i < image->areas.count && !has_code_sections; i++) {
    const struct acs_area *area = &image->areas.items[i];
    if (area->is_executable)
      done = divide(&divider, (struct acs_range){area->address, area->size}, done);
  }
  free(divider.extents.items);
  return divider.found;
}

void acs_examine(struct acs_unlisted *function) {
  bool calls = false;
  bool returns = false;
  for (uint64_t offset = 0; offset < function->code.size; offset += 4) {
    const struct acs_instruction instruction =
        acs_decode(acs_word_at(function->area, function->code.address + offset));
    const unsigned operation = instruction.operation;
    for (unsigned i = 0; i < 2 && (operation == ACS_OP_LOAD || operation == ACS_OP_STORE); i++) {
      function->saves_x30 |= instruction.registers[i] == ACS_X30;
      function->spills_x28 |= instruction.registers[i] == ACS_X28;
    }
    function->spills_x28 |= acs_writes(&instruction, ACS_X28);
    calls |= operation == ACS_OP_CALL;
    returns |= operation == ACS_OP_RETURN;
  }
  // It may keep x30 in another register, which its callee then saves.
  function->saves_x30 |= calls && returns;
}
