#include "table_writer.h"

#include "modes.h"
#include "stages.h"

// clang-format off
#include <debug.h>
#include <dwarf2asm.h>
#include <expr.h>
#include <output.h>
#include <varasm.h>
// clang-format on

namespace acs {

frame_description description;

static decltype(gcc_target::asm_out) stock;

// The names that GCC gives the current function's labels.
static std::string function_label(const char *kind) {
  return std::string(".L") + kind + std::to_string(current_function_funcdef_no);
}

std::string failure_label() { return function_label("acs_broken"); }

static const char *text_of(acs_label label) { return static_cast<const char *>(label); }

// Its context keeps the names of new labels.
static const acs_sink sink_functions = {
    nullptr,
    [](void *, const uint8_t *bytes, size_t count) {
      for (size_t index = 0; index < count; ++index)
        fprintf(asm_out_file, "%s%u", index == 0 ? "\t.byte\t" : ", ", bytes[index]);
      fputs("\n", asm_out_file);
    },
    [](void *, acs_label to, acs_label from) {
      fprintf(asm_out_file, "\t.4byte\t%s-%s\n", text_of(to), text_of(from));
    },
    [](void *, acs_label to, acs_label from) {
      fprintf(asm_out_file, "\t.uleb128 (%s-%s)>>2\n", text_of(to), text_of(from));
    },
    [](void *, acs_label target) { fprintf(asm_out_file, "\t.4byte\t%s-.\n", text_of(target)); },
    [](void *context) -> acs_label {
      const char *label = static_cast<std::string *>(context)->c_str();
      fprintf(asm_out_file, "%s:\n", label);
      return label;
    }};

// GCC reaches personalities and catch types through DW.ref pointers, which are writable. Returns
// the label of one in RELRO.
static const std::string &pointer_to(rtx symbol) {
  static std::map<std::string, std::string> pointers;
  const std::string target = targetm.strip_name_encoding(XSTR(symbol, 0));
  const auto [found, is_new] = pointers.try_emplace(target);
  if (!is_new)
    return found->second;
  const bool is_shared = !SYMBOL_REF_DECL(symbol) || TREE_PUBLIC(SYMBOL_REF_DECL(symbol));
  found->second = (is_shared ? "__acs_ref." : ".Lacs_ref.") + target;
  const char *label = found->second.c_str();
  if (is_shared)
    fprintf(asm_out_file,
            "\t.pushsection .data.rel.ro.acs,\"awG\",@progbits,%s,comdat\n"
            "\t.weak\t%s\n\t.hidden\t%s\n",
            label, label, label);
  else
    fputs("\t.pushsection .data.rel.ro.acs,\"aw\",@progbits\n", asm_out_file);
  fprintf(asm_out_file, "\t.p2align 3\n%s:\n\t.xword\t", label);
  output_addr_const(asm_out_file, symbol);
  fputs("\n\t.popsection\n", asm_out_file);
  return found->second;
}

static bool write_catch_type(rtx type) {
  if (!plan.is_protected || !SYMBOL_REF_P(type))
    return stock.ttype(type);
  const int size = size_of_encoded_value(ASM_PREFERRED_EH_DATA_FORMAT(0, 1));
  const std::string &pointer = pointer_to(type);
  fprintf(asm_out_file, "\t.%dbyte\t%s-.\n", size, pointer.c_str());
  return true;
}

// SHF_LINK_ORDER makes the linker sort the table by address and drop it with its code. The flag ?
// takes over the group of the code's section, which must be the current one.
static void push_table_section(const char *name, const std::string &begin) {
  static std::map<std::pair<const section *, std::string>, std::string> first_labels;
  tree group = DECL_COMDAT_GROUP(current_function_decl);
  const auto found =
      first_labels.try_emplace({in_section, group ? IDENTIFIER_POINTER(group) : ""}, begin).first;
  fprintf(asm_out_file, "\t.pushsection %s,\"ao?\",@progbits,%s\n", name, found->second.c_str());
}

static void write_entry(const frame_description &frame, rtx personality) {
  const std::string begin = function_label("FB");
  const std::string end = function_label("FE");
  const std::string lsda = function_label("LSDA");
  std::string layout_label = function_label("acs_layout");
  acs_sink sink = sink_functions;
  sink.context = &layout_label;
  std::vector<acs_row_description> rows;
  rows.reserve(frame.rows.size());
  for (const frame_description::row &row : frame.rows)
    rows.push_back({row.start.c_str(), row.state, row.other_base});
  const acs_function_description function = {begin.c_str(),
                                             end.c_str(),
                                             personality ? pointer_to(personality).c_str()
                                                         : nullptr,
                                             personality ? lsda.c_str() : nullptr,
                                             frame.layout,
                                             frame.saved.data(),
                                             rows.data(),
                                             rows.size()};
  app_disable();
  switch_to_section(function_section(current_function_decl));
  acs_label layout = nullptr;
  if (acs_needs_layout(&function)) {
    push_table_section(ACS_LAYOUT_SECTION, begin);
    layout = acs_encode_layout(&sink, &function);
    fputs("\t.popsection\n", asm_out_file);
  }
  push_table_section(ACS_ENTRY_SECTION, begin);
  fputs("\t.p2align 2\n", asm_out_file);
  acs_encode_entry(&sink, &function, layout);
  fputs("\t.popsection\n", asm_out_file);
}

void write_table_entry() {
  write_entry(description,
              crtl->uses_eh_lsda ? get_personality_function(current_function_decl) : NULL_RTX);
}

// GCC prints a thunk without running any pass. It is a leaf that never touches the stack.
static void write_thunk(FILE *file, tree thunk, HOST_WIDE_INT delta, HOST_WIDE_INT vcall_offset,
                        tree function) {
  stock.output_mi_thunk(file, thunk, delta, vcall_offset, function);
  if (is_protected(function))
    write_entry({}, NULL_RTX);
}

static void write_function_end(FILE *file) {
  stock.function_epilogue(file);
  require_protection();
  if (plan.needs_last_trap)
    fputs("\tbrk\t#1000\n", file);
  if (!plan.has_checks)
    return;
  fprintf(file, "%s:\n", failure_label().c_str());
  // The return address was forged: a debugger's backtrace ends here.
  if (dwarf2out_do_cfi_asm())
    fprintf(file, "\t.cfi_undefined %u\n", lr_regno);
  fputs("\tbl\t__acs_return_violation\n", file);
}

void hook_output() {
  stock = targetm.asm_out;
  targetm.asm_out.ttype = write_catch_type;
  targetm.asm_out.output_mi_thunk = write_thunk;
  targetm.asm_out.function_epilogue = write_function_end;
}

} // namespace acs
