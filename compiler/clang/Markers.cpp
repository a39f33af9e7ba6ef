#include "Markers.h"

#include "llvm/CodeGen/LiveRegUnits.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {

Registers freeRegisters(const MachineBasicBlock &MBB, MachineBasicBlock::const_iterator From,
                        MachineBasicBlock::const_iterator To, const AArch64Names &A64,
                        unsigned Count) {
  const MachineRegisterInfo &MRI = MBB.getParent()->getRegInfo();
  LiveRegUnits Busy(*MRI.getTargetRegisterInfo());
  Busy.addLiveOuts(MBB);
  for (const MachineInstr &MI : reverse(make_range(To, MBB.end())))
    if (!MI.isDebugInstr())
      Busy.stepBackward(MI);
  for (const MachineInstr &MI : make_range(From, To))
    if (!MI.isDebugInstr())
      Busy.accumulate(MI);
  for (const MCPhysReg *Reg = MRI.getCalleeSavedRegs(); *Reg != 0; ++Reg)
    Busy.addReg(*Reg);

  Registers Free;
  // x16 and x17 come first because -facs-signals authenticates them.
  for (const unsigned Number :
       {16U, 17U, 15U, 14U, 13U, 12U, 11U, 10U, 9U, 8U, 7U, 6U, 5U, 4U, 18U}) {
    const MCRegister Reg = A64.X[Number];
    if (Free.size() < Count && Busy.available(Reg) && !MRI.isReserved(Reg))
      Free.push_back(Reg);
  }
  return Free;
}

MachineInstrBuilder insertMarker(MachineBasicBlock &MBB, Position Before, const AArch64Names &A64,
                                 Marker Which, ArrayRef<MCRegister> Defined) {
  const DebugLoc Where = Which == PushMarker ? DebugLoc() : MBB.findDebugLoc(Before);
  const MachineInstrBuilder MI =
      BuildMI(MBB, Before, Where, MBB.getParent()->getSubtarget().getInstrInfo()->get(A64.HINT))
          .addImm(Which);
  if (Which == PushMarker)
    MI.setMIFlag(MachineInstr::FrameSetup);
  else if (Which == HoldMarker || Which == CheckMarker)
    MI.setMIFlag(MachineInstr::FrameDestroy);
  for (const MCRegister Reg : Defined)
    MI.addReg(Reg, RegState::ImplicitDefine);
  MI.addReg(A64.Chain, RegState::Implicit);
  if (Which != HoldMarker)
    MI.addReg(A64.LR, RegState::Implicit);
  return MI;
}

} // namespace acs
