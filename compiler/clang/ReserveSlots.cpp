// Refuses what cannot be protected, and has frame lowering save what the link needs.
#include "../common/asm_cfi.h"
#include "../common/library_calls.h"
#include "Stages.h"

#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/RegisterScavenging.h"
#include "llvm/CodeGen/RegisterUsageInfo.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace acs {

static SmallVector<MCPhysReg, 32> calleeSavedRegisters(const MachineFunction &MF) {
  SmallVector<MCPhysReg, 32> List;
  for (const MCPhysReg *Reg = MF.getRegInfo().getCalleeSavedRegs(); *Reg != 0; ++Reg)
    List.push_back(*Reg);
  return List;
}

static void refuseOtherUsesOfChain(const MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  const TargetRegisterInfo *TRI = MF.getSubtarget().getRegisterInfo();
  if (MF.getFunction()
          .getFnAttribute("target-features")
          .getValueAsString()
          .contains("+reserve-x28"))
    refuse(MF, P, "-ffixed-x28 gives x28, which holds the chain, to the program");
  if (!is_contained(calleeSavedRegisters(MF), A64.Chain.id()))
    refuse(MF, P, "its calling convention needs x28, which holds the chain");
  if (!MF.getRegInfo().isReserved(A64.Chain))
    refuse(MF, P, "this LLVM does not keep x28 from its register allocator");
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB) {
      const bool Writes = MI.modifiesRegister(A64.Chain, TRI);
      if (MI.isInlineAsm() && (Writes || writes_chain_register(MI.getOperand(0).getSymbolName())))
        refuse(MF, P, "inline assembly writes x28, which holds the chain", MI.getDebugLoc());
      else if (Writes)
        refuse(MF, P,
               "a register variable or a callee's calling convention needs x28, which holds "
               "the chain",
               MI.getDebugLoc());
    }
}

static void planForAssembly(const MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB) {
      if (!MI.isInlineAsm())
        continue;
      // It may call a function, with any SP.
      P.MovesSP |= MI.modifiesRegister(A64.LR, MF.getSubtarget().getRegisterInfo());
      const asm_cfi Cfi = read_asm_cfi(MI.getOperand(0).getSymbolName());
      P.HasAsmCfi |= Cfi.present;
      if (!Cfi.unsupported.empty())
        refuse(MF, P,
               "the unwinder cannot obey '" + Cfi.unsupported +
                   "' in its inline assembly, since it goes by the link and the frame table",
               MI.getDebugLoc());
    }
}

static void refuseMemory(const MachineFunction &MF, Plan &P) {
  const MachineFrameInfo &Frame = MF.getFrameInfo();
  bool UsesStack = Frame.hasCalls();
  for (int Object = 0; Object < Frame.getObjectIndexEnd(); ++Object)
    UsesStack |= !Frame.isDeadObjectIndex(Object);
  if (UsesStack)
    refuse(MF, P, "it must keep its values in registers, but calls a function or spills");
}

static bool savesReturnAddress(MachineFunction &MF, const AArch64Names &A64) {
  if (MF.getRegInfo().isPhysRegModified(A64.LR, /*SkipNoReturnDef=*/true))
    return true;
  // A leaf may save x30 for a frame record, or to free a register in a large frame. Only the
  // target knows, and asking it can add an emergency slot, which it will add again later.
  MachineFrameInfo &Frame = MF.getFrameInfo();
  const int FirstNewObject = Frame.getObjectIndexEnd();
  BitVector Saved;
  RegScavenger Scavenger;
  MF.getSubtarget().getFrameLowering()->determineCalleeSaves(MF, Saved, &Scavenger);
  SmallVector<int, 2> Emergency;
  Scavenger.getScavengingFrameIndices(Emergency);
  for (const int Object : Emergency)
    if (Object >= FirstNewObject)
      Frame.RemoveStackObject(Object);
  return Saved.test(A64.LR);
}

static bool mayCallSetjmpIndirectly(const CallBase &Call) {
  return Call.isIndirectCall() && any_of(setjmp_family, [&](StringRef Name) {
           const Function *Setjmp = Call.getModule()->getFunction(Name);
           return Setjmp && Setjmp->getFunctionType() == Call.getFunctionType() &&
                  Setjmp->hasAddressTaken();
         });
}

/// Finds the calls that record this activation, to come back to it later.
static void planForReturningTwice(const Function &F, Plan &P) {
  for (const Instruction &I : instructions(F)) {
    const auto *Call = dyn_cast<CallBase>(&I);
    if (!Call)
      continue;
    const StringRef Callee = Call->getCalledOperand()->getName();
    if (is_contained(setjmp_family, std::string_view(Callee)) || mayCallSetjmpIndirectly(*Call))
      P.Kind = Link::Nonce;
    else if (Call->hasFnAttr(Attribute::ReturnsTwice) || keeps_token(Callee))
      P.KeepsToken = true;
  }
}

static void undoShrinkWrapping(MachineFunction &MF) {
  MF.getFrameInfo().clearSavePoints();
  MF.getFrameInfo().clearRestorePoints();
}

/// Declares a scratch register callee-saved. Frame lowering then gives it a slot beside the link
/// and reloads it in each epilogue, however the locals are addressed.
static void reserveNonceSlot(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  MachineRegisterInfo &MRI = MF.getRegInfo();
  const TargetRegisterInfo *TRI = MF.getSubtarget().getRegisterInfo();
  SmallVector<MCPhysReg, 32> List = calleeSavedRegisters(MF);
  // Prologues take x9, and x15 may be an argument.
  for (const unsigned Number : {14U, 13U, 12U, 11U, 10U, 17U}) {
    const MCRegister Reg = A64.X[Number];
    const auto LeavesThroughIt = [&](const MachineBasicBlock &MBB) {
      return MBB.isReturnBlock() && MBB.back().readsRegister(Reg, TRI);
    };
    if (MRI.isReserved(Reg) || is_contained(List, Reg.id()) || any_of(MF, LeavesThroughIt))
      continue;
    P.Nonce = Reg;
    List.insert(List.begin(), static_cast<MCPhysReg>(Reg.id()));
    MRI.setCalleeSavedRegs(List);
    // The nonce is drawn on entry, so the prologue must be there too.
    undoShrinkWrapping(MF);
    return;
  }
  refuse(MF, P, "it calls setjmp and has no free register for the nonce");
}

/// Under conventions such as tailcc the callee pops its stack arguments.
static bool hasCalleeThatPops(const MachineFunction &MF) {
  const unsigned CallEnd = MF.getSubtarget().getInstrInfo()->getCallFrameDestroyOpcode();
  for (const MachineBasicBlock &MBB : MF)
    for (const MachineInstr &MI : MBB)
      if (MI.getOpcode() == CallEnd && MI.getOperand(1).getImm() != 0)
        return true;
  return false;
}

bool hasFixedSize(const MachineFunction &MF, const Plan &P) {
  const MachineFrameInfo &Frame = MF.getFrameInfo();
  for (int Object = 0; Object < Frame.getObjectIndexEnd(); ++Object)
    if (!Frame.isDeadObjectIndex(Object) && Frame.getStackID(Object) != 0)
      return false;
  return !P.MovesSP && !Frame.hasVarSizedObjects() && !Frame.hasOpaqueSPAdjustment() &&
         !MF.getSubtarget().getRegisterInfo()->hasStackRealignment(MF) &&
         Frame.getStackSize() <= UINT32_MAX;
}

void reserveSlots(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  Function &F = MF.getFunction();
  refuseOtherUsesOfChain(MF, A64, P);
  planForAssembly(MF, A64, P);
  if (isRegistersOnly(F))
    refuseMemory(MF, P);
  // LLVM writes no CFI for the epilogues of a minsize function. Selection and allocation, where
  // -Oz gains, are done by now.
  F.removeFnAttr(Attribute::MinSize);
  // LLVM itself may make no frame for such a call, or make it too late.
  const bool HasHiddenCall =
      any_of(MF, [](const MachineBasicBlock &MBB) { return any_of(MBB, isHiddenCall); });
  if (P.Refused || !(HasHiddenCall || savesReturnAddress(MF, A64)))
    return;
  if (HasHiddenCall)
    undoShrinkWrapping(MF);

  P.Kind = modeOf(F);
  P.MovesSP |= hasCalleeThatPops(MF);
  planForReturningTwice(F, P);
  if (P.Kind == Link::Nonce)
    reserveNonceSlot(MF, A64, P);

  reserveBottomSlot(MF, A64, P);

  // A register is saved once something defines it. placeMarkers removes this again.
  const TargetInstrInfo &TII = *MF.getSubtarget().getInstrInfo();
  const MachineInstrBuilder Definition = BuildMI(MF.front(), MF.front().begin(), DebugLoc(),
                                                 TII.get(TargetOpcode::IMPLICIT_DEF), A64.LR);
  P.Placeholder = Definition;
  if (!P.BottomSlot)
    Definition.addReg(A64.Chain, RegState::ImplicitDefine);
  if (P.Nonce)
    Definition.addReg(P.Nonce, RegState::ImplicitDefine);
}

// LLVM goes by the save slots. The nonce has one, but is drawn before it is saved.
void declareClobbers(const MachineFunction &MF, const AArch64Names &A64, const Plan &P,
                     PhysicalRegisterUsageInfo &Usage) {
  std::vector<uint32_t> Preserved = Usage.getRegUsageInfo(MF.getFunction()).vec();
  if (Preserved.empty() || !P.Nonce)
    return;
  const TargetRegisterInfo *TRI = MF.getSubtarget().getRegisterInfo();
  for (const MCRegister Written : {P.Nonce, A64.X[16]})
    for (MCRegAliasIterator Alias(Written, TRI, /*IncludeSelf=*/true); Alias.isValid(); ++Alias)
      Preserved[(*Alias).id() / 32] &= ~(1U << (*Alias).id() % 32);
  Usage.storeUpdateRegUsageInfo(MF.getFunction(), Preserved);
}

} // namespace acs
