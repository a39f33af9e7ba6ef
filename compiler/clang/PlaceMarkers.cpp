#include "Stages.h"

#include "llvm/CodeGen/LiveRegUnits.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/MC/MCDwarf.h"

using namespace llvm;

namespace acs {
namespace {

class MarkerPlacer {
public:
  MarkerPlacer(MachineFunction &MF, const AArch64Names &A64, Plan &P)
      : MF(MF), A64(A64), P(P), TRI(*MF.getSubtarget().getRegisterInfo()) {}

  void run() {
    SmallVector<MachineInstr *, 4> Reloads;
    MachineInstr *Saves = nullptr;
    for (MachineBasicBlock &MBB : MF)
      for (MachineInstr &MI : make_early_inc_range(MBB)) {
        if (MI.isImplicitDef() && MI.getOperand(0).getReg() == A64.Chain)
          MI.eraseFromParent();
        else if (MI.modifiesRegister(A64.Chain, &TRI))
          Reloads.push_back(&MI);
        else if (recordsSaveOfChain(MI))
          Saves = &MI;
      }
    if (!Saves) {
      refuse(MF, P, "this LLVM gave x28 no save slot");
      return;
    }
    markPush(*Saves);
    for (MachineInstr *Reload : Reloads)
      markPop(*Reload);
  }

private:
  using Position = MachineBasicBlock::iterator;

  bool recordsSaveOfChain(const MachineInstr &MI) const {
    if (!MI.isCFIInstruction())
      return false;
    const MCCFIInstruction &CFI = MF.getFrameInstructions()[MI.getOperand(0).getCFIIndex()];
    return CFI.getOperation() == MCCFIInstruction::OpOffset && CFI.getRegister() == DwarfChain;
  }

  /// The registers that hold a value, or are written, anywhere from \p From up to \p To.
  LiveRegUnits busyRegisters(MachineBasicBlock &MBB, Position From, Position To) const {
    LiveRegUnits Busy(TRI);
    Busy.addLiveOuts(MBB);
    for (const MachineInstr &MI : reverse(make_range(To, MBB.end())))
      if (!MI.isDebugInstr())
        Busy.stepBackward(MI);
    for (const MachineInstr &MI : make_range(From, To))
      if (!MI.isDebugInstr())
        Busy.accumulate(MI);
    return Busy;
  }

  SmallVector<MCRegister, 3> takeScratch(LiveRegUnits Busy, unsigned Count) {
    const MachineRegisterInfo &MRI = MF.getRegInfo();
    for (const MCPhysReg *Reg = MRI.getCalleeSavedRegs(); *Reg != 0; ++Reg)
      Busy.addReg(*Reg);
    SmallVector<MCRegister, 3> Taken;
    // x16 and x17 come first because -facs-signals authenticates them.
    for (const unsigned Number : {16U, 17U, 15U, 14U, 13U, 12U, 11U, 10U, 9U, 8U, 7U, 6U, 5U, 4U}) {
      const MCRegister Reg = A64.X[Number];
      if (Taken.size() < Count && Busy.available(Reg) && !MRI.isReserved(Reg))
        Taken.push_back(Reg);
    }
    if (Taken.size() < Count)
      refuse(MF, P, "its calling convention leaves no register free for the chain");
    return Taken;
  }

  MachineInstrBuilder insert(MachineBasicBlock &MBB, Position Before, Marker Which,
                             ArrayRef<MCRegister> Defined) const {
    const bool Push = Which == PushMarker;
    const MachineInstrBuilder MI =
        BuildMI(MBB, Before, Push ? DebugLoc() : MBB.findDebugLoc(Before),
                MF.getSubtarget().getInstrInfo()->get(A64.HINT))
            .addImm(Which)
            .setMIFlag(Push ? MachineInstr::FrameSetup : MachineInstr::FrameDestroy);
    for (const MCRegister Reg : Defined)
      MI.addReg(Reg, RegState::ImplicitDefine);
    MI.addReg(A64.Chain, RegState::Implicit);
    if (Which != HoldMarker)
      MI.addReg(A64.LR, RegState::Implicit);
    if (Which != HoldMarker && P.Nonce)
      MI.addReg(P.Nonce, RegState::Implicit);
    return MI;
  }

  bool isShort() const { return P.Kind == Link::NoMask || P.Kind == Link::Masked; }

  /// The link goes in once the CFI has said where x28 and x30 were saved.
  void markPush(MachineInstr &Saves) {
    MachineBasicBlock &MBB = *Saves.getParent();
    Position Before = Saves;
    while (Before != MBB.end() && Before->isCFIInstruction())
      ++Before;
    for (MachineInstr &MI : make_range(MBB.begin(), Before)) {
      if (MI.modifiesRegister(A64.LR, &TRI))
        refuse(MF, P, "its prologue overwrites x30 before the link can be made");
      if (MI.mayStore())
        MI.clearKillInfo();
    }

    const LiveRegUnits Busy = busyRegisters(MBB, Before, Before);
    // The short modes sign x30 in place, unless __builtin_return_address still wants it.
    const bool InPlace = isShort() && Busy.available(A64.LR);
    const unsigned Working = P.Kind == Link::NoMask ? 1 : 2;
    SmallVector<MCRegister, 3> Defined = takeScratch(Busy, Working - (InPlace ? 1 : 0));
    if (InPlace)
      Defined.insert(Defined.begin(), A64.LR);
    Defined.push_back(A64.Chain);
    insert(MBB, Before, PushMarker, Defined);
  }

  void markPop(MachineInstr &Reload) {
    MachineBasicBlock &MBB = *Reload.getParent();
    // Not simply the terminator: -fzero-call-used-regs clears the scratch registers before it.
    Position End = MBB.getFirstTerminator();
    while (End != std::next(Position(Reload)) &&
           !std::prev(End)->getFlag(MachineInstr::FrameDestroy))
      --End;
    const auto ReloadsLR = [&](const MachineInstr &MI) {
      return MI.getFlag(MachineInstr::FrameDestroy) && MI.modifiesRegister(A64.LR, &TRI);
    };
    if (!Reload.getFlag(MachineInstr::FrameDestroy) || none_of(MBB, ReloadsLR)) {
      refuse(MF, P, "x28 is written outside its epilogues");
      return;
    }
    const unsigned Count = P.Kind == Link::NoMask ? 1 : P.Kind == Link::Nonce ? 3 : 2;
    SmallVector<MCRegister, 3> Defined = takeScratch(busyRegisters(MBB, Reload, End), Count);
    if (P.Refused)
      return;
    const MCRegister Token = Defined.front();
    insert(MBB, Reload, HoldMarker, Token);
    if (isShort())
      Defined.push_back(A64.LR);
    insert(MBB, End, CheckMarker, Defined).addReg(Token, RegState::Implicit);
  }

  MachineFunction &MF;
  const AArch64Names &A64;
  Plan &P;
  const TargetRegisterInfo &TRI;
};

} // namespace

void placeMarkers(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  if (P.Kind != Link::None) {
    MarkerPlacer(MF, A64, P).run();
    return;
  }
  for (const CalleeSavedInfo &Saved : MF.getFrameInfo().getCalleeSavedInfo())
    if (Saved.getReg() == A64.LR || Saved.getReg() == A64.Chain)
      refuse(MF, P, "frame lowering saved x28 or x30 without warning");
}

} // namespace acs
