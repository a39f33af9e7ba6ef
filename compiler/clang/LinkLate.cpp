// Moves the link out of the prologue and the epilogues, to where the calls are. Everywhere else the
// return address stays in x30 and the caller's token in x28, and neither is read from the stack.
#include "LinkedRegion.h"
#include "Stages.h"

#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {

static bool mayLinkLate(const MachineFunction &MF, const Plan &P) {
  const Function &F = MF.getFunction();
  // A short link's check only spoils x30, which the next link would sign again.
  return P.Kind == Link::Wide && P.HasFixedSize && !P.NeedsDwarf && !P.KeepsToken &&
         MF.getTarget().getOptLevel() != CodeGenOptLevel::None && !F.hasOptNone() &&
         !F.hasFnAttribute(Attribute::SpeculativeLoadHardening) && !MF.callsUnwindInit();
}

/// Through x29 only if the slots are out of SP's reach. A forged x29 can then lead to nothing but
/// a true copy of the link, and SP never depends on it.
static std::optional<LateLink> addressSlots(const MachineFunction &MF, const AArch64Names &A64,
                                            const Plan &P) {
  constexpr int64_t PairReach = 504, SingleReach = 32760;
  const auto From = [&](MCRegister Base, int64_t CfaAbove, int64_t Reach) {
    const LateLink Slots = {Base, CfaAbove - int64_t(8) * P.Slots[DwarfLR],
                            CfaAbove - int64_t(8) * P.Slots[DwarfChain]};
    const auto [Low, High] = std::minmax(Slots.ReturnOffset, Slots.LinkOffset);
    return Low >= 0 && High <= Reach ? std::optional(Slots) : std::nullopt;
  };
  const auto Size = static_cast<int64_t>(MF.getFrameInfo().getStackSize());
  if (const std::optional<LateLink> Near = From(A64.SP, Size, PairReach))
    return Near;
  return P.CfaFromFP ? From(A64.FP, *P.CfaFromFP, SingleReach) : From(A64.SP, Size, SingleReach);
}

static SmallVector<MachineInstr *, 2> reloadsOfLink(MachineBasicBlock &MBB,
                                                    const AArch64Names &A64) {
  const TargetRegisterInfo *TRI = MBB.getParent()->getSubtarget().getRegisterInfo();
  SmallVector<MachineInstr *, 2> Reloads;
  for (MachineInstr &MI : MBB)
    if (MI.getFlag(MachineInstr::FrameDestroy) &&
        (MI.modifiesRegister(A64.LR, TRI) || MI.modifiesRegister(A64.Chain, TRI)))
      Reloads.push_back(&MI);
  return Reloads;
}

static bool canDropReloads(MachineFunction &MF, const AArch64Names &A64) {
  for (MachineBasicBlock &MBB : MF)
    for (const MachineInstr *MI : reloadsOfLink(MBB, A64))
      if (!is_contained({A64.LDRXui, A64.LDRXpost, A64.LDPXi, A64.LDPXpost}, MI->getOpcode()))
        return false;
  return true;
}

static void dropReload(MachineInstr &Reload, const AArch64Names &A64) {
  const unsigned Opcode = Reload.getOpcode();
  const bool Pops = Opcode == A64.LDRXpost || Opcode == A64.LDPXpost;
  bool LoadsOthers = false;
  for (MachineOperand &Loaded : drop_begin(Reload.defs(), Pops ? 1 : 0)) {
    if (Loaded.getReg() == A64.LR || Loaded.getReg() == A64.Chain)
      Loaded.setReg(A64.XZR);
    LoadsOthers |= Loaded.getReg() != A64.XZR;
  }
  if (LoadsOthers)
    return;
  if (Pops) {
    const int64_t Units = Reload.getOperand(Reload.getNumExplicitOperands() - 1).getImm();
    BuildMI(*Reload.getParent(), Reload, Reload.getDebugLoc(),
            Reload.getMF()->getSubtarget().getInstrInfo()->get(A64.ADDXri), A64.SP)
        .addReg(A64.SP)
        .addImm(Opcode == A64.LDPXpost ? 8 * Units : Units)
        .addImm(0)
        .setMIFlags(Reload.getFlags());
  }
  Reload.eraseFromParent();
}

/// A save of x28 that shares its instruction with another costs nothing, and stays. Returns whether
/// the links have to save it. mendCfi describes both registers anew.
static bool stripFrame(MachineFunction &MF, const AArch64Names &A64) {
  bool DroppedSave = false;
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : make_early_inc_range(MBB)) {
      if (const MCCFIInstruction *CFI = directiveOf(MI)) {
        if (is_contained({MCCFIInstruction::OpOffset, MCCFIInstruction::OpRestore},
                         CFI->getOperation()) &&
            is_contained({DwarfChain, DwarfLR}, CFI->getRegister()))
          MI.eraseFromParent();
      } else if (MI.getFlag(MachineInstr::FrameSetup)) {
        MI.clearKillInfo();
        if (MI.getOpcode() == A64.STRXui && MI.getOperand(0).getReg() == A64.Chain) {
          MI.eraseFromParent();
          DroppedSave = true;
        }
      }
    }
  return DroppedSave;
}

static void mark(Crossing Point, const AArch64Names &A64, const LateLink &Slots) {
  if (Point.Successor) {
    Point.Block = Point.Block->SplitCriticalEdge(Point.Successor, {}, nullptr, nullptr);
    Point.Before = Point.Block->begin();
  }
  Registers Defined = freeRegisters(*Point.Block, Point.Before, Point.Before, A64, 2);
  Defined.push_back(A64.Chain);
  if (!Point.Links)
    Defined.push_back(A64.LR);
  else if (Point.Successor && !Point.Block->isLiveIn(A64.LR))
    Point.Block->addLiveIn(A64.LR);
  insertMarker(*Point.Block, Point.Before, A64, Point.Links ? LateLinkMarker : UnlinkMarker,
               Defined)
      .addReg(Slots.Base, RegState::Implicit);
}

/// Code that runs off the end of a block would seem to enter the next one, linked or not.
static void closeDeadEnd(MachineBasicBlock &MBB, const AArch64Names &A64) {
  for (const MachineInstr &MI : reverse(MBB)) {
    if (MI.isCall() || MI.isTerminator() || MI.getOpcode() == A64.BRK)
      return;
    if (!MI.isMetaInstruction())
      break;
  }
  BuildMI(&MBB, DebugLoc(), MBB.getParent()->getSubtarget().getInstrInfo()->get(A64.BRK)).addImm(1);
}

/// If the epilogue's load of x28 does other work too, a check there saves an instruction.
static bool isLeftToEpilogue(const Crossing &Point, const AArch64Names &A64) {
  if (Point.Links || Point.Successor || Point.Before == Point.Block->end() ||
      !Point.Before->getFlag(MachineInstr::FrameDestroy))
    return false;
  return any_of(reloadsOfLink(*Point.Block, A64), [&](const MachineInstr *MI) {
    return MI->definesRegister(A64.Chain, nullptr) && MI->getOpcode() != A64.LDRXui;
  });
}

static void markRegion(const FramedBlocks &Frame, const LinkedRegion &Region,
                       const AArch64Names &A64, const LateLink &Slots) {
  SmallPtrSet<const MachineBasicBlock *, 4> CheckInEpilogue;
  // Splitting an edge rewrites branches, which other points may lie in front of.
  for (const bool OnEdges : {false, true})
    for (const Crossing &Point : Region.Crossings) {
      if (OnEdges != (Point.Successor != nullptr))
        continue;
      if (isLeftToEpilogue(Point, A64))
        CheckInEpilogue.insert(Point.Block);
      else
        mark(Point, A64, Slots);
    }
  for (MachineBasicBlock *MBB : Region.EnteredUnlinked)
    if (!MBB->isLiveIn(A64.LR))
      MBB->addLiveIn(A64.LR);
  for (const Framed &B : Frame.all())
    if (B.isDeadEnd())
      closeDeadEnd(*B.Block, A64);
    else if (B.HasEpilogue && !CheckInEpilogue.contains(B.Block))
      for (MachineInstr *Reload : reloadsOfLink(*B.Block, A64))
        dropReload(*Reload, A64);
}

void linkLate(MachineBasicBlock &Prologue, const AArch64Names &A64, Plan &P) {
  MachineFunction &MF = *Prologue.getParent();
  const std::optional<LateLink> Slots = addressSlots(MF, A64, P);
  if (!Slots || !mayLinkLate(MF, P))
    return;
  std::optional<FramedBlocks> Frame = FramedBlocks::find(Prologue, A64);
  if (!Frame || !canDropReloads(MF, A64))
    return;
  for (const auto Separate : {separateQuietLoops, separateQuietEnds})
    if (Frame && !MF.getFunction().hasOptSize()) {
      Separate(*Frame);
      Frame = FramedBlocks::find(Prologue, A64);
    }
  if (!Frame)
    return;
  const std::optional<LinkedRegion> Region = chooseLinkedRegion(*Frame, A64);
  if (!Region)
    return;
  markRegion(*Frame, *Region, A64, *Slots);
  P.Late = true;
  P.LateSlots = *Slots;
  P.LateSlots.SavesToken = stripFrame(MF, A64);
}

} // namespace acs
