// Mends CFI that LLVM gets wrong, where the table or the unwinder would stop a valid program.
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

/// LLVM's own unwinder cannot read these.
static void mendSveFrames(MachineFunction &MF) {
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

/// Speculative load hardening puts its masks between a pop and that pop's CFI.
static void hoistAboveMasks(MachineFunction &MF, const AArch64Names &A64) {
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : make_early_inc_range(MBB)) {
      if (!MI.isCFIInstruction())
        continue;
      MachineBasicBlock::iterator Before = MI;
      while (Before != MBB.begin() && std::prev(Before)->getOpcode() == A64.ANDXrs)
        --Before;
      MBB.splice(Before, &MBB, MI);
    }
}

// The load/store optimiser would pair a lone save with a later store, below the CFI that says
// the register has been saved. It leaves volatile stores where they are.
void pinSaves(MachineFunction &MF) {
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB)
      if (MI.getFlag(MachineInstr::FrameSetup) && MI.mayStore())
        for (MachineMemOperand *Slot : MI.memoperands())
          Slot->setFlags(MachineMemOperand::MOVolatile);
}

void mendCfi(MachineFunction &MF, const AArch64Names &A64) {
  mendSveFrames(MF);
  if (MF.getFunction().hasFnAttribute(Attribute::SpeculativeLoadHardening))
    hoistAboveMasks(MF, A64);
}

} // namespace acs
