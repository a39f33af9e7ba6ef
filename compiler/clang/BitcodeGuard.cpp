// LLVM's printer refuses a variable with appending linkage that it does not know, and shows its
// name. Linkers pass over a name that starts with "llvm.".
#include "BitcodeGuard.h"

#include "Modes.h"
#include "llvm/IR/Constants.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace acs {

static constexpr StringLiteral GuardName =
    "llvm.acs: this bitcode would be compiled without protection, by a step that has not loaded "
    "the plugin, as with -fembed-bitcode or a link without acs-clang";

void addBitcodeGuard(Module &M) {
  if (M.getNamedGlobal(GuardName) || none_of(M, isProtected))
    return;
  ArrayType *Bytes = ArrayType::get(Type::getInt8Ty(M.getContext()), 1);
  auto *Guard = cast<GlobalVariable>(M.getOrInsertGlobal(GuardName, Bytes));
  Guard->setLinkage(GlobalValue::AppendingLinkage);
  Guard->setInitializer(Constant::getNullValue(Bytes));
  appendToCompilerUsed(M, Guard);
}

void removeBitcodeGuard(Module &M) {
  GlobalVariable *Guard = M.getNamedGlobal(GuardName);
  if (!Guard)
    return;
  removeFromUsedLists(M, [&](const Constant *Used) { return Used == Guard; });
  Guard->removeDeadConstantUsers();
  Guard->eraseFromParent();
}

} // namespace acs
