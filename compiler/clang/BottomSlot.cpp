// Beside an even number of other saved registers, x28 would need a store and a load of its own.
// With its slot at the bottom of the frame, those can be the two instructions that move SP.
#include "Stages.h"

#include "llvm/CodeGen/MachineFrameInfo.h"
#include "llvm/CodeGen/MachineInstrBuilder.h"
#include "llvm/CodeGen/MachineRegisterInfo.h"
#include "llvm/CodeGen/TargetFrameLowering.h"
#include "llvm/CodeGen/TargetInstrInfo.h"

using namespace llvm;

namespace acs {

/// How far a load of one register, and of two, can move an aligned SP.
constexpr int64_t SingleStride = 240, PairStride = 496;

/// Whether frame lowering will make the frame with one constant step of SP.
static bool hasSimpleFrame(const MachineFunction &MF, const Plan &P) {
  const Function &F = MF.getFunction();
  const auto ChangesVectorLength = [](const Attribute &A) {
    return A.isStringAttribute() && A.getKindAsString().starts_with("aarch64_pstate_sm");
  };
  return hasFixedSize(MF, P) && !P.Nonce && !P.HasAsmCfi && !F.hasOptNone() &&
         MF.getFrameInfo().isMaxCallFrameSizeComputed() &&
         MF.getFrameInfo().getMaxCallFrameSize() == 0 &&
         is_contained({CallingConv::C, CallingConv::Fast}, F.getCallingConv()) &&
         !F.hasFnAttribute(Attribute::SanitizeMemTag) &&
         !F.hasFnAttribute(Attribute::SpeculativeLoadHardening) && !MF.callsUnwindInit() &&
         none_of(F.getAttributes().getFnAttrs(), ChangesVectorLength);
}

void reserveBottomSlot(MachineFunction &MF, const AArch64Names &A64, Plan &P) {
  MachineFrameInfo &Frame = MF.getFrameInfo();
  // Code that looks at its own frame record may count on the link lying just above it.
  if (!hasSimpleFrame(MF, P) || Frame.isFrameAddressTaken())
    return;
  const MachineRegisterInfo &MRI = MF.getRegInfo();
  const TargetRegisterInfo &TRI = *MRI.getTargetRegisterInfo();
  const bool HasFP = MF.getSubtarget().getFrameLowering()->hasFP(MF);
  int64_t Integers = 0;
  int64_t Floats = 0;
  for (const MCPhysReg *Reg = MRI.getCalleeSavedRegs(); *Reg != 0; ++Reg) {
    if (TRI.getSpillSize(*TRI.getMinimalPhysRegClass(*Reg)) != 8)
      return; // scalable vectors
    if (*Reg == A64.LR || (*Reg == A64.FP && HasFP) || MRI.isPhysRegModified(*Reg))
      ++(TRI.getDwarfRegNum(*Reg, true) < DwarfV0 ? Integers : Floats);
  }
  bool HasLocals = false;
  for (int Object = 0; Object < Frame.getObjectIndexEnd(); ++Object)
    HasLocals |= !Frame.isDeadObjectIndex(Object);
  const int64_t Size = static_cast<int64_t>(Frame.estimateStackSize(MF)) + 8 * (Integers + Floats);
  // The last object goes lowest. The margin is for the slot and for padding.
  constexpr int64_t Margin = 32;
  if (HasLocals && Integers % 2 == 0 && Size + Margin <= PairStride)
    P.BottomSlot = Frame.CreateSpillStackObject(Size + Margin <= SingleStride ? 8 : 16, Align(16));
}

namespace {

class SlotWriter {
public:
  SlotWriter(MachineFunction &MF, const AArch64Names &A64, int Object)
      : MF(MF), A64(A64), TII(*MF.getSubtarget().getInstrInfo()),
        Size(static_cast<int64_t>(MF.getFrameInfo().getStackSize())),
        FromCfa(MF.getFrameInfo().getObjectOffset(Object)),
        HoldsPair(MF.getFrameInfo().getObjectSize(Object) == 16) {}

  void save(MachineInstr &First, MachineInstr &Last) {
    const Position End = std::next(Position(Last));
    MachineBasicBlock &MBB = *Last.getParent();
    if (MachineInstr *Step = findStep(First, Last, -Size))
      replaceStep(*Step, A64.STRXpre, A64.STPXpre, -Size, {});
    else
      transfer(MBB, End, A64.STRXui, {}).setMIFlag(MachineInstr::FrameSetup);
    describe(MBB, End, MCCFIInstruction::createOffset(nullptr, DwarfChain, FromCfa))
        .setMIFlag(MachineInstr::FrameSetup);
  }

  void reload(MachineInstr &First, MachineInstr &Last) {
    describe(*Last.getParent(), std::next(Position(Last)),
             MCCFIInstruction::createRestore(nullptr, DwarfChain))
        .setMIFlag(MachineInstr::FrameDestroy);
    if (MachineInstr *Step = findStep(First, Last, Size))
      replaceStep(*Step, A64.LDRXpost, A64.LDPXpost, Size, RegState::Define);
    else
      transfer(*First.getParent(), First, A64.LDRXui, RegState::Define)
          .setMIFlag(MachineInstr::FrameDestroy);
  }

private:
  using Position = MachineBasicBlock::iterator;
  using Role = decltype(getDefRegState(true));

  /// The instruction that moves SP over the whole frame, if a transfer of x28 can take its place.
  MachineInstr *findStep(MachineInstr &First, MachineInstr &Last, int64_t Amount) const {
    if (Size + FromCfa != 0 || Size > (HoldsPair ? PairStride : SingleStride))
      return nullptr;
    for (MachineInstr &MI : make_range(Position(First), std::next(Position(Last))))
      if (const auto Sum = TII.isAddImmediate(MI, A64.SP);
          Sum && Sum->Reg == A64.SP && Sum->Imm == Amount)
        return &MI;
    return nullptr;
  }

  void replaceStep(MachineInstr &Step, unsigned Single, unsigned Pair, int64_t Amount, Role As) {
    const bool IsPair = Size > SingleStride;
    const MachineInstrBuilder MI = BuildMI(*Step.getParent(), Step, Step.getDebugLoc(),
                                           TII.get(IsPair ? Pair : Single), A64.SP)
                                       .addReg(A64.Chain, As)
                                       .setMIFlags(Step.getFlags());
    if (IsPair)
      MI.addReg(A64.XZR, As);
    MI.addReg(A64.SP).addImm(IsPair ? Amount / 8 : Amount);
    Step.eraseFromParent();
  }

  MachineInstrBuilder transfer(MachineBasicBlock &MBB, Position Before, unsigned Opcode, Role As) {
    return BuildMI(MBB, Before, DebugLoc(), TII.get(Opcode))
        .addReg(A64.Chain, As)
        .addReg(A64.SP)
        .addImm((Size + FromCfa) / 8);
  }

  MachineInstrBuilder describe(MachineBasicBlock &MBB, Position Before,
                               const MCCFIInstruction &CFI) {
    return BuildMI(MBB, Before, DebugLoc(), TII.get(TargetOpcode::CFI_INSTRUCTION))
        .addCFIIndex(MF.addFrameInst(CFI));
  }

  MachineFunction &MF;
  const AArch64Names &A64;
  const TargetInstrInfo &TII;
  const int64_t Size, FromCfa;
  const bool HoldsPair;
};

} // namespace

void useBottomSlot(MachineFunction &MF, const AArch64Names &A64, int Object) {
  SlotWriter Writer(MF, A64, Object);
  for (MachineBasicBlock &MBB : MF)
    for (const auto Part : {MachineInstr::FrameSetup, MachineInstr::FrameDestroy}) {
      const auto Belongs = [&](const MachineInstr &MI) { return MI.getFlag(Part); };
      const auto First = find_if(MBB, Belongs);
      if (First == MBB.end())
        continue;
      MachineInstr &Last = *find_if(reverse(MBB), Belongs);
      if (Part == MachineInstr::FrameSetup)
        Writer.save(*First, Last);
      else
        Writer.reload(*First, Last);
    }
  MF.getFrameInfo().getCalleeSavedInfo().emplace_back(A64.Chain, Object);
}

} // namespace acs
