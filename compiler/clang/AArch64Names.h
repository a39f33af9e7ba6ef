// AArch64's opcodes and registers. LLVM does not install the headers that number them.
#ifndef ACS_PLUGIN_AARCH64NAMES_H
#define ACS_PLUGIN_AARCH64NAMES_H

#include "llvm/MC/MCRegister.h"
#include "llvm/Target/TargetMachine.h"

#include <array>

namespace acs {

struct AArch64Names {
  explicit AArch64Names(const llvm::TargetMachine &TM);

  unsigned ADDXri, ANDXrs, AUTIA, BL, BRK, CBNZX, EORXrs, HINT, LDPXi, LDPXpost, LDRXpost, LDRXui,
      MOVZXi, ORRXrs, PACGA, PACIA, RET, STPXi, STPXpre, STRXpre, STRXui;
  std::array<llvm::MCRegister, 29> X;
  llvm::MCRegister Chain, FP, LR, SP, XZR;
};

// DWARF's numbers.
constexpr unsigned DwarfChain = 28, DwarfFP = 29, DwarfLR = 30, DwarfSP = 31, DwarfVG = 46,
                   DwarfV0 = 64;

} // namespace acs

#endif
