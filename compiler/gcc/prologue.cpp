// Adds the link to GCC's prologue. That happens before shrink-wrapping, which then chooses a place
// where the link's scratch registers are free.
#include "frame_layout.h"
#include "sequences.h"
#include "stages.h"

#include <explow.h>
#include <opts.h>

#if BUILDING_GCC_MAJOR >= 13
static auto &signing_scope() { return aarch_ra_sign_scope; }
#else
static auto &signing_scope() { return aarch64_ra_sign_scope; }
#endif

namespace acs {

static rtx_insn *(*stock_prologue)();
static std::optional<std::remove_reference_t<decltype(signing_scope())>> users_scope;

// The chain takes the place of pac-ret, whose scope is "none" at 0.
static void suspend_pac_ret() {
  if (!users_scope)
    users_scope = std::exchange(signing_scope(), {});
}

void end_function() {
  signing_scope() = std::exchange(users_scope, std::nullopt).value_or(signing_scope());
  flag_reorder_blocks_and_partition =
      plan.users_partitioning.value_or(flag_reorder_blocks_and_partition);
  plan = {};
}

static rtx_insn *find_last_save() {
  rtx_insn *insn = get_last_insn();
  while (insn && !(RTX_FRAME_RELATED_P(insn) && contains_mem_rtx_p(PATTERN(insn))))
    insn = PREV_INSN(insn);
  return insn;
}

// A row says that all registers are saved or that none has changed. So x29 is set after the last
// save, and after the CFI that GCC would otherwise hold back.
static void save_before_setting_fp() {
  rtx_insn *last_save = find_last_save();
  if (!last_save || !cfun->machine->frame.frame_size.is_constant())
    return;
  rtx_insn *end = emit_insn_after_noloc(gen_blockage(), last_save, nullptr);
  RTX_FRAME_RELATED_P(end) = 1;
  add_reg_note(end, REG_CFA_FLUSH_QUEUE, NULL_RTX);

  std::vector<rtx_insn *> moved;
  for (rtx_insn *insn = get_insns(); insn != last_save; insn = NEXT_INSN(insn)) {
    if (!INSN_P(insn))
      continue;
    if (!moved.empty() && sets(insn, STACK_POINTER_REGNUM))
      return;
    if (sets(insn, fp_regno) ||
        (!moved.empty() && reg_mentioned_p(hard_frame_pointer_rtx, PATTERN(insn))))
      moved.push_back(insn);
  }
  for (rtx_insn *insn : moved)
    reorder_insns_nobb(insn, insn, std::exchange(end, insn));
}

// For a loop that probes the stack below the saves, GCC may give the CFA as if the frame began
// with that loop. The offset is then the loop's own size: whole guard pages, or all that it takes.
static void mend_cfa_of_probes() {
  const aarch64_frame &frame = cfun->machine->frame;
  const int64_t guard_size = INT64_C(1) << param_stack_clash_protection_guard_size;
  // The room for SVE registers has a loop of its own, ahead of the one for the rest.
  bool is_for_vectors = frame.callee_adjust != 0 && !frame.sve_callee_adjust.is_constant();
  rtx_insn *first = is_for_vectors ? get_insns() : find_last_save();
  for (rtx_insn *insn = first; insn; insn = NEXT_INSN(insn)) {
    rtx note = find_reg_note(insn, REG_CFA_DEF_CFA, NULL_RTX);
    if (!note)
      continue;
    const poly_int64 size = is_for_vectors ? frame.sve_callee_adjust : frame.final_adjust;
    const poly_int64 above =
        is_for_vectors ? poly_int64(frame.callee_adjust) : frame.frame_size - frame.final_adjust;
    poly_int64 offset = 0;
    rtx base = strip_offset(XEXP(note, 0), &offset);
    if (offset.is_constant() ? multiple_p(offset, guard_size) : known_eq(offset, size))
      XEXP(note, 0) = plus_constant(Pmode, base, offset + above);
    is_for_vectors &= base != stack_pointer_rtx;
  }
}

// Before a loop that probes an SVE frame, GCC counts the CFA from a register that it has yet to
// set.
static void delay_early_cfa() {
  for (rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn)) {
    rtx note = find_reg_note(insn, REG_CFA_DEF_CFA, NULL_RTX);
    rtx_insn *next = NEXT_INSN(insn);
    if (!note || !REG_P(XEXP(note, 0)) || reg_set_p(XEXP(note, 0), insn) || !next ||
        !reg_set_p(XEXP(note, 0), next))
      continue;
    add_reg_note(next, REG_CFA_DEF_CFA, XEXP(note, 0));
    RTX_FRAME_RELATED_P(next) = 1;
    remove_note(insn, note);
    RTX_FRAME_RELATED_P(insn) = 0;
  }
}

static HARD_REG_SET registers_set_by(const rtx_insn *insns) {
  HARD_REG_SET written = {};
  for (const rtx_insn *insn = insns; insn; insn = NEXT_INSN(insn))
    if (INSN_P(insn) && !sets(insn, lr_regno))
      note_stores(insn, record_hard_reg_sets, &written);
  return written;
}

// Some prologues for SME end in a call.
static void emit_push_before_calls(register_pool &pool, std::optional<unsigned> cfa) {
  rtx_insn *call = get_insns();
  while (call && !(INSN_P(call) && sets(call, lr_regno)))
    call = NEXT_INSN(call);
  emit_push(pool, cfa);
  if (call)
    reorder_insns_nobb(get_last_insn(), get_last_insn(), PREV_INSN(call));
}

static void emit_linking_prologue(rtx_insn *stock) {
  HARD_REG_SET busy = registers_set_by(stock);
  if (plan.nonce_regno) {
    if (TEST_HARD_REG_BIT(busy, *plan.nonce_regno))
      refuse("it calls setjmp and has no free register for the nonce");
    SET_HARD_REG_BIT(busy, *plan.nonce_regno);
  }
  register_pool pool(busy);
  const std::optional<unsigned> cfa = emit_link_inputs(pool);
  emit_insn(stock);
  emit_push_before_calls(pool, cfa);
}

static rtx_insn *generate_prologue() {
  if (!plan.is_protected)
    return stock_prologue();
  suspend_pac_ret();
  start_sequence();
  if (link_kind() == ACS_LINK_NONE)
    emit_insn(stock_prologue());
  else
    emit_linking_prologue(stock_prologue());
  save_before_setting_fp();
  delay_early_cfa();
  mend_cfa_of_probes();
  rtx_insn *insns = get_insns();
  end_sequence();
  return insns;
}

void hook_prologues() { stock_prologue = std::exchange(targetm.gen_prologue, generate_prologue); }

} // namespace acs
