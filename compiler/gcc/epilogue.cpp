// Checks the link in each epilogue, and makes the epilogue's CFI exact.
#include "epilogue.h"

#include "frame_layout.h"
#include "late_links.h"
#include "modes.h"
#include "stages.h"

#include <explow.h>

namespace acs {

static bool reloads_any(const rtx_insn *insn, unsigned last_regno) {
  if (!NONDEBUG_INSN_P(insn) || !contains_mem_rtx_p(PATTERN(insn)))
    return false;
  for (unsigned regno = 0; regno <= last_regno; ++regno)
    if (is_saved(regno) && sets(insn, regno))
      return true;
  return false;
}

std::vector<rtx_insn *> epilogue::reloads() const {
  std::vector<rtx_insn *> found;
  for (rtx_insn *insn = begin; insn != exit; insn = NEXT_INSN(insn))
    if (reloads_any(insn, LAST_SAVED_REGNUM))
      found.push_back(insn);
  return found;
}

std::vector<epilogue> find_epilogues() {
  std::vector<epilogue> found;
  rtx_insn *begin = nullptr;
  for (rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn)) {
    if (NOTE_P(insn) && NOTE_KIND(insn) == NOTE_INSN_EPILOGUE_BEG)
      begin = insn;
    else if (begin && (returnjump_p(insn) || (CALL_P(insn) && SIBLING_CALL_P(insn))))
      found.push_back({std::exchange(begin, nullptr), insn});
  }
  return found;
}

register_pool free_registers(rtx_insn *from, rtx_insn *to) {
  basic_block block = BLOCK_FOR_INSN(to);
  auto_bitmap live;
  bitmap_copy(live, df_get_live_out(block));
  df_simulate_initialize_backwards(block, live);
  for (rtx_insn *insn = BB_END(block); insn != PREV_INSN(to); insn = PREV_INSN(insn))
    df_simulate_one_insn_backwards(block, insn, live);
  for (rtx_insn *insn = from; insn != to; insn = NEXT_INSN(insn))
    if (NONDEBUG_INSN_P(insn)) {
      df_simulate_find_defs(insn, live);
      df_simulate_uses(insn, live);
    }
  HARD_REG_SET busy;
  REG_SET_TO_HARD_REG_SET(busy, live);
  return register_pool(busy);
}

template <typename emitter> static void emit_before(rtx_insn *place, emitter emit) {
  start_sequence();
  emit();
  rtx_insn *insns = get_insns();
  end_sequence();
  emit_insn_before_setloc(insns, place, INSN_LOCATION(place));
}

// GCC goes on counting the CFA from x29 after it has reloaded that register.
static void count_cfa_from_sp(rtx_insn *insn) {
  const aarch64_frame &frame = cfun->machine->frame;
  const poly_int64 offset = frame.initial_adjust + frame.callee_adjust;
  add_reg_note(insn, REG_CFA_DEF_CFA, plus_constant(Pmode, stack_pointer_rtx, offset));
  RTX_FRAME_RELATED_P(insn) = 1;
}

static void check_link(const epilogue &way_out) {
  rtx_insn *first = way_out.begin;
  while (first != way_out.exit && !reloads_any(first, lr_regno))
    first = NEXT_INSN(first);
  register_pool pool = free_registers(first, way_out.exit);
  const unsigned token = pool.take();
  emit_before(first, [&] {
    rtx_insn *hold = emit_hold(token);
    if (frame_pointer_needed)
      count_cfa_from_sp(hold);
  });
  emit_before(way_out.exit, [&] { emit_check(pool, token); });
}

// GCC says that the registers are restored only once the whole frame is gone. That can take two
// steps, and after the first a signal may overwrite the slots.
static void restore_at_last_reload(const epilogue &way_out) {
  const std::vector<rtx_insn *> reloads = way_out.reloads();
  if (reloads.empty() || sets(reloads.back(), STACK_POINTER_REGNUM))
    return;
  rtx_insn *last = reloads.back();
  emit_insn_before(gen_blockage(), last);
  for (rtx_insn *insn = NEXT_INSN(last); insn != way_out.exit; insn = NEXT_INSN(insn))
    while (rtx note = find_reg_note(insn, REG_CFA_RESTORE, NULL_RTX)) {
      add_reg_note(last, REG_CFA_RESTORE, XEXP(note, 0));
      RTX_FRAME_RELATED_P(last) = 1;
      remove_note(insn, note);
    }
}

void place_checks() {
  if (!epilogue_completed || std::exchange(plan.has_links_placed, true))
    return;
  if (is_registers_only(current_function_decl) && maybe_ne(cfun->machine->frame.frame_size, 0))
    refuse("it must keep its values in registers, but calls a function or spills");
  df_analyze();
  const std::vector<epilogue> epilogues = find_epilogues();
  const std::vector<epilogue> linked =
      link_kind() == ACS_LINK_NONE ? std::vector<epilogue>() : link_late(epilogues);
  for (const epilogue &way_out : linked)
    check_link(way_out);
  for (const epilogue &way_out : epilogues)
    restore_at_last_reload(way_out);
  commit_edge_insertions();
}

} // namespace acs
