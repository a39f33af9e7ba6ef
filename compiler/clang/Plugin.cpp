// Hooks the stages into stock clang and lld.
#include "BitcodeGuard.h"
#include "ChainRegister.h"
#include "FrameFacts.h"
#include "Inlining.h"
#include "Stages.h"

#include "llvm/CodeGen/AsmPrinter.h"
#include "llvm/CodeGen/MachineFunctionPass.h"
#include "llvm/CodeGen/Passes.h"
#include "llvm/CodeGen/RegisterUsageInfo.h"
#include "llvm/CodeGen/TargetPassConfig.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/LegacyPassManagers.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Plugins/PassPlugin.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Target/RegisterTargetPassConfigCallback.h"

#include <mutex>

using namespace llvm;
using namespace acs;

namespace {

enum class Longjmp : uint8_t { Fresh, Bound };

// lld is not given these: there the modes come from the bitcode.
cl::opt<Link> Mode("acs-mode", cl::desc("How return addresses are chained"), cl::init(Link::Wide),
                   cl::values(clEnumValN(Link::Wide, "wide", "64-bit tokens"),
                              clEnumValN(Link::Masked, "masked", "masked pointer signatures"),
                              clEnumValN(Link::NoMask, "nomask", "plain pointer signatures"),
                              clEnumValN(Link::None, "none", "no chain")));
cl::opt<Longjmp> Jumps("acs-longjmp", cl::desc("What this unit's longjmp calls check"),
                       cl::init(Longjmp::Fresh),
                       cl::values(clEnumValN(Longjmp::Fresh, "fresh", "that the target is live"),
                                  clEnumValN(Longjmp::Bound, "bound", "only the buffer")));

bool isSupported(const Triple &Target) {
  return Target.getArch() == Triple::aarch64 && Target.isOSLinux() && Target.isArch64Bit() &&
         Target.getEnvironment() != Triple::GNUILP32;
}

bool isLink() { return Mode.getNumOccurrences() == 0; }

void applyOptions(Module &M) {
  if (isLink()) {
    if (isInReservedList("acs-all-bitcode"))
      tagModule(M, Link::Wide);
    return;
  }
  if (Mode != Link::None && !isSupported(M.getTargetTriple())) {
    M.getContext().emitError("acs: cannot protect code for the target '" +
                             M.getTargetTriple().str() + "': only AArch64 Linux is supported");
    return;
  }
  tagModule(M, Mode);
  if (Jumps == Longjmp::Bound)
    bindLongjmps(M);
}

void beginUnit(Module &M) {
  applyOptions(M);
  separateWithinUnit(M);
}

void endUnit(Module &M) {
  if (isLink())
    return;
  applyOptions(M);
  separateUnits(M);
  addBitcodeGuard(M);
}

void beginLink(Module &M) {
  applyOptions(M);
  tagForeignFunctions(M);
  separateUnits(M);
}

template <void (&Step)(Module &)> struct ModuleStep : PassInfoMixin<ModuleStep<Step>> {
  static PreservedAnalyses run(Module &M, ModuleAnalysisManager & /*Analyses*/) {
    Step(M);
    return PreservedAnalyses::none();
  }
  static bool isRequired() { return true; }
};

/// What the stages of one code generator share. ThinLTO runs several at once.
struct Pipeline : ImmutablePass {
  static inline char ID;
  explicit Pipeline(const TargetMachine &TM) : ImmutablePass(ID), TM(TM), A64(TM) {}
  StringRef getPassName() const override { return "ACS function attributes"; }

  // The printer reads attributes in its own doInitialization, before any pass has run.
  bool doInitialization(Module &M) override {
    applyOptions(M);
    prepareForCodeGen(M);
    assignChainRegister(M, TM);
    removeBitcodeGuard(M);
    return true;
  }

  bool doFinalization(Module &M) override {
    for (const Function &F : make_filter_range(M, isProtected))
      if (Plan &P = Plans[&F]; !P.Described && !F.isDeclarationForLinker())
        refuse(F, P, "LLVM has skipped the passes that protect it");
    return false;
  }

  const TargetMachine &TM;
  const AArch64Names A64;
  DenseMap<const Function *, Plan> Plans;
  std::optional<FrameDescription> NextToPrint;
};

enum class Stage : uint8_t { Reserve, Place, Declare, Expand, Describe };

template <Stage Which> class StagePass : public MachineFunctionPass {
public:
  static inline char ID;
  explicit StagePass(Pipeline &Shared) : MachineFunctionPass(ID), Shared(Shared) {}
  StringRef getPassName() const override { return "ACS instrumentation"; }

  bool runOnMachineFunction(MachineFunction &MF) override {
    if (Which == Stage::Place)
      pinSaves(MF);
    if (modeOf(MF.getFunction()) == Link::None)
      return Which == Stage::Place;
    Plan &P = Shared.Plans[&MF.getFunction()];
    if (P.Refused && Which != Stage::Expand)
      return false;
    switch (Which) {
    case Stage::Reserve:
      reserveSlots(MF, Shared.A64, P);
      break;
    case Stage::Place:
      placeMarkers(MF, Shared.A64, P);
      break;
    case Stage::Declare:
      declareClobbers(MF, Shared.A64, P,
                      getAnalysis<PhysicalRegisterUsageInfoWrapperLegacy>().getPRUI());
      break;
    case Stage::Expand:
      removeDeadBlocks(MF);
      expandMarkers(MF, Shared.A64, P);
      break;
    case Stage::Describe:
      describe(MF, P);
      break;
    }
    return true;
  }

  void getAnalysisUsage(AnalysisUsage &Usage) const override {
    if (Which == Stage::Declare)
      Usage.addRequired<PhysicalRegisterUsageInfoWrapperLegacy>();
    if (Which != Stage::Place && Which != Stage::Expand)
      Usage.setPreservesAll();
    MachineFunctionPass::getAnalysisUsage(Usage);
  }

private:
  void describe(MachineFunction &MF, Plan &P) {
    std::call_once(Attached, [&] { attachTableWriter(findPrinter(), Shared.NextToPrint); });
    const FrameFlow Flow(MF, Shared.A64, P);
    mendCfi(MF, Shared.A64, Flow, P);
    Shared.NextToPrint = describeFrame(MF, Shared.A64, Flow, P);
    P.Described = true;
  }

  AsmPrinter &findPrinter() const {
    auto &Manager = static_cast<FPPassManager &>(getResolver()->getPMDataManager());
    for (unsigned Index = 0; Index < Manager.getNumContainedPasses(); ++Index)
      if (Manager.getContainedPass(Index)->getPassName() == "AArch64 Assembly Printer")
        return static_cast<AsmPrinter &>(*Manager.getContainedPass(Index));
    reportFatalUsageError("acs: this LLVM's assembly printer cannot be found");
  }

  Pipeline &Shared;
  std::once_flag Attached;
};

AnalysisID passNamed(StringRef Name) {
  if (const PassInfo *Info = PassRegistry::getPassRegistry()->getPassInfo(Name))
    return Info->getTypeInfo();
  reportFatalUsageError("acs: this LLVM has no pass '" + Name + "'");
}

void addStages(TargetMachine &TM, PassManagerBase &Passes, TargetPassConfig *Config) {
  if (!isSupported(TM.getTargetTriple()))
    return;
  auto *Shared = new Pipeline(TM);
  Passes.add(Shared);
  const bool ShrinkWraps = TM.getOptLevel() != CodeGenOptLevel::None;
  Config->insertPass(ShrinkWraps ? &ShrinkWrapID : &FixupStatepointCallerSavedID,
                     new StagePass<Stage::Reserve>(*Shared));
  Config->insertPass(&PrologEpilogCodeInserterID, new StagePass<Stage::Place>(*Shared));
  if (TM.Options.EnableIPRA)
    Config->insertPass(passNamed("RegUsageInfoCollector"), new StagePass<Stage::Declare>(*Shared));
  Config->insertPass(passNamed("aarch64-ptrauth"), new StagePass<Stage::Expand>(*Shared));
  Config->insertPass(passNamed("unpack-mi-bundles"), new StagePass<Stage::Describe>(*Shared));
}

const RegisterTargetPassConfigCallback Registration(addStages);

void registerCallbacks(PassBuilder &Builder) {
  prepareToReserve();
  Builder.registerPipelineStartEPCallback([](ModulePassManager &Passes, OptimizationLevel) {
    Passes.addPass(ModuleStep<beginUnit>());
  });
  Builder.registerOptimizerLastEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel, ThinOrFullLTOPhase Phase) {
        Passes.addPass(ModuleStep<endUnit>());
        if (Phase == ThinOrFullLTOPhase::ThinLTOPreLink)
          Passes.addPass(ModuleStep<stopForcingOtherUnitsInline>());
      });
  Builder.registerFullLinkTimeOptimizationEarlyEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) {
        Passes.addPass(ModuleStep<beginLink>());
      });
  Builder.registerPipelineEarlySimplificationEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel, ThinOrFullLTOPhase Phase) {
        if (Phase == ThinOrFullLTOPhase::ThinLTOPostLink)
          Passes.addPass(ModuleStep<beginLink>());
      });
}

} // namespace

extern "C" LLVM_ATTRIBUTE_VISIBILITY_DEFAULT PassPluginLibraryInfo llvmGetPassPluginInfo() {
  return {LLVM_PLUGIN_API_VERSION, "acs", "1", registerCallbacks, nullptr};
}
