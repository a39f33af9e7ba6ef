// Follows the function's own CFI, which mendCfi has held against the instructions, so that the
// table and .eh_frame cannot disagree.
#include "FrameFacts.h"

#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/TargetRegisterInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/MC/MCContext.h"

using namespace llvm;

namespace acs {
namespace {

class FrameReader {
public:
  FrameReader(MachineFunction &MF, const AArch64Names &A64, const FrameFlow &Flow, Plan &P)
      : MF(MF), A64(A64), Flow(Flow), P(P), TRI(MF.getSubtarget().getRegisterInfo()) {}

  FrameDescription run() {
    Flow.walk(
        MF,
        [&](const MCCFIInstruction &CFI) {
          Reader.follow(CFI);
          Changed = true;
        },
        [&](MachineInstr &MI, const FrameFacts &Facts) {
          addRow(MI, Facts);
          observe(MI, Facts.Linked);
        });
    fillLayout();
    if (P.Kind != Link::None && (Result.Layout.return_slot == 0 || Result.Layout.link_slot == 0))
      refuse(MF, P, "its link lies too far from the top of its frame");
    return std::move(Result);
  }

private:
  using Cfa = std::pair<unsigned, int64_t>; ///< A register and a distance from it.

  /// ACS_ROW_SAVED says nothing of the two slots of a late link.
  SlotMap coveredByRows(SlotMap Slots) const {
    if (P.Late)
      Slots[DwarfChain] = Slots[DwarfLR] = 0;
    return Slots;
  }

  bool hasAllSlots() const { return coveredByRows(Reader.now().Slots) == coveredByRows(P.Slots); }

  /// Without ACS_ROW_LINKED.
  uint64_t encodeState(const FrameFacts &Facts) {
    const CfiState &Now = Reader.now();
    if (std::exchange(Changed, false)) {
      SavesAny = Now.Slots != SlotMap{};
      NeedsDwarf = Now.isComplex() || P.HasAsmCfi || (SavesAny && !hasAllSlots());
    }
    uint64_t State = acs_encode_cfa(Now.Base, Now.Offset);
    // Beside an odd number of saved floating-point registers, x29 is not a multiple of 16.
    if (State == ACS_ROW_BASE_DWARF && P.HasFixedSize && Facts.AboveSP)
      State = acs_encode_cfa(DwarfSP, *Facts.AboveSP);
    if (NeedsDwarf || State == ACS_ROW_BASE_DWARF)
      return ACS_ROW_BASE_DWARF;
    return State | (SavesAny ? ACS_ROW_SAVED : 0U);
  }

  uint64_t lastState() const { return Result.Rows.empty() ? 0 : Result.Rows.back().state; }

  void addRow(MachineInstr &MI, const FrameFacts &Facts) {
    uint64_t State = encodeState(Facts);
    if (Facts.Linked)
      State |= ACS_ROW_LINKED | ACS_ROW_SAVED;
    else if (P.Late && Facts.ReturnInSlot)
      State = (State & ~uint64_t(ACS_ROW_SAVED)) | ACS_ROW_RELOADING;
    if (State == lastState())
      return;
    if (!MI.getPreInstrSymbol())
      MI.setPreInstrSymbol(MF, MF.getContext().createTempSymbol());
    Result.Rows.push_back({MI.getPreInstrSymbol(), State, static_cast<uint8_t>(Reader.now().Base)});
  }

  static bool reportsViolation(const MachineInstr &MI) {
    return MI.isCall() && MI.getOperand(0).isSymbol() &&
           StringRef(MI.getOperand(0).getSymbolName()) == ViolationHandler;
  }

  void observe(const MachineInstr &MI, bool Linked) {
    if (MI.isReturn() && Linked)
      refuse(MF, P, "it returns without checking its link");
    if (MI.isReturn() && Reader.now().Slots[DwarfLR] != 0)
      refuse(MF, P, "this LLVM wrote no unwind information for its epilogue");
    // Not only calls: TLS accesses and inline assembly call too, and they all write x30.
    if (MI.isReturn() || MI.getFlag(MachineInstr::FrameSetup) ||
        MI.getFlag(MachineInstr::FrameDestroy) || !MI.modifiesRegister(A64.LR, TRI))
      return;
    if (Linked) {
      const Cfa Here = {Reader.now().Base, Reader.now().Offset};
      CallsNeedDwarf |= NeedsDwarf || (AtCalls && AtCalls != Here);
      AtCalls = Here;
    } else if (P.Late && !reportsViolation(MI)) {
      refuse(MF, P, "this LLVM overwrote x30 outside the link");
    }
  }

  static uint8_t numberInTable(unsigned Dwarf) {
    if (Dwarf == DwarfVG)
      return ACS_REGISTER_VG;
    return static_cast<uint8_t>(Dwarf < DwarfV0 ? Dwarf : Dwarf - DwarfV0 + ACS_REGISTER_D0);
  }

  void fillLayout() {
    acs_layout &Layout = Result.Layout;
    Layout.link = static_cast<uint8_t>(P.Kind);
    if (P.KeepsToken)
      Layout.flags |= ACS_FRAME_KEEPS_TOKEN;
    if (P.Late)
      Layout.flags |= ACS_FRAME_LINKS_LATE;
    if (AtCalls)
      locateCfa(AtCalls->first, AtCalls->second);
    const int64_t NonceNumber = P.Nonce ? TRI->getDwarfRegNum(P.Nonce, true) : -1;
    for (unsigned Reg = 0; Reg < DwarfRegisters; ++Reg) {
      const uint8_t Slot = P.Slots[Reg];
      if (Reg == DwarfLR)
        Layout.return_slot = Slot;
      else if (Reg == DwarfChain)
        Layout.link_slot = Slot;
      else if (Reg == NonceNumber)
        Layout.nonce_slot = Slot;
      else if (Slot != 0)
        Result.Saved.push_back({numberInTable(Reg), Slot});
    }
    Layout.saved_count = static_cast<uint8_t>(Result.Saved.size());
  }

  /// SP is preferred to x29, which is only a value that some callee kept on the stack.
  void locateCfa(unsigned Base, int64_t Offset) {
    acs_layout &Layout = Result.Layout;
    if (CallsNeedDwarf || (Base != DwarfSP && Base != DwarfFP) ||
        !isUInt<32>(static_cast<uint64_t>(Offset))) {
      Layout.flags |= ACS_FRAME_DWARF;
    } else if (Base == DwarfFP && P.HasFixedSize) {
      Layout.frame_size = static_cast<uint32_t>(MF.getFrameInfo().getStackSize());
      return;
    } else {
      Layout.frame_size = static_cast<uint32_t>(Offset);
      if (Base == DwarfFP)
        Layout.flags |= ACS_FRAME_FROM_FP;
    }
    if (Base == DwarfFP && !P.bindsCfa())
      refuse(MF, P, "this LLVM's unwind information takes SP from x29 without warning");
  }

  MachineFunction &MF;
  const AArch64Names &A64;
  const FrameFlow &Flow;
  Plan &P;
  const TargetRegisterInfo *TRI;

  CfiReader Reader;
  bool Changed = true; ///< Since the next two were worked out.
  bool SavesAny = false, NeedsDwarf = false;
  std::optional<Cfa> AtCalls;
  bool CallsNeedDwarf = false;
  FrameDescription Result;
};

} // namespace

FrameDescription describeFrame(MachineFunction &MF, const AArch64Names &A64, const FrameFlow &Flow,
                               Plan &P) {
  if (MF.hasBBSections())
    refuse(MF, P, "-fbasic-block-sections and -fsplit-machine-functions scatter its code");
  return FrameReader(MF, A64, Flow, P).run();
}

} // namespace acs
