// The blocks that run while a function's frame stands, and which of them need the link.
#ifndef ACS_PLUGIN_FRAMEDBLOCKS_H
#define ACS_PLUGIN_FRAMEDBLOCKS_H

#include "Markers.h"
#include "Stages.h"

namespace acs {

struct Framed {
  llvm::MachineBasicBlock *Block;
  Position Begin, End; ///< Its body: without labels, prologue, epilogue and branches.
  bool HasEpilogue = false;
  bool StartsLinked = false, NeedsLink = false, EndsLinked = false;
  bool IsQuiet = false; ///< It lies on a path through the frame that never needs the link.

  bool isDeadEnd() const { return !HasEpilogue && Block->succ_empty(); }

  /// Its successors within the frame.
  auto successors() const {
    return llvm::make_range(Block->succ_begin(),
                            HasEpilogue ? Block->succ_begin() : Block->succ_end());
  }
};

class FramedBlocks {
public:
  /// Nothing if every path needs the link, or the frame is not the same in all of the blocks.
  static std::optional<FramedBlocks> find(llvm::MachineBasicBlock &Prologue,
                                          const AArch64Names &A64);

  /// The first holds the prologue.
  llvm::ArrayRef<Framed> all() const { return Blocks; }
  unsigned indexOf(const llvm::MachineBasicBlock *MBB) const { return IndexOf.at(MBB); }
  const Framed &operator[](const llvm::MachineBasicBlock *MBB) const {
    return Blocks[indexOf(MBB)];
  }

private:
  bool isEnteredOnlyThroughPrologue() const;
  void findQuietPaths();

  std::vector<Framed> Blocks;
  llvm::DenseMap<const llvm::MachineBasicBlock *, unsigned> IndexOf;
};

/// Where a path that has made a call joins a quiet one, these give it a copy of the rest of the
/// loop, or of the function, if that is short. The copy can stay linked, and the original unlinked.
void separateQuietLoops(const FramedBlocks &Frame);
void separateQuietEnds(const FramedBlocks &Frame);

} // namespace acs

#endif
