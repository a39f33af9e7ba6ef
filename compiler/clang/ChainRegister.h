// Keeps x28 from the register allocator in protected functions, and in no others.
#ifndef ACS_PLUGIN_CHAINREGISTER_H
#define ACS_PLUGIN_CHAINREGISTER_H

#include "llvm/IR/Module.h"
#include "llvm/Target/TargetMachine.h"

namespace acs {

/// Each thread must call this before it optimises or compiles anything.
void prepareToReserve();

/// Before code generation: settles for each function of \p M whether it may use x28.
void assignChainRegister(llvm::Module &M, const llvm::TargetMachine &TM);

/// Whether \p Name is in -reserve-regs-for-regalloc. LLVM ignores a name that is no register's,
/// and lld reads its options before it loads a plugin, so this is how a link gives us one.
bool isInReservedList(llvm::StringRef Name);

} // namespace acs

#endif
