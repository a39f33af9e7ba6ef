// What the user asked for, kept on declarations so that it travels in LTO objects.
#ifndef ACS_GCC_MODES_H
#define ACS_GCC_MODES_H

#include "internals.h"

namespace acs {

struct unit_options {
  bool is_unprotected = false; // -fno-acs
  bool bound_longjmp = false;  // -facs-longjmp=bound
  // For the sysroot's glibc. Its own jumps go by a seal, so its callers of setjmp keep their token
  // in place of drawing a nonce, for which the loader has no thread-local storage.
  bool is_c_library = false;
};
extern unit_options options;

// At link time the options are those of the link, and each function's own have come with it.
bool is_link_time();

// Whether this run of the compiler may meet a function to protect.
bool unit_is_protected();

// Teaches GCC clang's attribute annotate, with which a function opts out.
void register_annotations();

// Before LTO objects are written: records the options in the unit's declarations.
void apply_options();

bool is_protected(tree function);

// Whether `function` is runtime code that must keep all of its values out of memory.
bool is_registers_only(tree function);

// The name by which the linker knows `function`.
std::string_view symbol_of(tree function);

} // namespace acs

#endif
