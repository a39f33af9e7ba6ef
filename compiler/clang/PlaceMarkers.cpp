// Settles the kind of link, now that the frame is known, and marks where it is made and checked.
#include "Markers.h"
#include "Stages.h"

#include "llvm/CodeGen/LiveRegUnits.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/MC/MCContext.h"

using namespace llvm;

namespace acs {
namespace {

class MarkerPlacer {
public:
  MarkerPlacer(MachineFunction &MF, const AArch64Names &A64, Plan &P)
      : MF(MF), A64(A64), P(P), TRI(*MF.getSubtarget().getRegisterInfo()) {}

  void run() {
    MachineInstr *Saves = nullptr;
    for (MachineBasicBlock &MBB : MF)
      for (MachineInstr &MI : make_early_inc_range(MBB)) {
        if (&MI == P.Placeholder)
          MI.eraseFromParent();
        else if (recordsSaveOfChain(MI))
          Saves = &MI;
      }
    if (!Saves) {
      refuse(MF, P, "this LLVM gave x28 no save slot");
      return;
    }
    linkLate(*Saves->getParent(), A64, P);
    SmallVector<MachineInstr *, 4> Reloads;
    for (MachineBasicBlock &MBB : MF)
      for (MachineInstr &MI : MBB)
        if (!isMarker(MI, A64) && MI.modifiesRegister(A64.Chain, &TRI))
          Reloads.push_back(&MI);
    if (!P.Late)
      markPush(*Saves);
    for (MachineInstr *Reload : Reloads)
      markPop(*Reload);
  }

private:
  static bool recordsSaveOfChain(const MachineInstr &MI) {
    const MCCFIInstruction *CFI = directiveOf(MI);
    return CFI && CFI->getOperation() == MCCFIInstruction::OpOffset &&
           CFI->getRegister() == DwarfChain;
  }

  Registers require(Registers Taken, unsigned Count) {
    if (Taken.size() < Count)
      refuse(MF, P, "its calling convention leaves no register free for the chain");
    return Taken;
  }

  MachineInstrBuilder insert(MachineBasicBlock &MBB, Position Before, Marker Which,
                             ArrayRef<MCRegister> Defined) const {
    const MachineInstrBuilder MI = insertMarker(MBB, Before, A64, Which, Defined);
    if (Which != HoldMarker && P.Nonce)
      MI.addReg(P.Nonce, RegState::Implicit);
    if (Which != CheckMarker && P.bindsCfa())
      MI.addReg(A64.FP, RegState::Implicit);
    return MI;
  }

  bool isReadFrom(MachineBasicBlock &MBB, Position From, MCRegister Reg) const {
    LiveRegUnits Live(TRI);
    Live.addLiveOuts(MBB);
    for (const MachineInstr &MI : reverse(make_range(From, MBB.end())))
      if (!MI.isDebugInstr())
        Live.stepBackward(MI);
    return !Live.available(Reg);
  }

  /// Under preserve_most the arguments may leave too few, but the prologue has just saved others.
  Registers scratchAfterSaves(MachineBasicBlock &MBB, Position At, unsigned Count) const {
    Registers Taken = freeRegisters(MBB, At, At, A64, Count);
    for (const CalleeSavedInfo &Saved : MF.getFrameInfo().getCalleeSavedInfo()) {
      const MCRegister Reg = Saved.getReg();
      if (Taken.size() < Count && is_contained(ArrayRef(A64.X).slice(9, 7), Reg) &&
          Reg != P.Nonce && !isReadFrom(MBB, At, Reg))
        Taken.push_back(Reg);
    }
    return Taken;
  }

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

    const auto SetsFP = [&](const MachineInstr &MI) { return MI.modifiesRegister(A64.FP, &TRI); };
    if (P.bindsCfa() && std::none_of(MBB.begin(), Before, SetsFP))
      refuse(MF, P, "its prologue sets x29 only after the link must be made");

    // The short modes sign x30 in place, unless __builtin_return_address still wants it.
    const bool InPlace = P.isShort() && !isReadFrom(MBB, Before, A64.LR);
    const unsigned Working = P.Kind == Link::NoMask ? 1 : P.bindsCfa() ? 3 : 2;
    const unsigned Count = Working - (InPlace ? 1 : 0);
    Registers Defined = require(scratchAfterSaves(MBB, Before, Count), Count);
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
    // The CFA is taken from the x29 that SP has come from, before that is reloaded.
    const Position Begin = std::find_if(MBB.begin(), Position(Reload), [&](const MachineInstr &MI) {
      return P.bindsCfa() && MI.getFlag(MachineInstr::FrameDestroy) &&
             MI.modifiesRegister(A64.FP, &TRI);
    });
    const unsigned Count = P.Kind == Link::NoMask ? 1 : P.bindsCfa() ? 4 : P.Nonce ? 3 : 2;
    Registers Defined = require(freeRegisters(MBB, Begin, End, A64, Count), Count);
    if (P.Refused)
      return;
    Registers Held = {Defined.front()};
    if (P.bindsCfa())
      Held.push_back(Defined.back());
    insert(MBB, Begin, HoldMarker, Held);
    if (P.isShort())
      Defined.push_back(A64.LR);
    const MachineInstrBuilder Check = insert(MBB, End, CheckMarker, Defined);
    for (const MCRegister Reg : Held)
      Check.addReg(Reg, RegState::Implicit);
  }

  MachineFunction &MF;
  const AArch64Names &A64;
  Plan &P;
  const TargetRegisterInfo &TRI;
};

} // namespace

/// LLVM's CFI is right for only one prologue, and tail duplication may make several. It copies no
/// instruction that has a label.
static void keepPrologueSingle(MachineFunction &MF) {
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : MBB)
      if (MI.getFlag(MachineInstr::FrameSetup) && !MI.isMetaInstruction() && !MI.isPseudo() &&
          !MI.getPreInstrSymbol())
        MI.setPreInstrSymbol(MF, MF.getContext().createTempSymbol());
}

void placeMarkers(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  splitFarSaves(MF, A64);
  if (P.BottomSlot)
    useBottomSlot(MF, A64, *P.BottomSlot);
  const CfiSummary Cfi(MF);
  P.Slots = Cfi.Slots;
  P.CfaFromFP = Cfi.CfaFromFP;
  P.NeedsDwarf = Cfi.IsComplex || P.HasAsmCfi;
  P.HasFixedSize = hasFixedSize(MF, P);
  if (P.Kind != Link::None) {
    // The epilogue or the unwinder will take SP from x29, which a callee may have kept in memory.
    if (P.CfaFromFP && (P.NeedsDwarf || !P.HasFixedSize))
      P.Kind = P.Nonce ? Link::CfaNonce : Link::Cfa;
    MarkerPlacer(MF, A64, P).run();
  } else {
    for (const CalleeSavedInfo &Saved : MF.getFrameInfo().getCalleeSavedInfo())
      if (Saved.getReg() == A64.LR || Saved.getReg() == A64.Chain)
        refuse(MF, P, "frame lowering saved x28 or x30 without warning");
  }
  keepPrologueSingle(MF);
}

} // namespace acs
