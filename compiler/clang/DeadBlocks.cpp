// LLVM folds some branches after block placement, and leaves the blocks that they led to. Nothing
// is known of the frame there, so neither a row nor a proof could cover them.
#include "Stages.h"

#include "llvm/ADT/DepthFirstIterator.h"

using namespace llvm;

namespace acs {

/// Whether something other than a branch refers to the block, or to its successors.
static bool isNamedElsewhere(const MachineBasicBlock &MBB) {
  return MBB.isEntryBlock() || MBB.hasAddressTaken() || MBB.isEHPad() ||
         MBB.isInlineAsmBrIndirectTarget() || any_of(MBB, [](const MachineInstr &MI) {
           return any_of(MI.operands(), [](const MachineOperand &Op) { return Op.isJTI(); });
         });
}

void removeDeadBlocks(MachineFunction &MF) {
  df_iterator_default_set<MachineBasicBlock *> Reached;
  for (MachineBasicBlock &Root : MF)
    if (!Reached.contains(&Root) && isNamedElsewhere(Root))
      for (const MachineBasicBlock *MBB : depth_first_ext(&Root, Reached))
        (void)MBB;
  SmallVector<MachineBasicBlock *, 4> Dead;
  for (MachineBasicBlock &MBB : MF)
    if (!Reached.contains(&MBB))
      Dead.push_back(&MBB);
  for (MachineBasicBlock *MBB : Dead)
    while (!MBB->succ_empty())
      MBB->removeSuccessor(MBB->succ_begin());
  for (MachineBasicBlock *MBB : Dead) {
    for (const MachineInstr &MI : *MBB)
      if (MI.shouldUpdateAdditionalCallInfo())
        MF.eraseAdditionalCallInfo(&MI);
    MBB->eraseFromParent();
  }
}

} // namespace acs
