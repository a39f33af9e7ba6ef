// Decides what a function needs, and refuses what cannot be protected.
#include "chain_register.h"
#include "modes.h"
#include "sequences.h"
#include "stages.h"

// clang-format off
#include <gimple.h>
#include <gimple-iterator.h>
#include <cgraph.h>
// clang-format on

namespace acs {

function_plan plan;

void refuse(const char *cause, const rtx_insn *where) {
  if (!std::exchange(plan.is_protected, false))
    return;
  const bool is_located = where && INSN_HAS_LOCATION(where);
  error_at(is_located ? INSN_LOCATION(where) : DECL_SOURCE_LOCATION(current_function_decl),
           "acs: cannot protect %qD: %s; opt it out with %s", current_function_decl, cause,
           "__attribute__((annotate(\"no_acs\")))");
}

static bool is_setjmp(std::string_view name) {
  return std::count(std::begin(setjmp_family), std::end(setjmp_family), name) != 0;
}

static bool may_call_setjmp_indirectly(const gcall *call) {
  return std::any_of(
      std::begin(setjmp_family), std::end(setjmp_family), [&](std::string_view name) {
        const cgraph_node *node =
            cgraph_node::get_for_asmname(get_identifier_with_length(name.data(), name.size()));
        return node && node->address_taken &&
               types_compatible_p(TREE_TYPE(node->decl), gimple_call_fntype(call));
      });
}

// Prologues use x9 to x13, and a sibling call leaves through x16 or x17.
static void choose_nonce_register() {
  for (const unsigned regno : {14U, 15U, 11U})
    if (!plan.nonce_regno && is_scratch(regno))
      plan.nonce_regno = regno;
  if (!plan.nonce_regno)
    refuse("it calls setjmp and has no free register for the nonce");
}

// Finds the calls that record this activation, to come back to it later.
static void plan_for_call(const gcall *call) {
  if (gimple_call_internal_p(call))
    return;
  tree callee = gimple_call_fndecl(call);
  if (!options.is_c_library &&
      (callee ? is_setjmp(symbol_of(callee)) : may_call_setjmp_indirectly(call)))
    choose_nonce_register();
  else if ((gimple_call_flags(call) & ECF_RETURNS_TWICE) != 0 ||
           (callee && keeps_token(symbol_of(callee))))
    plan.keeps_token = true;
}

void plan_function() {
  plan = {};
  plan.is_protected = is_protected(current_function_decl);
  if (!plan.is_protected)
    return;
  // The rows are made from the CFI, which must hold at every instruction.
  flag_unwind_tables = flag_asynchronous_unwind_tables = 1;
  // An entry of the table, and acs-check's proof of it, cover one range of code.
  plan.users_partitioning = std::exchange(flag_reorder_blocks_and_partition, 0);

  basic_block block = nullptr;
  FOR_EACH_BB_FN(block, cfun)
  for (gimple_stmt_iterator at = gsi_start_bb(block); !gsi_end_p(at); gsi_next(&at))
    if (const gcall *call = dyn_cast<gcall *>(gsi_stmt(at)))
      plan_for_call(call);
}

static void plan_for_asm_cfi(const rtx_insn *insn, const char *text) {
  const asm_cfi cfi = read_asm_cfi(text);
  plan.has_asm_cfi |= cfi.present;
  if (cfi.unsupported.empty())
    return;
  const std::string cause =
      "the unwinder cannot obey '" + cfi.unsupported +
      "' in its inline assembly, since it goes by the link and the frame table";
  refuse(cause.c_str(), insn);
}

static void refuse_if_conflicting(const rtx_insn *insn) {
  const char *text = asm_text_of(insn);
  if (text)
    plan_for_asm_cfi(insn, text);
  if (text && (sets(insn, chain_regno) || writes_chain_register(text)))
    refuse("inline assembly writes x28, which holds the chain", insn);
  else if (!CALL_P(insn) && sets(insn, chain_regno))
    refuse("a register variable needs x28, which holds the chain", insn);
  else if (find_reg_note(insn, REG_NON_LOCAL_GOTO, NULL_RTX))
    refuse("a nonlocal goto or __builtin_longjmp leaves frames without checking their links", insn);
}

void refuse_conflicts() {
  if (global_regs[chain_regno])
    refuse("a global register variable takes x28, which holds the chain");
  if (program_owns_chain_register())
    refuse("-ffixed-x28 or -fcall-used-x28 gives x28, which holds the chain, to the program");
  if (cfun->has_nonlocal_label)
    refuse("a nonlocal goto or __builtin_longjmp would enter it without its token");
  if (crtl->calls_eh_return)
    refuse("__builtin_eh_return replaces its return address");
  for (const rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn))
    if (NONDEBUG_INSN_P(insn))
      refuse_if_conflicting(insn);
}

} // namespace acs
