// Keeps functions that are not protected from being inlined into those that are.
#ifndef ACS_PLUGIN_INLINING_H
#define ACS_PLUGIN_INLINING_H

#include "llvm/IR/Module.h"

namespace acs {

/// Before a unit is optimised. A function that opts out may still take in the unit's helpers.
void separateWithinUnit(llvm::Module &M);

/// After that: from now on neither kind is inlined into the other. This is said in attributes that
/// LLVM knows, since the backend of a distributed ThinLTO build runs no pass of a plugin's.
void separateUnits(llvm::Module &M);

/// For the same reason, in ThinLTO's bitcode: a forced call would ignore those attributes.
void stopForcingOtherUnitsInline(llvm::Module &M);

} // namespace acs

#endif
