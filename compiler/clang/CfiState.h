// Follows CFI directives in the order in which the assembler meets them.
#ifndef ACS_PLUGIN_CFISTATE_H
#define ACS_PLUGIN_CFISTATE_H

#include "../table/acs_encoder.h"
#include "AArch64Names.h"
#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/MC/MCDwarf.h"

namespace acs {

constexpr unsigned DwarfRegisters = DwarfV0 + 32;

/// For each DWARF register its slot, as the frame table counts them.
using SlotMap = std::array<uint8_t, DwarfRegisters>;

inline const llvm::MCCFIInstruction *directiveOf(const llvm::MachineInstr &MI) {
  if (!MI.isCFIInstruction())
    return nullptr;
  return &MI.getMF()->getFrameInstructions()[MI.getOperand(0).getCFIIndex()];
}

/// One row of the DWARF table.
struct CfiState {
  unsigned Base = DwarfSP;
  int64_t Offset = 0;
  SlotMap Slots = {};
  bool CfaIsComplex = false;
  bool SlotsAreComplex = false; ///< Stays set: DWARF then serves the rest of the function.

  bool isComplex() const { return CfaIsComplex || SlotsAreComplex; }
};

class CfiReader {
public:
  const CfiState &now() const { return Now; }
  void follow(const llvm::MCCFIInstruction &CFI);

private:
  CfiState Now;
  llvm::SmallVector<CfiState, 1> Remembered;
};

/// What the CFI of a whole function says at one point or another.
struct CfiSummary {
  explicit CfiSummary(const llvm::MachineFunction &MF);

  SlotMap Slots = {};
  std::optional<int64_t> CfaFromFP; ///< Set if x29 is the frame pointer.
  bool IsComplex = false;
};

} // namespace acs

#endif
