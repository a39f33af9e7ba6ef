#include "Modes.h"

#include "../common/library_calls.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Constants.h"

using namespace llvm;

namespace acs {

static constexpr StringLiteral ModeAttribute = "acs-mode";
static constexpr StringLiteral RegistersOnly = "acs_registers_only";
static constexpr StringLiteral OptOut = "no_acs";

static StringRef nameOf(Link Mode) {
  switch (Mode) {
  case Link::NoMask:
    return "nomask";
  case Link::Masked:
    return "masked";
  case Link::Wide:
  case Link::Nonce:
  case Link::Cfa:
  case Link::CfaNonce:
    return "wide";
  case Link::None:
    break;
  }
  return "none";
}

Link modeOf(const Function &F) {
  if (F.hasFnAttribute(Attribute::Naked))
    return Link::None;
  return StringSwitch<Link>(F.getFnAttribute(ModeAttribute).getValueAsString())
      .Case("nomask", Link::NoMask)
      .Case("masked", Link::Masked)
      .Case("wide", Link::Wide)
      .Default(Link::None);
}

bool isRegistersOnly(const Function &F) { return F.hasFnAttribute(RegistersOnly); }

static void applyAnnotation(Function &F, StringRef Text) {
  if (Text == RegistersOnly)
    F.addFnAttr(RegistersOnly);
  if (Text == OptOut)
    F.addFnAttr(ModeAttribute, nameOf(Link::None));
}

static void applyAnnotations(Module &M) {
  const GlobalVariable *List = M.getNamedGlobal(Annotations);
  if (!List || !List->hasInitializer())
    return;
  const Constant *Items = List->getInitializer();
  for (unsigned Index = 0; const Constant *Fields = Items->getAggregateElement(Index); ++Index) {
    auto *F = dyn_cast<Function>(Fields->getAggregateElement(0U)->stripPointerCasts());
    StringRef Text;
    if (F && getConstantStringInfo(Fields->getAggregateElement(1U), Text))
      applyAnnotation(*F, Text);
  }
}

static bool isUntagged(const Function &F) {
  return !F.isDeclaration() && !F.hasFnAttribute(ModeAttribute);
}

/// The body of an OpenMP region is part of the function that it was written in.
static bool isOutlinedFromOptOut(const Function &F) {
  const size_t End = F.getName().find(".omp_outlined");
  const Function *Origin =
      End == StringRef::npos ? nullptr : F.getParent()->getFunction(F.getName().take_front(End));
  return Origin && Origin->hasFnAttribute(ModeAttribute) && !isProtected(*Origin);
}

void tagModule(Module &M, Link Mode) {
  applyAnnotations(M);
  for (Function &F : make_filter_range(M, isUntagged))
    F.addFnAttr(ModeAttribute, nameOf(isOutlinedFromOptOut(F) ? Link::None : Mode));
  // For functions that later passes create. A merged module takes the strongest mode.
  if (!M.getModuleFlag(ModeAttribute))
    M.addModuleFlag(Module::Max, ModeAttribute, static_cast<uint32_t>(Mode));
}

void tagForeignFunctions(Module &M) {
  // Profilers and sanitizers may add functions to our own units after the last tagging.
  for (Function &F : make_filter_range(M, isUntagged))
    if (!F.getName().starts_with("__llvm_") && !F.getName().contains(".module_"))
      F.addFnAttr(ModeAttribute, nameOf(Link::None));
}

void bindLongjmps(Module &M) {
  for (const StringRef Name : longjmp_family) {
    Function *F = M.getFunction(Name);
    if (!F || !F->isDeclaration())
      continue;
    FunctionCallee Bound =
        M.getOrInsertFunction(bound_longjmp, F->getFunctionType(), F->getAttributes());
    F->replaceAllUsesWith(Bound.getCallee());
    F->eraseFromParent();
  }
}

void prepareForCodeGen(Module &M) {
  if (const auto *Mode = mdconst::extract_or_null<ConstantInt>(M.getModuleFlag(ModeAttribute)))
    tagModule(M, static_cast<Link>(Mode->getZExtValue()));
  for (Function &F : make_filter_range(M, isProtected)) {
    // The chain takes the place of pac-ret.
    F.removeFnAttr("sign-return-address");
    F.removeFnAttr("sign-return-address-key");
    F.removeFnAttr("branch-protection-pauth-lr");
    F.removeFnAttr("ptrauth-returns");
    // The outliner saves x30 in frames of its own, long after links have been placed.
    F.addFnAttr("nooutline");
    // The frame table is made from the CFI, which must hold at every instruction.
    F.setUWTableKind(UWTableKind::Async);
  }
}

} // namespace acs
