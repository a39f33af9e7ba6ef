// Copies parts of the quiet paths, so that a path which has made its link can keep it.
#include "FramedBlocks.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/CodeGen/MachineDominators.h"
#include "llvm/CodeGen/MachineLoopInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {
namespace {

// How many instructions of one function may be copied.
constexpr int64_t LoopBudget = 80, EndBudget = 24;

class PathSeparator {
public:
  /// A copy goes on for as long as \p Together holds for the two ends of each edge.
  using EdgeTest = function_ref<bool(const MachineBasicBlock *, const MachineBasicBlock *)>;

  PathSeparator(const FramedBlocks &Frame, int64_t Budget, EdgeTest Together)
      : Frame(Frame), Budget(Budget), Together(Together),
        MF(*Frame.all().front().Block->getParent()), TII(*MF.getSubtarget().getInstrInfo()) {}

  void run() {
    // Those nearest to the exits tend to come last, and their copies serve the others too.
    for (const Framed &From : reverse(Frame.all())) {
      if (From.IsQuiet || !hasPlainBranches(*From.Block))
        continue;
      for (MachineBasicBlock *Join : to_vector(From.successors()))
        if (follows(From.Block, Join) && copyOnwardsFrom(*Join)) {
          branchExplicitly(*From.Block, From.Block->getFallThrough(/*JumpToFallThrough=*/false));
          From.Block->ReplaceUsesOfBlockWith(Join, Copies[Join]);
        }
    }
  }

private:
  bool follows(const MachineBasicBlock *From, const MachineBasicBlock *To) const {
    return Frame[To].IsQuiet && Together(From, To);
  }

  bool hasPlainBranches(MachineBasicBlock &MBB) const {
    MachineBasicBlock *Taken = nullptr;
    MachineBasicBlock *NotTaken = nullptr;
    SmallVector<MachineOperand, 4> Condition;
    return !MBB.mayHaveInlineAsmBr() && !TII.analyzeBranch(MBB, Taken, NotTaken, Condition);
  }

  bool canCopy(MachineBasicBlock &MBB) const {
    return (MBB.isReturnBlock() || hasPlainBranches(MBB)) &&
           none_of(MBB, [](const MachineInstr &MI) {
             return (MI.isNotDuplicable() && !MI.isCFIInstruction()) || MI.isConvergent();
           });
  }

  void branchExplicitly(MachineBasicBlock &MBB, MachineBasicBlock *FallsInto) const {
    if (FallsInto)
      TII.insertUnconditionalBranch(MBB, FallsInto, MBB.findBranchDebugLoc());
  }

  /// Returns false, having copied nothing, if the budget does not cover all of the blocks.
  bool copyOnwardsFrom(MachineBasicBlock &Join) {
    SmallSetVector<MachineBasicBlock *, 8> Missing;
    if (!Copies.contains(&Join))
      Missing.insert(&Join);
    int64_t Left = Budget;
    for (size_t Done = 0; Done != Missing.size();) {
      MachineBasicBlock *MBB = Missing[Done++];
      Left -= count_if(*MBB, [](const MachineInstr &MI) { return !MI.isMetaInstruction(); });
      if (Left < 0 || !canCopy(*MBB))
        return false;
      for (MachineBasicBlock *Next : Frame[MBB].successors())
        if (follows(MBB, Next) && !Copies.contains(Next))
          Missing.insert(Next);
    }
    Budget = Left;
    for (MachineBasicBlock *MBB : Missing)
      Copies[MBB] = copy(*MBB);
    for (MachineBasicBlock *MBB : Missing)
      for (MachineBasicBlock *Next : Frame[MBB].successors())
        if (follows(MBB, Next))
          Copies[MBB]->ReplaceUsesOfBlockWith(Next, Copies[Next]);
    return true;
  }

  MachineBasicBlock *copy(MachineBasicBlock &Original) {
    MachineBasicBlock *Copy = MF.CreateMachineBasicBlock(Original.getBasicBlock());
    MF.push_back(Copy);
    for (const MachineInstr &MI : Original)
      TII.duplicate(*Copy, Copy->end(), MI);
    for (const auto &Live : Original.liveins())
      Copy->addLiveIn(Live);
    for (auto Next = Original.succ_begin(); Next != Original.succ_end(); ++Next)
      Copy->copySuccessor(&Original, Next);
    branchExplicitly(*Copy, Original.getFallThrough(/*JumpToFallThrough=*/false));
    return Copy;
  }

  const FramedBlocks &Frame;
  int64_t Budget;
  EdgeTest Together;
  MachineFunction &MF;
  const TargetInstrInfo &TII;
  DenseMap<const MachineBasicBlock *, MachineBasicBlock *> Copies;
};

} // namespace

void separateQuietLoops(const FramedBlocks &Frame) {
  MachineDominatorTree Dominators(*Frame.all().front().Block->getParent());
  const MachineLoopInfo Loops(Dominators);
  const auto InOneNest = [&](const MachineBasicBlock *From, const MachineBasicBlock *To) {
    const MachineLoop *Loop = Loops.getLoopFor(From);
    return Loop && Loop->getOutermostLoop()->contains(To);
  };
  PathSeparator(Frame, LoopBudget, InOneNest).run();
}

void separateQuietEnds(const FramedBlocks &Frame) {
  PathSeparator(Frame, EndBudget, [](const auto *, const auto *) { return true; }).run();
}

} // namespace acs
