// -ffixed-x28 would also take away the save slot. The one other way to reserve a register is an
// option of the whole process, which LLVM reads whenever it makes a subtarget. So the option is
// switched while the subtargets are made. reserveSlots checks that this had its effect.
#include "ChainRegister.h"

#include "Modes.h"
#include "llvm/Support/CommandLine.h"

#include <mutex>

using namespace llvm;

namespace acs {

static std::mutex Switching;

static cl::list<std::string> &reservedList() {
  cl::Option *Option = cl::getRegisteredOptions().lookup("reserve-regs-for-regalloc");
  if (!Option)
    reportFatalUsageError("acs: this LLVM cannot keep x28 from its register allocator");
  return static_cast<cl::list<std::string> &>(*Option);
}

void prepareToReserve() {
  static std::once_flag Added;
  std::call_once(Added, [] { reservedList().push_back("X28"); });
}

/// ThinLTO's other threads may be reading the list for their optimisers, to which x28 makes no
/// difference. So one character changes, and nothing moves.
static void setReserved(bool Reserved) {
  cl::list<std::string> &List = reservedList();
  List[List.size() - 1].front() = Reserved ? 'X' : '-';
}

/// Subtargets are cached by their features. Empty ones give each kind of function a subtarget that
/// neither the other kind nor the optimiser has made.
static void makeSubtarget(Function &F, const TargetMachine &TM, bool Reserved) {
  constexpr StringLiteral Name = "target-features";
  const StringRef Features = F.hasFnAttribute(Name) ? F.getFnAttribute(Name).getValueAsString()
                                                    : TM.getTargetFeatureString();
  F.addFnAttr(Name, (Features.rtrim(',') + (Reserved ? "," : ",,")).str());
  setReserved(Reserved);
  TM.getSubtargetImpl(F);
}

void assignChainRegister(Module &M, const TargetMachine &TM) {
  prepareToReserve();
  // Under interprocedural allocation, a local function that does not recurse saves no register.
  const bool MustSave = TM.Options.EnableIPRA && any_of(M, isProtected);
  const std::scoped_lock Lock(Switching);
  for (Function &F : M) {
    if (F.isDeclaration())
      continue;
    makeSubtarget(F, TM, isProtected(F));
    if (MustSave)
      F.removeFnAttr(Attribute::NoRecurse);
  }
  setReserved(true);
}

bool isInReservedList(StringRef Name) {
  const std::scoped_lock Lock(Switching);
  return is_contained(reservedList(), Name);
}

} // namespace acs
