#include "FrameFacts.h"

#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {

FrameFlow::FrameFlow(const MachineFunction &MF, const AArch64Names &A64, const Plan &P)
    : A64(A64), P(P), TII(*MF.getSubtarget().getInstrInfo()),
      TRI(MF.getSubtarget().getRegisterInfo()), OnEntry(MF.getNumBlockIDs()) {
  for (const CalleeSavedInfo &Info : MF.getFrameInfo().getCalleeSavedInfo()) {
    const auto Dwarf = static_cast<unsigned>(TRI->getDwarfRegNum(Info.getReg(), true));
    if (Dwarf < DwarfRegisters && Dwarf != DwarfVG && P.Slots[Dwarf] != 0)
      Saved.push_back({Info.getReg(), Dwarf, P.Slots[Dwarf]});
  }
  findProbeLoops(MF);
  solve(MF);
}

/// No one distance holds inside a loop that probes the stack. Its end is taken from the CFI.
void FrameFlow::findProbeLoops(const MachineFunction &MF) {
  CfiReader Reader;
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB)
      if (const MCCFIInstruction *CFI = directiveOf(MI)) {
        Reader.follow(*CFI);
        if (CFI->getOperation() == MCCFIInstruction::OpDefCfaRegister &&
            CFI->getRegister() == DwarfSP && !Reader.now().CfaIsComplex)
          AfterProbeLoop[&MI] = Reader.now().Offset;
      }
}

static bool merge(std::optional<FrameFacts> &Into, const FrameFacts &From) {
  if (!Into) {
    Into = From;
    return true;
  }
  const FrameFacts Before = *Into;
  if (Into->AboveSP != From.AboveSP)
    Into->AboveSP.reset();
  if (Into->AboveFP != From.AboveFP)
    Into->AboveFP.reset();
  for (auto [Ours, Theirs] : zip(Into->Saves, From.Saves))
    Ours |= Theirs;
  return Into->AboveSP != Before.AboveSP || Into->AboveFP != Before.AboveFP ||
         Into->Saves != Before.Saves;
}

void FrameFlow::solve(const MachineFunction &MF) {
  FrameFacts AtStart;
  AtStart.Saves.assign(Saved.size(), FrameFacts::Untouched);
  OnEntry[numberOf(MF.front())] = AtStart;
  BitVector Pending(MF.getNumBlockIDs());
  Pending.set(numberOf(MF.front()));
  const ReversePostOrderTraversal<const MachineFunction *> Order(&MF);
  while (Pending.any())
    for (const MachineBasicBlock *MBB : Order) {
      if (!Pending.test(numberOf(*MBB)))
        continue;
      Pending.reset(numberOf(*MBB));
      FrameFacts Facts = onEntry(*MBB);
      for (const MachineInstr &MI : *MBB)
        advance(Facts, MI);
      for (const MachineBasicBlock *Next : MBB->successors())
        if (merge(OnEntry[numberOf(*Next)], Facts))
          Pending.set(numberOf(*Next));
    }
}

FrameFacts FrameFlow::onEntry(const MachineBasicBlock &MBB) const {
  FrameFacts Unknown;
  Unknown.AboveSP.reset();
  Unknown.Saves.assign(Saved.size(), 0);
  return OnEntry[numberOf(MBB)].value_or(Unknown);
}

/// What a load or store with the opcode \p Name adds to its base for each unit of its immediate.
static std::optional<int64_t> writeBackScale(StringRef Name) {
  if (!Name.consume_back("pre") && !Name.consume_back("post"))
    return std::nullopt;
  if (Name.starts_with("LDR") || Name.starts_with("STR"))
    return 1;
  if (!Name.consume_front("LDP") && !Name.consume_front("STP"))
    return std::nullopt;
  if (Name == "Q")
    return 16;
  return Name == "X" || Name == "D" ? 8 : 4;
}

std::optional<int64_t> FrameFlow::distanceAfter(const FrameFacts &Facts, const MachineInstr &MI,
                                                MCRegister Reg) const {
  std::optional<RegImmPair> Sum = TII.isAddImmediate(MI, Reg);
  if (const std::optional<int64_t> Scale = writeBackScale(TII.getName(MI.getOpcode()));
      Scale && MI.getOperand(0).getReg() == Reg)
    Sum.emplace(Reg, *Scale * MI.getOperand(MI.getNumExplicitOperands() - 1).getImm());
  if (!Sum || (Sum->Reg != A64.SP && Sum->Reg != A64.FP))
    return std::nullopt;
  const std::optional<int64_t> Before = Sum->Reg == A64.SP ? Facts.AboveSP : Facts.AboveFP;
  return Before ? std::optional(*Before - Sum->Imm) : std::nullopt;
}

void FrameFlow::followSaves(FrameFacts &Facts, const MachineInstr &MI) const {
  const bool Saves = MI.getFlag(MachineInstr::FrameSetup) && MI.mayStore();
  const bool Reloads = MI.getFlag(MachineInstr::FrameDestroy) && MI.mayLoad();
  for (auto [Entry, Progress] : zip(Saved, Facts.Saves)) {
    if (Saves && Progress == FrameFacts::Untouched && MI.readsRegister(Entry.Reg, TRI))
      Progress = FrameFacts::Stored;
    else if (Reloads && MI.modifiesRegister(Entry.Reg, TRI))
      Progress = FrameFacts::Reloaded;
    else if ((Progress & FrameFacts::Stored) != 0 && MI.modifiesRegister(Entry.Reg, TRI))
      Progress = static_cast<uint8_t>((Progress & ~FrameFacts::Stored) | FrameFacts::Overwritten);
  }
}

void FrameFlow::advance(FrameFacts &Facts, const MachineInstr &MI) const {
  if (MI.isMetaInstruction()) {
    if (const auto Found = AfterProbeLoop.find(&MI); Found != AfterProbeLoop.end())
      Facts.AboveSP = Found->second;
    return;
  }
  followSaves(Facts, MI);
  if (MI.isCall()) {
    if (P.MovesSP)
      Facts.AboveSP.reset();
    return;
  }
  const FrameFacts Before = {Facts.AboveSP, Facts.AboveFP, {}};
  for (const MachineOperand &Result : MI.all_defs()) {
    const Register Reg = Result.getReg();
    if (TRI->regsOverlap(Reg, A64.SP))
      Facts.AboveSP = distanceAfter(Before, MI, A64.SP);
    else if (TRI->regsOverlap(Reg, A64.FP))
      Facts.AboveFP = distanceAfter(Before, MI, A64.FP);
    else if (Reg == A64.LR && MI.mayLoad() && MI.getFlag(MachineInstr::FrameDestroy))
      Facts.ReturnInSlot = false;
    else if (Reg == A64.Chain && MI.mayLoad())
      Facts.Linked = false;
    else if (Reg == A64.Chain && MI.getOpcode() == A64.ORRXrs) // as every link ends
      Facts.Linked = Facts.ReturnInSlot = true;
  }
}

void FrameFlow::walk(MachineFunction &MF, function_ref<void(const MCCFIInstruction &)> OnDirective,
                     function_ref<void(MachineInstr &, const FrameFacts &)> OnInstruction) const {
  for (MachineBasicBlock &MBB : MF) {
    FrameFacts Facts = onEntry(MBB);
    for (MachineInstr &MI : MBB) {
      if (const MCCFIInstruction *CFI = directiveOf(MI))
        OnDirective(*CFI);
      else if (!MI.isMetaInstruction())
        OnInstruction(MI, Facts);
      advance(Facts, MI);
    }
  }
}

} // namespace acs
