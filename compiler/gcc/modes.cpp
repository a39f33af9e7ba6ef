#include "modes.h"

#include <cgraph.h>
#include <fold-const.h>
#include <langhooks.h>
#include <plugin.h>

namespace acs {

unit_options options;

constexpr char annotate[] = "annotate";
constexpr char opt_out[] = "no_acs";

static bool says(tree arguments, const char *text) {
  tree first = TREE_VALUE(arguments);
  const char *said = TREE_CODE(first) == STRING_CST ? TREE_STRING_POINTER(first) : c_getstr(first);
  return said && strcmp(said, text) == 0;
}

static bool is_annotated(tree function, const char *text) {
  for (tree each = lookup_attribute(annotate, DECL_ATTRIBUTES(function)); each;
       each = lookup_attribute(annotate, TREE_CHAIN(each)))
    if (says(TREE_VALUE(each), text))
      return true;
  return false;
}

void register_annotations() {
  static const attribute_spec spec = {annotate, 1,     -1,      false,  false,
                                      false,    false, nullptr, nullptr};
  register_attribute(&spec);
}

bool is_link_time() { return strcmp(lang_hooks.name, "GNU GIMPLE") == 0; }

bool unit_is_protected() { return !options.is_unprotected || is_link_time(); }

bool is_protected(tree function) { return unit_is_protected() && !is_annotated(function, opt_out); }

bool is_registers_only(tree function) { return is_annotated(function, "acs_registers_only"); }

std::string_view symbol_of(tree function) {
  return targetm.strip_name_encoding(IDENTIFIER_POINTER(DECL_ASSEMBLER_NAME(function)));
}

static void mark_unprotected(tree function) {
  tree text = build_tree_list(NULL_TREE, build_string(sizeof opt_out, opt_out));
  TREE_TYPE(TREE_VALUE(text)) = build_array_type_nelts(char_type_node, sizeof opt_out);
  DECL_ATTRIBUTES(function) = tree_cons(get_identifier(annotate), text, DECL_ATTRIBUTES(function));
}

static void bind_if_longjmp(tree function) {
  if (std::count(std::begin(longjmp_family), std::end(longjmp_family), symbol_of(function)) == 0)
    return;
  SET_DECL_RTL(function, NULL_RTX);
  symtab->change_decl_assembler_name(function, get_identifier(bound_longjmp));
}

void apply_options() {
  if (is_link_time())
    return;
  cgraph_node *node = nullptr;
  FOR_EACH_FUNCTION(node) {
    tree function = node->decl;
    if (!node->definition) {
      if (options.bound_longjmp)
        bind_if_longjmp(function);
    } else if (options.is_unprotected && !is_annotated(function, opt_out)) {
      mark_unprotected(function);
    }
  }
}

} // namespace acs
