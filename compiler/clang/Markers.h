// Markers stand for the chain's sequences while the late optimisations run.
#ifndef ACS_PLUGIN_MARKERS_H
#define ACS_PLUGIN_MARKERS_H

#include "AArch64Names.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"

namespace acs {

/// The operand of a HINT that no real instruction can have. The HINT's implicit definitions name
/// its scratch registers.
enum Marker : uint16_t {
  PushMarker = 0x1000, ///< After the saves. Defines the scratch registers.
  HoldMarker,          ///< Before x28 is reloaded. Defines the registers for the token and the CFA.
  CheckMarker,         ///< After the epilogue. Defines those and the scratch registers.
  LateLinkMarker,      ///< In the body: makes the link.
  UnlinkMarker,        ///< In the body: reloads x30 and x28, and checks them.
};

inline bool isMarker(const llvm::MachineInstr &MI, const AArch64Names &A64) {
  return MI.getOpcode() == A64.HINT && MI.getOperand(0).getImm() >= PushMarker;
}

using Position = llvm::MachineBasicBlock::iterator;
using Registers = llvm::SmallVector<llvm::MCRegister, 6>;

/// Up to \p Count caller-saved registers that hold no value, and are not written, anywhere from
/// \p From up to \p To.
Registers freeRegisters(const llvm::MachineBasicBlock &MBB,
                        llvm::MachineBasicBlock::const_iterator From,
                        llvm::MachineBasicBlock::const_iterator To, const AArch64Names &A64,
                        unsigned Count);

/// The marker reads x28 and, unless it is a HoldMarker, x30.
llvm::MachineInstrBuilder insertMarker(llvm::MachineBasicBlock &MBB, Position Before,
                                       const AArch64Names &A64, Marker Which,
                                       llvm::ArrayRef<llvm::MCRegister> Defined);

} // namespace acs

#endif
