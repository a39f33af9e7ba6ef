#include "lto_guard.h"

#include "modes.h"

#include <cgraph.h>
#include <output.h>

namespace acs {

static bool defines_protected_function() {
  cgraph_node *node = nullptr;
  FOR_EACH_DEFINED_FUNCTION(node)
  if (!DECL_EXTERNAL(node->decl) && is_protected(node->decl))
    return true;
  return false;
}

void add_lto_guard() {
  constexpr char guard[] =
      ".ifndef .Lacs_plugin\n"
      ".error \"acs: this LTO object would be compiled without protection; link it with acs-gcc\"\n"
      ".endif";
  if (flag_generate_lto && !is_link_time() && defines_protected_function())
    symtab->finalize_toplevel_asm(build_string(sizeof guard, guard));
}

void disarm_lto_guard() {
  if (asm_out_file && (flag_generate_lto || is_link_time()))
    fputs("\t.set\t.Lacs_plugin, 1\n", asm_out_file);
}

} // namespace acs
