// Mends CFI that LLVM gets wrong, where the table or the unwinder would stop a valid program.
#include "FrameFacts.h"

#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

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

/// The padding in front of an aligned block runs too. An empty statement stands for it, so that
/// what the instruction before it has changed is described from there on.
static void markPadding(MachineFunction &MF) {
  for (MachineBasicBlock &MBB : MF) {
    const MachineBasicBlock *Next = MBB.getNextNode();
    if (!Next || Next->getAlignment() <= Align(4) || !MBB.isSuccessor(Next) ||
        MBB.getFirstTerminator() != MBB.end())
      continue;
    BuildMI(&MBB, DebugLoc(), MF.getSubtarget().getInstrInfo()->get(TargetOpcode::INLINEASM))
        .addExternalSymbol("")
        .addImm(0);
  }
}

namespace {

/// LLVM's late passes move and merge instructions, and leave their CFI behind. This holds the CFI
/// against the facts at every instruction, and adds directives wherever the two differ.
class CfiCorrector {
public:
  CfiCorrector(MachineFunction &MF, const FrameFlow &Flow, const Plan &P)
      : MF(MF), Flow(Flow), P(P) {}

  void run() {
    Flow.walk(
        MF,
        [&](const MCCFIInstruction &CFI) {
          Claimed.follow(CFI);
          Written.follow(CFI);
        },
        [&](MachineInstr &MI, const FrameFacts &Facts) {
          correctCfa(MI, Facts);
          correctSlots(MI, Facts);
        });
  }

private:
  void write(MachineInstr &Before, const MCCFIInstruction &CFI) {
    BuildMI(*Before.getParent(), Before, DebugLoc(),
            MF.getSubtarget().getInstrInfo()->get(TargetOpcode::CFI_INSTRUCTION))
        .addCFIIndex(MF.addFrameInst(CFI));
    Written.follow(CFI);
  }

  void correctCfa(MachineInstr &MI, const FrameFacts &Facts) {
    if (Claimed.now().CfaIsComplex)
      return;
    unsigned Base = Claimed.now().Base;
    int64_t Offset = Claimed.now().Offset;
    const bool FPIsOff = Base == DwarfFP && Facts.AboveFP != Offset;
    if ((Base == DwarfSP || FPIsOff) && Facts.AboveSP && *Facts.AboveSP >= 0) {
      Base = DwarfSP;
      Offset = *Facts.AboveSP;
    }
    if (Written.now().Base != Base || Written.now().Offset != Offset)
      write(MI, MCCFIInstruction::cfiDefCfa(nullptr, Base, Offset));
  }

  bool isPartOfLateLink(const FrameFlow::SavedRegister &Entry) const {
    return P.Late && (Entry.Dwarf == DwarfChain || Entry.Dwarf == DwarfLR);
  }

  static bool isInSlot(uint8_t Progress) {
    return Progress != 0 && (Progress & (FrameFacts::Untouched | FrameFacts::Reloaded)) == 0;
  }

  void correctSlots(MachineInstr &MI, const FrameFacts &Facts) {
    // Once one register is to be had only from its slot, all that can be are named together.
    bool ClaimsTooFew = false;
    for (const auto [Entry, Progress] : zip(Flow.saved(), Facts.Saves))
      ClaimsTooFew |= !isPartOfLateLink(Entry) && isInSlot(Progress) &&
                      Progress != FrameFacts::Stored && Claimed.now().Slots[Entry.Dwarf] == 0;
    for (const auto [Entry, Progress] : zip(Flow.saved(), Facts.Saves)) {
      const int64_t Depth = int64_t(8) * Entry.Slot;
      bool Saved = Claimed.now().Slots[Entry.Dwarf] != 0 || (ClaimsTooFew && isInSlot(Progress));
      if (isPartOfLateLink(Entry))
        Saved = Facts.Linked || (Entry.Dwarf == DwarfLR && Facts.ReturnInSlot);
      else if (Progress == FrameFacts::Untouched || (Facts.AboveSP && *Facts.AboveSP < Depth))
        Saved = false;
      if (Saved != (Written.now().Slots[Entry.Dwarf] != 0))
        write(MI, Saved ? MCCFIInstruction::createOffset(nullptr, Entry.Dwarf, -Depth)
                        : MCCFIInstruction::createRestore(nullptr, Entry.Dwarf));
    }
  }

  MachineFunction &MF;
  const FrameFlow &Flow;
  const Plan &P;
  CfiReader Claimed; ///< LLVM's directives alone.
  CfiReader Written; ///< Those and ours.
};

} // namespace

// The load/store optimiser would pair a lone save with a later store, below the CFI that says
// the register has been saved. It leaves volatile stores where they are.
void pinSaves(MachineFunction &MF) {
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB)
      if (MI.getFlag(MachineInstr::FrameSetup) && MI.mayStore())
        for (MachineMemOperand *Slot : MI.memoperands())
          Slot->setFlags(MachineMemOperand::MOVolatile);
}

void mendCfi(MachineFunction &MF, const AArch64Names &A64, const FrameFlow &Flow, const Plan &P) {
  mendSveFrames(MF);
  if (MF.getFunction().hasFnAttribute(Attribute::SpeculativeLoadHardening))
    hoistAboveMasks(MF, A64);
  markPadding(MF);
  CfiCorrector(MF, Flow, P).run();
}

} // namespace acs
