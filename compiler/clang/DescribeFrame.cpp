// Follows the function's own CFI, so that the table and .eh_frame cannot disagree.
#include "Stages.h"

#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/TargetRegisterInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/MC/MCContext.h"
#include "llvm/MC/MCDwarf.h"

using namespace llvm;

namespace acs {
namespace {

constexpr unsigned DwarfRegisters = DwarfV0 + 32;

/// One row of the DWARF table.
struct CfiState {
  unsigned Base = DwarfSP;
  int64_t Offset = 0;
  std::array<uint8_t, DwarfRegisters> Slots = {};
  bool CfaIsComplex = false;
  bool SlotsAreComplex = false; ///< Stays set: DWARF then serves the rest of the function.

  bool savesAny() const { return Slots != decltype(Slots){}; }
  bool isComplex() const { return CfaIsComplex || SlotsAreComplex; }

  void save(unsigned Reg, int64_t At) {
    const bool Ordinary = Reg < DwarfSP || (Reg >= DwarfV0 && Reg < DwarfRegisters);
    if (Ordinary && acs_encode_slot(At) != 0)
      Slots[Reg] = acs_encode_slot(At);
    else
      SlotsAreComplex = true;
  }

  void apply(const MCCFIInstruction &CFI) {
    switch (CFI.getOperation()) {
    case MCCFIInstruction::OpDefCfa:
      CfaIsComplex = false;
      Offset = CFI.getOffset();
      [[fallthrough]];
    case MCCFIInstruction::OpDefCfaRegister:
      Base = CFI.getRegister();
      break;
    case MCCFIInstruction::OpDefCfaOffset:
      Offset = CFI.getOffset();
      break;
    case MCCFIInstruction::OpAdjustCfaOffset:
      Offset += CFI.getOffset();
      break;
    case MCCFIInstruction::OpOffset:
      save(CFI.getRegister(), CFI.getOffset());
      break;
    case MCCFIInstruction::OpRestore:
    case MCCFIInstruction::OpSameValue:
      if (CFI.getRegister() < DwarfRegisters)
        Slots[CFI.getRegister()] = 0;
      break;
    case MCCFIInstruction::OpUndefined: // only in the failure block
      break;
    default:
      if (CFI.getOperation() == MCCFIInstruction::OpEscape &&
          CFI.getValues().front() == dwarf::DW_CFA_def_cfa_expression)
        CfaIsComplex = true;
      else
        SlotsAreComplex = true;
    }
  }
};

class FrameReader {
public:
  FrameReader(MachineFunction &MF, const AArch64Names &A64, Plan &P)
      : MF(MF), A64(A64), P(P), TRI(MF.getSubtarget().getRegisterInfo()) {}

  FrameDescription run() {
    const BitVector LinkedOnEntry = findLinkedBlocks();
    for (MachineBasicBlock &MBB : MF) {
      bool Linked = LinkedOnEntry.test(static_cast<unsigned>(MBB.getNumber()));
      for (MachineInstr &MI : MBB) {
        if (MI.isCFIInstruction())
          follow(MF.getFrameInstructions()[MI.getOperand(0).getCFIIndex()]);
        else if (!MI.isMetaInstruction())
          observe(MI, Linked);
        Linked = linkedAfter(MI, Linked);
      }
    }
    fillLayout();
    if (P.Kind != Link::None && (Result.Layout.return_slot == 0 || Result.Layout.link_slot == 0))
      refuse(MF, P, "its link lies too far from the top of its frame");
    return std::move(Result);
  }

private:
  bool linkedAfter(const MachineInstr &MI, bool Before) const {
    if (!MI.definesRegister(A64.Chain, TRI))
      return Before;
    // Speculative load hardening masks the reloaded x28, which changes nothing.
    return MI.getFlag(MachineInstr::FrameSetup) || (Before && !MI.mayLoad());
  }

  BitVector findLinkedBlocks() const {
    BitVector LinkedOnEntry(MF.getNumBlockIDs());
    if (P.Kind == Link::None)
      return LinkedOnEntry;
    for (const MachineBasicBlock *MBB : depth_first(&MF)) {
      bool Linked = LinkedOnEntry.test(static_cast<unsigned>(MBB->getNumber()));
      for (const MachineInstr &MI : *MBB)
        Linked = linkedAfter(MI, Linked);
      for (const MachineBasicBlock *Next : MBB->successors())
        LinkedOnEntry[static_cast<unsigned>(Next->getNumber())] = Linked;
    }
    return LinkedOnEntry;
  }

  void follow(const MCCFIInstruction &CFI) {
    if (CFI.getOperation() == MCCFIInstruction::OpRememberState)
      Remembered.push_back(Now);
    else if (CFI.getOperation() == MCCFIInstruction::OpRestoreState)
      Now = Remembered.pop_back_val();
    else
      Now.apply(CFI);
    Changed = true;
  }

  uint64_t encodeState() {
    if (!Slots && Now.savesAny())
      Slots = Now.Slots;
    const uint64_t Cfa = acs_encode_cfa(Now.Base, Now.Offset);
    if (Cfa == ACS_ROW_BASE_DWARF || Now.isComplex() || (Now.savesAny() && Now.Slots != Slots))
      return ACS_ROW_BASE_DWARF;
    return Cfa | (Now.savesAny() ? ACS_ROW_SAVED : 0U);
  }

  void observe(MachineInstr &MI, bool Linked) {
    if (std::exchange(Changed, false))
      Encoded = encodeState();
    const uint64_t State = Encoded | (Linked ? ACS_ROW_LINKED : 0U);
    if (State != (Result.Rows.empty() ? 0 : Result.Rows.back().state)) {
      if (!MI.getPreInstrSymbol())
        MI.setPreInstrSymbol(MF, MF.getContext().createTempSymbol());
      Result.Rows.push_back({MI.getPreInstrSymbol(), State, static_cast<uint8_t>(Now.Base)});
    }
    if (MI.isReturn() && Linked)
      refuse(MF, P, "it returns without checking its link");
    if (MI.isReturn() && Now.Slots[DwarfLR] != 0)
      refuse(MF, P, "this LLVM wrote no unwind information for its epilogue");
    // Not only calls: TLS accesses and inline assembly call too, and they all write x30.
    if (Linked && !MI.getFlag(MachineInstr::FrameSetup) &&
        !MI.getFlag(MachineInstr::FrameDestroy) && MI.modifiesRegister(A64.LR, TRI)) {
      CallsDiffer |= AtCalls && AtCalls != State;
      AtCalls = State;
      P.MovesSP |= MI.isInlineAsm();
    }
  }

  /// SP is preferred to x29, which is only a value that some callee kept on the stack.
  bool hasFixedSize() const {
    const MachineFrameInfo &Frame = MF.getFrameInfo();
    for (int Object = 0; Object < Frame.getObjectIndexEnd(); ++Object)
      if (!Frame.isDeadObjectIndex(Object) && Frame.getStackID(Object) != 0)
        return false;
    return !P.MovesSP && !Frame.hasVarSizedObjects() && !Frame.hasOpaqueSPAdjustment() &&
           !TRI->hasStackRealignment(MF) && Frame.getStackSize() <= UINT32_MAX;
  }

  void fillLayout() {
    acs_layout &Layout = Result.Layout;
    Layout.link = static_cast<uint8_t>(P.Kind);
    if (P.KeepsToken)
      Layout.flags |= ACS_FRAME_KEEPS_TOKEN;
    if (AtCalls)
      locateCfa(*AtCalls);
    if (!Slots)
      return;
    const int64_t NonceNumber = P.Nonce ? TRI->getDwarfRegNum(P.Nonce, true) : -1;
    for (unsigned Reg = 0; Reg < DwarfRegisters; ++Reg) {
      const uint8_t Slot = (*Slots)[Reg];
      if (Reg == DwarfLR)
        Layout.return_slot = Slot;
      else if (Reg == DwarfChain)
        Layout.link_slot = Slot;
      else if (Reg == NonceNumber)
        Layout.nonce_slot = Slot;
      else if (Slot != 0)
        Result.Saved.push_back(
            {static_cast<uint8_t>(Reg < DwarfV0 ? Reg : Reg - DwarfV0 + ACS_REGISTER_D0), Slot});
    }
    Layout.saved_count = static_cast<uint8_t>(Result.Saved.size());
  }

  void locateCfa(uint64_t State) {
    acs_layout &Layout = Result.Layout;
    const uint64_t Base = State & ACS_ROW_BASE_MASK;
    const uint64_t Offset = (State >> ACS_ROW_FLAG_BITS) * 16;
    if (CallsDiffer || Base > ACS_ROW_BASE_FP || Offset > UINT32_MAX) {
      Layout.flags |= ACS_FRAME_DWARF;
    } else if (Base == ACS_ROW_BASE_FP && hasFixedSize()) {
      Layout.frame_size = static_cast<uint32_t>(MF.getFrameInfo().getStackSize());
    } else {
      Layout.frame_size = static_cast<uint32_t>(Offset);
      if (Base == ACS_ROW_BASE_FP)
        Layout.flags |= ACS_FRAME_FROM_FP;
    }
  }

  MachineFunction &MF;
  const AArch64Names &A64;
  Plan &P;
  const TargetRegisterInfo *TRI;

  CfiState Now;
  SmallVector<CfiState, 1> Remembered;
  bool Changed = false;
  uint64_t Encoded = 0;
  std::optional<decltype(CfiState::Slots)> Slots;
  std::optional<uint64_t> AtCalls;
  bool CallsDiffer = false;
  FrameDescription Result;
};

} // namespace

FrameDescription describeFrame(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  if (MF.hasBBSections())
    refuse(MF, P, "-fbasic-block-sections and -fsplit-machine-functions scatter its code");
  return FrameReader(MF, A64, P).run();
}

} // namespace acs
