// The last look at a function while GCC still has its graph of blocks.
#include "frame_layout.h"
#include "modes.h"
#include "sequences.h"
#include "stages.h"
#include "table_writer.h"

#include <cfganal.h>
#include <output.h>

namespace acs {

static bool is_code(rtx_insn *insn) {
  return active_insn_p(insn) && !JUMP_TABLE_DATA_P(insn) && get_attr_length(insn) != 0;
}

static rtx_insn *last_code_from(rtx_insn *insn, const rtx_insn *limit) {
  while (insn != limit && !is_code(insn))
    insn = PREV_INSN(insn);
  return insn == limit ? nullptr : insn;
}

// __builtin_unreachable has no code, so its block would run on into one with another frame.
static void trap_dead_ends() {
  basic_block block = nullptr;
  FOR_EACH_BB_FN(block, cfun) {
    if (EDGE_COUNT(block->succs) != 0)
      continue;
    const rtx_insn *last = last_code_from(BB_END(block), PREV_INSN(BB_HEAD(block)));
    // The block may end in notes that only -g makes, so the location is not taken from there.
    if (!last || (NONJUMP_INSN_P(last) && GET_CODE(PATTERN(last)) != TRAP_IF))
      emit_insn_after_setloc(targetm.gen_trap(), BB_END(block),
                             last ? INSN_LOCATION(last) : UNKNOWN_LOCATION);
  }
}

// A conditional branch reaches 1 MiB. Alignment is not known yet, and takes some of that.
static bool is_huge() {
  int64_t size = 0;
  for (rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn))
    if (NONDEBUG_INSN_P(insn))
      size += get_attr_length(insn);
  return size >= 1 << 19;
}

static void finish_checks() {
  const bool is_far = is_huge();
  for (rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn))
    if (is_check(insn)) {
      finish_check(insn, failure_label(), is_far);
      plan.has_checks = true;
    }
}

// Also makes sure that the passes since the epilogues have left every path whole.
static void follow_paths() {
  std::vector<std::optional<chain_state>> on_entry(
      static_cast<size_t>(last_basic_block_for_fn(cfun)));
  on_entry[EXIT_BLOCK] = chain_state::callers;
  std::vector<basic_block> queue;
  const auto leave = [&](basic_block block, chain_state state) {
    for (edge next : block->succs) {
      std::optional<chain_state> &known = on_entry[static_cast<size_t>(next->dest->index)];
      if (!known)
        queue.push_back(next->dest);
      else if (known != state)
        refuse("this GCC has made a path that skips its link or the check");
      known = state;
    }
  };
  leave(ENTRY_BLOCK_PTR_FOR_FN(cfun), chain_state::callers);
  while (!queue.empty()) {
    basic_block block = queue.back();
    queue.pop_back();
    chain_state state = on_entry[static_cast<size_t>(block->index)].value_or(chain_state::callers);
    if (LABEL_P(BB_HEAD(block)))
      plan.at_labels[INSN_UID(BB_HEAD(block))] = state;
    const rtx_insn *insn = nullptr;
    FOR_BB_INSNS(block, insn)
    state = state_after(insn, state);
    leave(block, state);
  }
}

void finish_code() {
  trap_dead_ends();
  finish_checks();
  follow_paths();
  // The return address of a last call would be the next function's start, which is also what a
  // coroutine library plants under a fiber. An empty function would share its address.
  const rtx_insn *last = last_code_from(get_last_insn(), nullptr);
  plan.needs_last_trap = !plan.has_checks && (!last || (CALL_P(last) && !SIBLING_CALL_P(last)));
  plan.is_finished = plan.has_links_placed;
}

// This goes by the declaration and not by the plan, which is itself made by a pass.
void require_protection() {
  if (plan.is_finished || cfun->is_thunk || seen_error() || !is_protected(current_function_decl))
    return;
  plan.is_protected = true;
  refuse("GCC has skipped the passes that protect it");
}

} // namespace acs
