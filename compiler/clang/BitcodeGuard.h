// Keeps a code generator without the plugin from compiling bitcode that was to be protected.
#ifndef ACS_PLUGIN_BITCODEGUARD_H
#define ACS_PLUGIN_BITCODEGUARD_H

#include "llvm/IR/Module.h"

namespace acs {

void addBitcodeGuard(llvm::Module &M);
void removeBitcodeGuard(llvm::Module &M);

} // namespace acs

#endif
