// Two things that LLVM writes for SVE frames and that its own unwinder cannot read. Only DWARF can
// find the CFA of such a frame, so either would stop a valid program.
#include "Stages.h"

#include "llvm/BinaryFormat/Dwarf.h"
#include "llvm/MC/MCDwarf.h"

using namespace llvm;

namespace acs {

constexpr unsigned DwarfZ0 = 96;

/// The opcode, a one-byte length, then DW_OP_breg<n>.
constexpr size_t BaseInExpression = 2;

static bool isCfaExpression(const MCCFIInstruction &CFI) {
  return CFI.getOperation() == MCCFIInstruction::OpEscape &&
         CFI.getValues().size() > BaseInExpression &&
         CFI.getValues().front() == dwarf::DW_CFA_def_cfa_expression;
}

void mendSveCfi(MachineFunction &MF) {
  std::string Expression;
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : MBB) {
      if (!MI.isCFIInstruction())
        continue;
      const MCCFIInstruction CFI = MF.getFrameInstructions()[MI.getOperand(0).getCFIIndex()];
      const auto Replace = [&](const MCCFIInstruction &With) {
        MI.removeOperand(0);
        MI.addOperand(MF, MachineOperand::CreateCFIIndex(MF.addFrameInst(With)));
      };
      const MCCFIInstruction::OpType Operation = CFI.getOperation();
      if (isCfaExpression(CFI)) {
        Expression = CFI.getValues().str();
      } else if (Operation == MCCFIInstruction::OpDefCfa) {
        Expression.clear();
      } else if (Operation == MCCFIInstruction::OpDefCfaRegister && !Expression.empty()) {
        // After a stack probe's loop. That opcode cannot change the base of an expression.
        Expression[BaseInExpression] = static_cast<char>(dwarf::DW_OP_breg0 + CFI.getRegister());
        Replace(MCCFIInstruction::createEscape(nullptr, Expression));
      } else if (Operation == MCCFIInstruction::OpRestore && CFI.getRegister() >= DwarfZ0) {
        // The prologue described the register as vn, and the epilogue restores zn.
        Replace(MCCFIInstruction::createRestore(nullptr, CFI.getRegister() - DwarfZ0 + DwarfV0));
      }
    }
}

} // namespace acs
