// What the user asked for, kept as function attributes so that it travels with LTO bitcode.
#ifndef ACS_PLUGIN_MODES_H
#define ACS_PLUGIN_MODES_H

#include "acs_table.h"
#include "llvm/IR/Module.h"

namespace acs {

enum class Link : uint8_t {
  None = ACS_LINK_NONE,
  NoMask = ACS_LINK_NOMASK,
  Masked = ACS_LINK_MASKED,
  Wide = ACS_LINK_WIDE,
  Nonce = ACS_LINK_NONCE,
  Cfa = ACS_LINK_CFA,
  CfaNonce = ACS_LINK_CFA_NONCE,
};

constexpr llvm::StringLiteral Annotations = "llvm.global.annotations";

/// Records \p Mode on each function of \p M that has none yet, honouring opt-outs.
void tagModule(llvm::Module &M, Link Mode);

/// Before a link optimises \p M: leaves the functions that another compiler made unprotected,
/// whatever they have been merged with.
void tagForeignFunctions(llvm::Module &M);

/// Sends the calls of longjmp and its family in \p M to the constant-time variant.
void bindLongjmps(llvm::Module &M);

/// Sets the attributes that code generation needs on each protected function.
void prepareForCodeGen(llvm::Module &M);

/// The mode of \p F; Link::None if it is not protected.
Link modeOf(const llvm::Function &F);

inline bool isProtected(const llvm::Function &F) {
  return !F.isDeclaration() && modeOf(F) != Link::None;
}

/// Whether \p F is runtime code that must keep all of its values out of memory.
bool isRegistersOnly(const llvm::Function &F);

} // namespace acs

#endif
