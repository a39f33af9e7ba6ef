// The chain's formulas as the compiler emits them. libunwind-acs/base/chain.h has the runtime's.
#include "Markers.h"
#include "Stages.h"

#include "llvm/CodeGen/LivePhysRegs.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/IR/InlineAsm.h"
#include "llvm/MC/MCDwarf.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace acs {
namespace {

/// Writes instructions in front of one marker.
class Sequence {
public:
  Sequence(MachineInstr &Marker, const AArch64Names &A64, const Plan &P)
      : Marker(Marker), A64(A64), P(P) {}

  /// Returns whether the code must go on to fail unless the first scratch register is zero.
  bool expand() {
    switch (Marker.getOperand(0).getImm()) {
    case LateLinkMarker:
      saveToken();
      [[fallthrough]];
    case PushMarker:
      push();
      return false;
    case HoldMarker:
      hold();
      return false;
    case UnlinkMarker:
      hold();
      reload();
      [[fallthrough]];
    default:
      if (P.isShort())
        authenticate();
      else
        compare();
      return !P.isShort();
    }
  }

  MCRegister scratch(unsigned Index) const { return Marker.getOperand(1 + Index).getReg(); }

private:
  void push() {
    const MCRegister Work = scratch(0);
    if (P.isShort()) {
      move(Work, A64.LR);
      sign(A64.PACIA, Work);
      toggleMask(Work);
      move(A64.Chain, Work);
      return;
    }
    if (P.bindsCfa())
      findCfa(scratch(2));
    const Registers Words = boundWords(2);
    MCRegister Inner = A64.Chain;
    for (const MCRegister Word : Words) {
      wide(Word == Words.back() ? A64.Chain : Work, Word, Inner, scratch(1), Work);
      Inner = Work;
    }
  }

  void saveToken() {
    if (P.LateSlots.SavesToken)
      add(A64.STRXui).addReg(A64.Chain).addReg(P.LateSlots.Base).addImm(P.LateSlots.LinkOffset / 8);
  }

  void hold() {
    move(scratch(0), A64.Chain);
    if (P.bindsCfa())
      findCfa(scratch(1));
  }

  void reload() {
    const auto Load = [&](unsigned Opcode, MCRegister Result) {
      return add(Opcode, Result).setMIFlag(MachineInstr::FrameDestroy);
    };
    const int64_t Return = P.LateSlots.ReturnOffset / 8;
    const int64_t Token = P.LateSlots.LinkOffset / 8;
    if (Token == Return + 1 && isInt<7>(Return)) {
      Load(A64.LDPXi, A64.LR).addDef(A64.Chain).addReg(P.LateSlots.Base).addImm(Return);
      return;
    }
    Load(A64.LDRXui, A64.LR).addReg(P.LateSlots.Base).addImm(Return);
    Load(A64.LDRXui, A64.Chain).addReg(P.LateSlots.Base).addImm(Token);
  }

  /// Leaves zero in the first scratch register if, and only if, the link is whole.
  void compare() {
    const Registers Words = boundWords(3);
    MCRegister Inner = A64.Chain;
    for (const MCRegister Word : drop_end(Words)) {
      wide(scratch(1), Word, Inner, scratch(2), scratch(1));
      Inner = scratch(1);
    }
    cancelWide(Words.back(), Inner, scratch(Words.size() == 1 ? 1 : 2));
  }

  /// Turns the held token back into the return address, or into one that faults.
  void authenticate() {
    const MCRegister Token = scratch(0);
    toggleMask(Token);
    sign(A64.AUTIA, Token);
    MachineBasicBlock &MBB = *Marker.getParent();
    const auto Next = next_nodbg(MachineBasicBlock::iterator(Marker), MBB.end());
    if (Next != MBB.end() && Next->getOpcode() == A64.RET)
      Next->getOperand(0).setReg(Token);
    else
      move(A64.LR, Token);
  }

  MachineInstrBuilder add(unsigned Opcode) {
    const TargetInstrInfo &TII = *Marker.getMF()->getSubtarget().getInstrInfo();
    return BuildMI(*Marker.getParent(), Marker, Marker.getDebugLoc(), TII.get(Opcode))
        .setMIFlags(Marker.getFlags());
  }
  MachineInstrBuilder add(unsigned Opcode, MCRegister Result) { return add(Opcode).addDef(Result); }

  /// What a wide token takes in after the caller's, innermost first.
  Registers boundWords(unsigned CfaScratch) const {
    Registers Words = {A64.LR};
    if (P.bindsCfa())
      Words.push_back(scratch(CfaScratch));
    if (P.Nonce)
      Words.push_back(P.Nonce);
    return Words;
  }

  void findCfa(MCRegister Result) {
    add(A64.ADDXri, Result).addReg(A64.FP).addImm(P.CfaFromFP.value_or(0)).addImm(NoShift);
  }

  static constexpr int64_t NoShift = 0;
  static constexpr int64_t Lsr32 = 1 << 6 | 32;

  void logic(unsigned Opcode, MCRegister Result, MCRegister A, MCRegister B, int64_t Shift) {
    add(Opcode, Result).addReg(A).addReg(B).addImm(Shift);
  }
  void move(MCRegister To, MCRegister From) {
    if (To != From)
      logic(A64.ORRXrs, To, A64.XZR, From, NoShift);
  }
  void clear(MCRegister Reg) { add(A64.MOVZXi, Reg).addImm(0).addImm(0); }
  void sign(unsigned Opcode, MCRegister Reg) { add(Opcode, Reg).addReg(Reg).addReg(A64.Chain); }
  void pacga(MCRegister Result, MCRegister A, MCRegister B) {
    add(A64.PACGA, Result).addReg(A).addReg(B);
  }

  void toggleMask(MCRegister Token) {
    if (P.Kind != Link::Masked)
      return;
    const MCRegister Mask = scratch(1);
    clear(Mask);
    sign(A64.PACIA, Mask);
    logic(A64.EORXrs, Token, Token, Mask, NoShift);
    clear(Mask);
  }

  /// One instruction writes \p Result, so that a signal never sees half a token in x28.
  void wide(MCRegister Result, MCRegister A, MCRegister B, MCRegister High, MCRegister Low) {
    pacga(High, A, B);
    pacga(Low, B, A);
    logic(A64.ORRXrs, Result, High, Low, Lsr32);
  }

  void cancelWide(MCRegister A, MCRegister B, MCRegister Half) {
    const MCRegister Token = scratch(0);
    pacga(Half, A, B);
    logic(A64.EORXrs, Token, Token, Half, NoShift);
    pacga(Half, B, A);
    logic(A64.EORXrs, Token, Token, Half, Lsr32);
  }

  MachineInstr &Marker;
  const AArch64Names &A64;
  const Plan &P;
};

} // namespace

/// The thread's count of activations never repeats, but lies in writable memory. The clock cannot
/// be written, but may not have ticked. The nonce takes bits of its own from each.
static void drawNonce(MachineFunction &MF, const AArch64Names &A64, const Plan &P) {
  const TargetSubtargetInfo &Target = MF.getSubtarget();
  const std::string Text = formatv("adrp x16, :gottprel:__acs_activations\n\t"
                                   "ldr x16, [x16, :gottprel_lo12:__acs_activations]\n\t"
                                   "mrs {0}, tpidr_el0\n\t"
                                   "add x16, x16, {0}\n\t"
                                   "ldr {0}, [x16]\n\t"
                                   "add {0}, {0}, #1\n\t"
                                   "str {0}, [x16]\n\t"
                                   "mrs x16, cntvct_el0\n\t"
                                   "bfi {0}, x16, #16, #48",
                                   StringRef(Target.getRegisterInfo()->getName(P.Nonce)).lower());
  // A patchable entry, or XRay's, must stay first. What is patched in may overwrite the nonce.
  const Position Before = find_if(MF.front(), [](const MachineInstr &MI) {
    return !MI.isDebugInstr() && MI.getOpcode() != TargetOpcode::PATCHABLE_FUNCTION_ENTER;
  });
  BuildMI(MF.front(), Before, DebugLoc(), Target.getInstrInfo()->get(TargetOpcode::INLINEASM))
      .addExternalSymbol(MF.createExternalSymbolName(Text))
      .addImm(InlineAsm::Extra_HasSideEffects)
      .addReg(A64.X[16], RegState::ImplicitDefine)
      .addReg(P.Nonce, RegState::ImplicitDefine)
      .setMIFlag(MachineInstr::FrameSetup);
}

static MachineBasicBlock *addFailureBlock(MachineFunction &MF, const AArch64Names &A64,
                                          const DebugLoc &Where) {
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  MachineBasicBlock *Failure = MF.CreateMachineBasicBlock();
  MF.push_back(Failure);
  // The return address was forged: a debugger's backtrace ends here.
  BuildMI(Failure, Where, TII.get(TargetOpcode::CFI_INSTRUCTION))
      .addCFIIndex(MF.addFrameInst(MCCFIInstruction::createUndefined(nullptr, DwarfLR)));
  BuildMI(Failure, Where, TII.get(A64.BL)).addExternalSymbol(ViolationHandler);
  return Failure;
}

static void branchUnlessZero(MachineInstr &Marker, const AArch64Names &A64, MCRegister Reg,
                             MachineBasicBlock &Failure) {
  MachineBasicBlock &MBB = *Marker.getParent();
  MachineFunction &MF = *MBB.getParent();
  MachineBasicBlock *Rest = MF.CreateMachineBasicBlock(MBB.getBasicBlock());
  MF.insert(std::next(MBB.getIterator()), Rest);
  Rest->splice(Rest->begin(), &MBB, std::next(MachineBasicBlock::iterator(Marker)), MBB.end());
  Rest->transferSuccessors(&MBB);
  LivePhysRegs Live;
  computeAndAddLiveIns(Live, *Rest);
  MBB.addSuccessor(Rest, BranchProbability::getOne());
  MBB.addSuccessor(&Failure, BranchProbability::getZero());
  BuildMI(&MBB, Marker.getDebugLoc(), MF.getSubtarget().getInstrInfo()->get(A64.CBNZX))
      .addReg(Reg)
      .addMBB(&Failure);
}

/// The return address of a last call would be the next function's start, which is also what a
/// coroutine library plants under a fiber. A trap keeps the two apart for the unwinder.
static void trapAfterLastCall(MachineFunction &MF, const AArch64Names &A64) {
  for (const MachineBasicBlock &MBB : reverse(MF))
    for (const MachineInstr &MI : reverse(MBB)) {
      if (MI.isMetaInstruction())
        continue;
      if (MI.isCall() && !MI.isReturn())
        BuildMI(&MF.back(), MI.getDebugLoc(), MF.getSubtarget().getInstrInfo()->get(A64.BRK))
            .addImm(1);
      return;
    }
}

/// A function without code would share its address with the next, and the linker would order
/// their entries as it liked. Inline assembly may come to nothing.
static void trapIfEmpty(MachineFunction &MF, const AArch64Names &A64) {
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB)
      if (!MI.isMetaInstruction() && !MI.isInlineAsm())
        return;
  BuildMI(&MF.back(), DebugLoc(), MF.getSubtarget().getInstrInfo()->get(A64.BRK)).addImm(1);
}

void expandMarkers(MachineFunction &MF, const AArch64Names &A64, const Plan &P) {
  trapIfEmpty(MF, A64);
  if (P.Kind == Link::None)
    return;
  SmallVector<MachineInstr *, 8> Markers;
  for (MachineBasicBlock &MBB : MF)
    for (MachineInstr &MI : MBB)
      if (isMarker(MI, A64))
        Markers.push_back(&MI);

  MachineBasicBlock *Failure = nullptr;
  for (MachineInstr *MI : Markers) {
    Sequence Code(*MI, A64, P);
    if (Code.expand()) {
      if (!Failure)
        Failure = addFailureBlock(MF, A64, MI->getDebugLoc());
      branchUnlessZero(*MI, A64, Code.scratch(0), *Failure);
    }
    MI->eraseFromParent();
  }
  if (!Failure)
    trapAfterLastCall(MF, A64);
  if (P.Nonce)
    drawNonce(MF, A64, P);
}

} // namespace acs
