// Under preserve_all the saves can take more room than a pair's offset reaches, and x28 or a nonce
// may be what tips them over. LLVM does not notice: the offset wraps, to below SP.
#include "Stages.h"

#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {

void splitFarSaves(MachineFunction &MF, const AArch64Names &A64) {
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &Pair : make_early_inc_range(MBB)) {
      const bool Saves = Pair.getOpcode() == A64.STPXi;
      if ((!Saves && Pair.getOpcode() != A64.LDPXi) || !Pair.getOperand(3).isImm() ||
          isInt<7>(Pair.getOperand(3).getImm()))
        continue;
      for (const unsigned Half : {0U, 1U})
        BuildMI(MBB, Pair, Pair.getDebugLoc(), TII.get(Saves ? A64.STRXui : A64.LDRXui))
            .add(Pair.getOperand(Half))
            .addReg(Pair.getOperand(2).getReg())
            .addImm(Pair.getOperand(3).getImm() + Half)
            .setMIFlags(Pair.getFlags());
      Pair.eraseFromParent();
    }
}

} // namespace acs
