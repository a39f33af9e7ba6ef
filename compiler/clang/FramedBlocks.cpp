#include "FramedBlocks.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"

using namespace llvm;

namespace acs {

static bool isPrologue(const MachineInstr &MI) { return MI.getFlag(MachineInstr::FrameSetup); }
static bool isEpilogue(const MachineInstr &MI) { return MI.getFlag(MachineInstr::FrameDestroy); }

/// Calls write x30, and under pressure the allocator does. Assembly may do so unannounced.
static bool needsLink(const MachineInstr &MI, const AArch64Names &A64) {
  if (MI.isDebugInstr() || MI.isReturn())
    return false;
  if (MI.isInlineAsm() && !StringRef(MI.getOperand(0).getSymbolName()).trim().empty())
    return true;
  const TargetRegisterInfo *TRI = MI.getMF()->getSubtarget().getRegisterInfo();
  return MI.isCall() || isHiddenCall(MI) || MI.modifiesRegister(A64.LR, TRI) ||
         MI.readsRegister(A64.LR, TRI) || MI.readsRegister(A64.Chain, TRI);
}

static bool takesValueInLR(const MachineBasicBlock &MBB, const AArch64Names &A64) {
  const TargetRegisterInfo *TRI = MBB.getParent()->getSubtarget().getRegisterInfo();
  return any_of(MBB.liveins(),
                [&](const auto &Live) { return TRI->regsOverlap(Live.PhysReg, A64.LR); });
}

static Framed examine(MachineBasicBlock &MBB, bool HasPrologue, const AArch64Names &A64) {
  Framed B = {&MBB, find_if_not(MBB, [](const MachineInstr &MI) { return MI.isLabel(); }),
              find_if(MBB, isEpilogue)};
  B.HasEpilogue = B.End != MBB.end();
  if (!B.HasEpilogue)
    B.End = MBB.getFirstTerminator();
  for (MachineInstr &MI : make_range(MBB.begin(), B.End))
    if (isPrologue(MI))
      B.Begin = std::next(Position(MI));

  const auto NeedsLink = [&](const MachineInstr &MI) { return needsLink(MI, A64); };
  B.StartsLinked = MBB.isEHPad() || (!HasPrologue && takesValueInLR(MBB, A64));
  // An exception, or an asm goto, leaves from the middle of the block. Dead ends are all linked,
  // since LLVM may merge any two that look alike.
  B.EndsLinked = !B.HasEpilogue &&
                 (B.isDeadEnd() || MBB.mayHaveInlineAsmBr() || MBB.hasEHPadSuccessor() ||
                  std::any_of(B.End, MBB.end(), NeedsLink) ||
                  any_of(MBB.successors(), [&](auto *Next) { return takesValueInLR(*Next, A64); }));
  B.NeedsLink = B.StartsLinked || B.EndsLinked || std::any_of(B.Begin, B.End, NeedsLink);
  return B;
}

std::optional<FramedBlocks> FramedBlocks::find(MachineBasicBlock &Prologue,
                                               const AArch64Names &A64) {
  FramedBlocks Frame;
  const auto Add = [&](MachineBasicBlock *MBB) {
    if (Frame.IndexOf.try_emplace(MBB, Frame.Blocks.size()).second)
      Frame.Blocks.push_back(examine(*MBB, MBB == &Prologue, A64));
  };
  Add(&Prologue);
  if (Frame.Blocks.front().NeedsLink)
    return std::nullopt;
  for (size_t Done = 0; Done != Frame.Blocks.size();)
    for_each(Frame.Blocks[Done++].successors(), Add);
  if (!Frame.isEnteredOnlyThroughPrologue())
    return std::nullopt;
  Frame.findQuietPaths();
  if (!Frame.Blocks.front().IsQuiet)
    return std::nullopt;
  return Frame;
}

/// A prologue that probes the stack in a loop spans several blocks, and fails this too.
bool FramedBlocks::isEnteredOnlyThroughPrologue() const {
  const auto LeavesFrameUp = [&](const MachineBasicBlock *MBB) {
    return IndexOf.contains(MBB) && !(*this)[MBB].HasEpilogue;
  };
  const Framed &First = Blocks.front();
  return std::none_of(First.End, First.Block->end(), isPrologue) &&
         all_of(drop_begin(Blocks), [&](const Framed &B) {
           return all_of(B.Block->predecessors(), LeavesFrameUp) && none_of(*B.Block, isPrologue);
         });
}

void FramedBlocks::findQuietPaths() {
  BitVector BeforeAnyCall(static_cast<unsigned>(Blocks.size()));
  SmallVector<unsigned, 16> Forwards = {0};
  SmallVector<unsigned, 16> Backwards;
  while (!Forwards.empty()) {
    const unsigned Index = Forwards.pop_back_val();
    if (Blocks[Index].NeedsLink || BeforeAnyCall.test(Index))
      continue;
    BeforeAnyCall.set(Index);
    if (Blocks[Index].HasEpilogue)
      Backwards.push_back(Index);
    for (const MachineBasicBlock *Next : Blocks[Index].successors())
      Forwards.push_back(indexOf(Next));
  }
  while (!Backwards.empty()) {
    const unsigned Index = Backwards.pop_back_val();
    if (!BeforeAnyCall.test(Index) || std::exchange(Blocks[Index].IsQuiet, true) || Index == 0)
      continue;
    for (const MachineBasicBlock *Previous : Blocks[Index].Block->predecessors())
      Backwards.push_back(indexOf(Previous));
  }
}

} // namespace acs
