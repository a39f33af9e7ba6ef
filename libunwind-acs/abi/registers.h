/* A cursor's registers by the numbers that both interfaces use. */
#ifndef ACS_ABI_REGISTERS_H
#define ACS_ABI_REGISTERS_H

#include "base/cpu.h"
#include "walk/cursor.h"

/* Also takes UNW_REG_IP and UNW_REG_SP, which are -1 and -2. NULL if there is no such register. */
ACS_INLINE uint64_t *acs_register_by_dwarf_number(struct acs_cursor *cursor, int column) {
  if (acs_likely((unsigned)column <= ACS_PC))
    return &cursor->regs.by_number[column];
  if (column == -1 || column == -2)
    return column == -1 ? &cursor->regs.pc : &cursor->regs.x[ACS_SP];
  if (column == ACS_DWARF_RETURN_IS_SIGNED)
    return &cursor->return_is_signed;
  if (column == ACS_DWARF_VG && cursor->regs.vg == 0)
    cursor->regs.vg = acs_own_vector_granules();
  const unsigned number = acs_register_of_column((unsigned)column);
  return number != ACS_REGISTERS ? &cursor->regs.by_number[number] : NULL;
}

#endif
