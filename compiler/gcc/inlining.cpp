#include "inlining.h"

#include "modes.h"

#include <cgraph.h>

namespace acs {

constexpr char always_inline[] = "always_inline";

static bool (*stock_can_inline)(tree, tree);

static bool is_always_inline(tree function) {
  return lookup_attribute(always_inline, DECL_ATTRIBUTES(function)) != NULL_TREE;
}

// GCC reports each call of an always_inline function that remains. Clones share the list.
static void allow_calls_of(tree function) {
  if (is_always_inline(function))
    DECL_ATTRIBUTES(function) =
        remove_attribute(always_inline, copy_list(DECL_ATTRIBUTES(function)));
}

static bool can_inline(tree caller, tree callee) {
  if (is_protected(caller) && !is_protected(callee)) {
    allow_calls_of(callee);
    return false;
  }
  // A function that opts out takes in its own unit's helpers, but no other unit's protected code.
  if (is_link_time() && !is_protected(caller) && is_protected(callee) && !is_always_inline(callee))
    return false;
  return stock_can_inline(caller, callee);
}

void hook_inlining() {
  stock_can_inline = std::exchange(targetm.target_option.can_inline_p, can_inline);
}

// A function that is only ever inlined needs no definition, as with C's plain `inline`. One whose
// address is taken has a definition elsewhere.
void keep_bodies_of_opt_outs() {
  if (is_link_time() || !unit_is_protected())
    return;
  cgraph_node *node = nullptr;
  FOR_EACH_DEFINED_FUNCTION(node) {
    tree function = node->decl;
    if (DECL_EXTERNAL(function) && is_always_inline(function) && !is_protected(function) &&
        !node->address_taken)
      node->make_decl_local();
  }
}

} // namespace acs
