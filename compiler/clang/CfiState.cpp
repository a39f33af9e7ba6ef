#include "CfiState.h"

using namespace llvm;

namespace acs {

static void save(CfiState &State, unsigned Reg, int64_t At) {
  const bool Ordinary = Reg < DwarfSP || (Reg >= DwarfV0 && Reg < DwarfRegisters);
  if (Ordinary || Reg == DwarfVG)
    State.Slots[Reg] = acs_encode_slot(At);
  State.SlotsAreComplex |= !Ordinary || acs_encode_slot(At) == 0;
}

void CfiReader::follow(const MCCFIInstruction &CFI) {
  switch (CFI.getOperation()) {
  case MCCFIInstruction::OpRememberState:
    Remembered.push_back(Now);
    break;
  case MCCFIInstruction::OpRestoreState:
    Now = Remembered.pop_back_val();
    break;
  case MCCFIInstruction::OpDefCfa:
    Now.CfaIsComplex = false;
    Now.Offset = CFI.getOffset();
    [[fallthrough]];
  case MCCFIInstruction::OpDefCfaRegister:
    Now.Base = CFI.getRegister();
    break;
  case MCCFIInstruction::OpDefCfaOffset:
    Now.Offset = CFI.getOffset();
    break;
  case MCCFIInstruction::OpAdjustCfaOffset:
    Now.Offset += CFI.getOffset();
    break;
  case MCCFIInstruction::OpOffset:
    save(Now, CFI.getRegister(), CFI.getOffset());
    break;
  case MCCFIInstruction::OpRestore:
  case MCCFIInstruction::OpSameValue:
    if (CFI.getRegister() < DwarfRegisters)
      Now.Slots[CFI.getRegister()] = 0;
    break;
  case MCCFIInstruction::OpUndefined: // only in the failure block
    break;
  default:
    if (CFI.getOperation() == MCCFIInstruction::OpEscape &&
        CFI.getValues().front() == dwarf::DW_CFA_def_cfa_expression)
      Now.CfaIsComplex = true;
    else
      Now.SlotsAreComplex = true;
  }
}

CfiSummary::CfiSummary(const MachineFunction &MF) {
  CfiReader Reader;
  const CfiState &Now = Reader.now();
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB) {
      const MCCFIInstruction *CFI = directiveOf(MI);
      if (!CFI)
        continue;
      Reader.follow(*CFI);
      IsComplex |= Now.isComplex();
      if (CFI->getOperation() == MCCFIInstruction::OpOffset && CFI->getRegister() < DwarfRegisters)
        Slots[CFI->getRegister()] = Now.Slots[CFI->getRegister()];
      if (Now.Base == DwarfFP && !Now.CfaIsComplex && !CfaFromFP)
        CfaFromFP = Now.Offset;
    }
}

} // namespace acs
