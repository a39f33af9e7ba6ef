// The stages that a protected function goes through, in their order.
#ifndef ACS_PLUGIN_STAGES_H
#define ACS_PLUGIN_STAGES_H

#include "AArch64Names.h"
#include "CfiState.h"
#include "Modes.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/IR/DiagnosticInfo.h"

#include <functional>
#include <optional>

namespace llvm {
class AsmPrinter;
class PhysicalRegisterUsageInfo;
} // namespace llvm

namespace acs {

class FrameFlow;

constexpr const char *ViolationHandler = "__acs_return_violation";

/// Where a function that links late finds its link.
struct LateLink {
  llvm::MCRegister Base;
  int64_t ReturnOffset = 0, LinkOffset = 0;
  bool SavesToken = false; ///< Each link saves x28, since the prologue does not.
};

/// What the stages tell each other about one function.
struct Plan {
  Link Kind = Link::None;
  llvm::MCRegister Nonce; ///< The register in whose save slot the nonce lives, if there is one.
  std::optional<int> BottomSlot; ///< The stack object for x28, if frame lowering does not save it.
  const llvm::MachineInstr *Placeholder = nullptr; ///< Defines the registers that must be saved.
  bool KeepsToken = false;
  bool MovesSP = false;   ///< SP may differ from one call to the next.
  bool HasAsmCfi = false; ///< Inline assembly adds to the function's CFI.
  bool Refused = false;   ///< An error has been reported; later stages pass the function by.

  // From frame lowering on.
  SlotMap Slots = {};
  std::optional<int64_t> CfaFromFP; ///< Set if x29 is the frame pointer.
  bool HasFixedSize = false;
  bool NeedsDwarf = false;
  bool Late = false;
  LateLink LateSlots;
  bool Described = false; ///< It has been through every stage.

  bool isShort() const { return Kind == Link::NoMask || Kind == Link::Masked; }
  bool bindsCfa() const { return Kind == Link::Cfa || Kind == Link::CfaNonce; }
};

inline unsigned numberOf(const llvm::MachineBasicBlock &MBB) {
  return static_cast<unsigned>(MBB.getNumber());
}

/// SME's pseudo-instructions become calls, and say so only by naming a callee and its mask.
inline bool isHiddenCall(const llvm::MachineInstr &MI) {
  const auto Has = [&](auto Kind) { return llvm::any_of(MI.operands(), std::mem_fn(Kind)); };
  return !MI.isCall() && Has(&llvm::MachineOperand::isRegMask) &&
         Has(&llvm::MachineOperand::isSymbol);
}

/// The frame table's view of one function.
struct FrameDescription {
  acs_layout Layout = {};
  llvm::SmallVector<acs_saved_register, 12> Saved;
  llvm::SmallVector<acs_row_description, 8> Rows;
};

/// Just before frame lowering: decides on the link and makes the prologue save x28.
void reserveSlots(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// Whether SP is the same distance from the CFA at every call.
bool hasFixedSize(const llvm::MachineFunction &MF, const Plan &P);

/// For reserveSlots: sets Plan::BottomSlot where that saves instructions.
void reserveBottomSlot(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// For placeMarkers: saves and reloads x28 in that slot, as frame lowering would have in its own.
void useBottomSlot(llvm::MachineFunction &MF, const AArch64Names &A64, int Object);

/// For placeMarkers: saves and reloads one by one the registers that lie beyond a pair's reach.
void splitFarSaves(llvm::MachineFunction &MF, const AArch64Names &A64);

/// Just after frame lowering, in unprotected functions too: keeps each save ahead of its CFI.
void pinSaves(llvm::MachineFunction &MF);

/// Just after frame lowering: marks where the link is pushed and popped.
void placeMarkers(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// For placeMarkers: marks a link around the calls alone and sets Plan::Late, if that can be done
/// and gains something. Only an epilogue that must check the link then still reloads x28.
void linkLate(llvm::MachineBasicBlock &Prologue, const AArch64Names &A64, Plan &P);

/// Under interprocedural allocation: corrects what callers are told of the registers that survive.
void declareClobbers(const llvm::MachineFunction &MF, const AArch64Names &A64, const Plan &P,
                     llvm::PhysicalRegisterUsageInfo &Usage);

/// Once no branch is folded any more: removes the blocks that cannot be reached.
void removeDeadBlocks(llvm::MachineFunction &MF);

/// Once nothing moves instructions any more: turns markers into code.
void expandMarkers(llvm::MachineFunction &MF, const AArch64Names &A64, const Plan &P);

/// Makes the CFI, which describeFrame and other unwinders rely on, agree with the instructions.
void mendCfi(llvm::MachineFunction &MF, const AArch64Names &A64, const FrameFlow &Flow,
             const Plan &P);

/// Just before printing: reads the finished function.
FrameDescription describeFrame(llvm::MachineFunction &MF, const AArch64Names &A64,
                               const FrameFlow &Flow, Plan &P);

/// Makes \p Printer write a table entry after each function for which \p Next is set.
void attachTableWriter(llvm::AsmPrinter &Printer, std::optional<FrameDescription> &Next);

/// Reports a compile error that names the function, the cause and the way out.
inline void refuse(const llvm::Function &F, Plan &P, const llvm::Twine &Cause,
                   const llvm::DebugLoc &Where = {}) {
  if (P.Refused)
    return;
  P.Refused = true;
  const std::string Message = ("acs: cannot protect '" + F.getName() + "': " + Cause +
                               "; opt it out with __attribute__((annotate(\"no_acs\")))")
                                  .str();
  F.getContext().diagnose(llvm::DiagnosticInfoUnsupported(F, Message, Where));
}

inline void refuse(const llvm::MachineFunction &MF, Plan &P, const llvm::Twine &Cause,
                   const llvm::DebugLoc &Where = {}) {
  refuse(MF.getFunction(), P, Cause, Where);
}

} // namespace acs

#endif
