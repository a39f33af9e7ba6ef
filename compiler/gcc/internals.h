// GCC's headers, in the order that they need. They redefine parts of the standard library, so
// whatever includes that comes first.
#ifndef ACS_GCC_INTERNALS_H
#define ACS_GCC_INTERNALS_H

#include "../common/asm_cfi.h"
#include "../common/inline_asm.h"
#include "../common/library_calls.h"
#include "../table/acs_encoder.h"

#include <bitset>
#include <deque>
#include <map>
#include <optional>
#include <set>

// clang-format off
#include <gcc-plugin.h>
#include <bversion.h>
#include <backend.h>
#include <target.h>
#include <rtl.h>
#include <tree.h>
#include <df.h>
#include <memmodel.h>
#include <tm_p.h>
#include <stringpool.h>
#include <attribs.h>
#include <insn-config.h>
#include <regs.h>
#include <emit-rtl.h>
#include <recog.h>
#include <function-abi.h>
#include <cfgrtl.h>
#include <diagnostic-core.h>
// clang-format on

#endif
