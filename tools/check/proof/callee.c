#include "proof/callee.h"

#include "proof/instruction.h"

// A PLT stub starts: [bti c;] adrp x16, page; ldr x17, [x16, offset].
static uint64_t slot_of_stub(const struct acs_image *image, uint64_t address) {
  const uint32_t bti_c = 0xd503245f;
  uint32_t words[2];
  if (acs_read(image, address, words, sizeof *words) && words[0] == bti_c)
    address += 4;
  if (!acs_read(image, address, words, sizeof words) || (words[0] & 0x9f00001f) != 0x90000010)
    return 0;
  const uint32_t pages = (words[0] >> 5 & 0x7ffff) << 2 | (words[0] >> 29 & 3);
  const uint64_t page =
      (address & ~UINT64_C(0xfff)) + (uint64_t)((int64_t)(int32_t)(pages << 11) * 2);
  const struct acs_instruction load = acs_decode(words[1]);
  return load.operation == ACS_OP_LOAD && load.base == 16 ? page + (uint64_t)load.immediate : 0;
}

bool acs_may_be_violation_handler(const struct acs_image *image, struct acs_callee handler,
                                  uint64_t address) {
  // Beyond the reach of a call, the linker goes through thunks.
  const struct acs_area *area = acs_area_at(image, address, 4);
  const uint64_t reach = UINT64_C(120) << 20;
  if (!area || !area->is_executable)
    return false;
  if ((handler.address == 0 && handler.slot == 0) || area->size > reach)
    return true;
  return address == handler.address ||
         (handler.slot != 0 && slot_of_stub(image, address) == handler.slot);
}
