// Chooses where in its frame's life a function is linked.
#ifndef ACS_PLUGIN_LINKEDREGION_H
#define ACS_PLUGIN_LINKEDREGION_H

#include "FramedBlocks.h"

namespace acs {

/// A point at which the link is made or checked.
struct Crossing {
  llvm::MachineBasicBlock *Block;
  Position Before;
  llvm::MachineBasicBlock *Successor; ///< If set, the point is on the edge to this block instead.
  bool Links;
};

struct LinkedRegion {
  std::vector<Crossing> Crossings;
  std::vector<llvm::MachineBasicBlock *> EnteredUnlinked;
};

/// The region that holds every call and costs least, going by the expected frequencies of the
/// blocks and by size. Nothing if a link in the prologue and a check in each epilogue is as good.
std::optional<LinkedRegion> chooseLinkedRegion(const FramedBlocks &Frame, const AArch64Names &A64);

} // namespace acs

#endif
