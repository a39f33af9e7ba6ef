// What the CFI directives in a function's inline assembly mean for its frame table entry.
#ifndef ACS_ASM_CFI_H
#define ACS_ASM_CFI_H

#include "inline_asm.h"

namespace acs {

struct asm_cfi {
  /// The function's FDE then says more than the table can, so the unwinder has to read that.
  bool present = false;
  /// The first directive that the unwinder would not obey, or nothing. It takes the return address
  /// and the caller's token from the link, and the personality and the LSDA from the table.
  std::string unsupported;
};

inline bool can_obey_cfi(const asm_statement &directive) {
  const std::string first = directive.operands.empty() ? "" : directive.operands.front();
  const bool is_chain = first == "x28" || first == "w28" || first == "28";
  const bool is_return = first == "x30" || first == "w30" || first == "30" || first == "lr";
  if (directive.is({".cfi_undefined", ".cfi_restore", ".cfi_same_value"}))
    return !is_chain;
  if (directive.is({".cfi_offset", ".cfi_rel_offset", ".cfi_val_offset", ".cfi_register"}))
    return !is_chain && !is_return;
  return directive.starts_with({".cfi_def_cfa"}) ||
         directive.is({".cfi_signal_frame", ".cfi_adjust_cfa_offset", ".cfi_remember_state",
                       ".cfi_restore_state"});
}

inline asm_cfi read_asm_cfi(std::string_view text) {
  asm_cfi result;
  for (const asm_statement &each : read_asm(text)) {
    if (!each.starts_with({".cfi_"}) || each.is({".cfi_sections", ".cfi_label"}))
      continue;
    result.present = true;
    if (can_obey_cfi(each))
      continue;
    result.unsupported = each.mnemonic;
    if (!each.operands.empty())
      result.unsupported.append(" ").append(each.operands.front());
    break;
  }
  return result;
}

} // namespace acs

#endif
