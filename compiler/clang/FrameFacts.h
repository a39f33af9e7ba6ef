// What the instructions themselves have done to the frame at each point, whatever the CFI says.
#ifndef ACS_PLUGIN_FRAMEFACTS_H
#define ACS_PLUGIN_FRAMEFACTS_H

#include "CfiState.h"
#include "Stages.h"

namespace acs {

struct FrameFacts {
  /// How far a callee-saved register has come. Where paths differ, several bits are set.
  enum Progress : uint8_t { Untouched = 1, Stored = 2, Overwritten = 4, Reloaded = 8 };

  /// The CFA's distance from each register, where all paths agree on one.
  std::optional<int64_t> AboveSP = 0, AboveFP;
  llvm::SmallVector<uint8_t, 24> Saves; ///< Progress, in the order of FrameFlow::saved().
  bool Linked = false;
  bool ReturnInSlot = false; ///< From the link until x30 is reloaded.
};

class FrameFlow {
public:
  struct SavedRegister {
    llvm::MCRegister Reg;
    unsigned Dwarf;
    uint8_t Slot;
  };

  FrameFlow(const llvm::MachineFunction &MF, const AArch64Names &A64, const Plan &P);

  llvm::ArrayRef<SavedRegister> saved() const { return Saved; }

  /// Visits each directive, and each instruction with the facts just before it, as they are
  /// printed.
  void walk(llvm::MachineFunction &MF,
            llvm::function_ref<void(const llvm::MCCFIInstruction &)> OnDirective,
            llvm::function_ref<void(llvm::MachineInstr &, const FrameFacts &)> OnInstruction) const;

private:
  /// Nothing is known of a block that cannot be reached.
  FrameFacts onEntry(const llvm::MachineBasicBlock &MBB) const;
  void advance(FrameFacts &Facts, const llvm::MachineInstr &MI) const;
  std::optional<int64_t> distanceAfter(const FrameFacts &Facts, const llvm::MachineInstr &MI,
                                       llvm::MCRegister Reg) const;
  void followSaves(FrameFacts &Facts, const llvm::MachineInstr &MI) const;
  void findProbeLoops(const llvm::MachineFunction &MF);
  void solve(const llvm::MachineFunction &MF);

  const AArch64Names &A64;
  const Plan &P;
  const llvm::TargetInstrInfo &TII;
  const llvm::TargetRegisterInfo *TRI;
  llvm::SmallVector<SavedRegister, 24> Saved;
  llvm::SmallDenseMap<const llvm::MachineInstr *, int64_t> AfterProbeLoop;
  std::vector<std::optional<FrameFacts>> OnEntry;
};

} // namespace acs

#endif
