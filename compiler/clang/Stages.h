// The stages that a protected function goes through, in their order.
#ifndef ACS_PLUGIN_STAGES_H
#define ACS_PLUGIN_STAGES_H

#include "../table/acs_encoder.h"
#include "AArch64Names.h"
#include "Modes.h"
#include "llvm/CodeGen/MachineFunction.h"
#include "llvm/IR/DiagnosticInfo.h"

#include <optional>

namespace llvm {
class AsmPrinter;
} // namespace llvm

namespace acs {

/// What the stages tell each other about one function.
struct Plan {
  Link Kind = Link::None;
  llvm::MCRegister Nonce; ///< Link::Nonce: the register in whose save slot the nonce lives.
  bool KeepsToken = false;
  bool MovesSP = false; ///< SP may differ from one call to the next.
  bool Refused = false; ///< An error has been reported; later stages pass the function by.
};

/// Stands for a chain sequence while the late optimisations run, as the operand of a HINT that
/// no real instruction can have. The HINT's implicit operands name its scratch registers.
enum Marker : uint16_t {
  PushMarker = 0x1000, ///< After the saves. Defines the scratch registers.
  HoldMarker,          ///< Before x28 is reloaded. Defines the register that holds the token.
  CheckMarker,         ///< After the epilogue. Defines that register and the scratch registers.
};

/// The frame table's view of one function.
struct FrameDescription {
  acs_layout Layout = {};
  llvm::SmallVector<acs_saved_register, 12> Saved;
  llvm::SmallVector<acs_row_description, 8> Rows;
};

/// Just before frame lowering: decides on the link and makes the prologue save x28.
void reserveSlots(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// Just after frame lowering, in unprotected functions too: keeps each save ahead of its CFI.
void pinSaves(llvm::MachineFunction &MF);

/// Just after frame lowering: marks where the link is pushed and popped.
void placeMarkers(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// Once nothing moves instructions any more: turns markers into code.
void expandMarkers(llvm::MachineFunction &MF, const AArch64Names &A64, const Plan &P);

/// Corrects the CFI that describeFrame and the unwinder are about to rely on.
void mendCfi(llvm::MachineFunction &MF, const AArch64Names &A64);

/// Just before printing: reads the finished function.
FrameDescription describeFrame(llvm::MachineFunction &MF, const AArch64Names &A64, Plan &P);

/// Makes \p Printer write a table entry after each function for which \p Next is set.
void attachTableWriter(llvm::AsmPrinter &Printer, std::optional<FrameDescription> &Next);

/// Reports a compile error that names the function, the cause and the way out.
inline void refuse(const llvm::MachineFunction &MF, Plan &P, const llvm::Twine &Cause,
                   const llvm::DebugLoc &Where = {}) {
  if (P.Refused)
    return;
  P.Refused = true;
  const llvm::Function &F = MF.getFunction();
  const std::string Message = ("acs: cannot protect '" + F.getName() + "': " + Cause +
                               "; opt it out with __attribute__((annotate(\"no_acs\")))")
                                  .str();
  F.getContext().diagnose(llvm::DiagnosticInfoUnsupported(F, Message, Where));
}

} // namespace acs

#endif
