#ifndef ACS_PLUGIN_INLINEASM_H
#define ACS_PLUGIN_INLINEASM_H

#include "llvm/ADT/StringRef.h"

namespace acs {

/// Whether the assembly \p Text names x28 as a destination. LLVM knows only of the writes that
/// the statement declares.
bool writesChainRegister(llvm::StringRef Text);

} // namespace acs

#endif
