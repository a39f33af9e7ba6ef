#include "Inlining.h"

#include "Modes.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/InstrTypes.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace acs {

static bool isUnprotected(const Function &F) { return !F.isDeclaration() && !isProtected(F); }

static void forCallsFromProtectedCode(Module &M, function_ref<void(CallBase &, Function &)> Visit) {
  for (Function &Caller : make_filter_range(M, isProtected))
    for (Instruction &I : instructions(Caller))
      if (auto *Call = dyn_cast<CallBase>(&I))
        if (auto *To = dyn_cast<Function>(Call->getCalledOperand()->stripPointerCastsAndAliases()))
          Visit(*Call, *To);
}

/// What a call says outranks what its callee says, and `flatten` makes it say always_inline.
static void keepCallsFromProtectedCode(Module &M) {
  forCallsFromProtectedCode(M, [](CallBase &Call, const Function &Callee) {
    if (isUnprotected(Callee)) {
      Call.removeFnAttr(Attribute::AlwaysInline);
      Call.setIsNoInline();
    }
  });
}

static bool isCall(const Use &U) {
  const auto *Call = dyn_cast<CallBase>(U.getUser());
  return Call && Call->isCallee(&U);
}

static bool isAnnotation(const Use &U) {
  const auto HoldsAnnotations = [](const User *List) {
    return any_of(List->users(), [](const User *Owner) { return Owner->getName() == Annotations; });
  };
  return isa<ConstantStruct>(U.getUser()) && all_of(U.getUser()->users(), HoldsAnnotations);
}

/// A function that is always inlined needs no definition, as with C's plain `inline`.
static void callLocalCopy(Function &F) {
  ValueToValueMapTy Map;
  Function *Copy = CloneFunction(&F, Map);
  Copy->setLinkage(GlobalValue::InternalLinkage);
  F.replaceUsesWithIf(Copy, isCall);
}

void separateWithinUnit(Module &M) {
  if (none_of(M, isProtected))
    return;
  for (Function *F : to_vector(make_pointer_range(make_filter_range(M, isUnprotected)))) {
    if (F->hasAvailableExternallyLinkage() && F->hasFnAttribute(Attribute::AlwaysInline))
      callLocalCopy(*F);
    // Any call through a pointer may turn out to be one of this function.
    if (!all_of(F->uses(), [](const Use &U) { return isCall(U) || isAnnotation(U); })) {
      F->removeFnAttr(Attribute::AlwaysInline);
      F->addFnAttr(Attribute::NoInline);
    }
  }
  keepCallsFromProtectedCode(M);
}

void separateUnits(Module &M) {
  for (Function &F : M)
    // The inliner wants the two functions to agree on this attribute, to which no compiler gives
    // this value. prepareForCodeGen removes it with the rest of pac-ret.
    if (isProtected(F))
      F.addFnAttr("branch-protection-pauth-lr", "true");
    else if (isUnprotected(F))
      F.removeFnAttr(Attribute::AlwaysInline);
  keepCallsFromProtectedCode(M);
}

void stopForcingOtherUnitsInline(Module &M) {
  forCallsFromProtectedCode(M, [](CallBase &Call, const Function &Callee) {
    if (Callee.isDeclaration())
      Call.removeFnAttr(Attribute::AlwaysInline);
  });
}

} // namespace acs
