// GCC's dwarf2out.h includes a header of this name, which is not among those for plugins. This has
// the types that it names, and DWARF's codes for the CFI that we read.
#ifndef ACS_GCC_MISSING_DWARF2_H
#define ACS_GCC_MISSING_DWARF2_H

enum dwarf_attribute : unsigned {};
enum dwarf_location_atom : unsigned {};
enum dwarf_tag : unsigned {};

enum dwarf_call_frame_info : unsigned {
  DW_CFA_offset_extended = 0x05,
  DW_CFA_restore_extended = 0x06,
  DW_CFA_remember_state = 0x0a,
  DW_CFA_restore_state = 0x0b,
  DW_CFA_def_cfa = 0x0c,
  DW_CFA_def_cfa_register = 0x0d,
  DW_CFA_def_cfa_offset = 0x0e,
  DW_CFA_def_cfa_expression = 0x0f,
  DW_CFA_expression = 0x10,
  DW_CFA_offset_extended_sf = 0x11,
  DW_CFA_def_cfa_sf = 0x12,
  DW_CFA_def_cfa_offset_sf = 0x13,
  DW_CFA_offset = 0x80,
  DW_CFA_restore = 0xc0,
};

#endif
