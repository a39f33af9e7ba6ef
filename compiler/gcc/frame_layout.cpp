#include "frame_layout.h"

#include "stages.h"

namespace acs {

static gcc_target stock;

bool is_saved(unsigned regno) { return known_ge(cfun->machine->frame.reg_offset[regno], 0); }

// GCC saves registers below the locals, where a large frame puts them beyond the table's reach.
#if ACS_GCC_CAN_SAVE_ABOVE_LOCALS
poly_int64 save_offset(unsigned regno) {
  const aarch64_frame &frame = cfun->machine->frame;
  return frame.reg_offset[regno] - frame.frame_size;
}

// This GCC does so of itself in a function that has a stack protector.
static void lay_out_saves_above_locals() {
  tree guard = std::exchange(crtl->stack_protect_guard, error_mark_node);
  stock.compute_frame_layout();
  crtl->stack_protect_guard = guard;
}
#else
poly_int64 save_offset(unsigned regno) {
  const aarch64_frame &frame = cfun->machine->frame;
  return frame.reg_offset[regno] - frame.below_hard_fp_saved_regs_size - frame.hard_fp_offset;
}

// The locals pass for outgoing arguments, which lie below the saves.
static void lay_out_saves_above_locals() {
  const poly_int64 locals = aligned_upper_bound(get_frame_size(), STACK_BOUNDARY / BITS_PER_UNIT);
  const poly_int64 end_of_locals = std::exchange(frame_offset, 0);
  crtl->outgoing_args_size += locals;
  stock.compute_frame_layout();
  aarch64_frame &frame = cfun->machine->frame;
  frame.locals_offset = frame.frame_size - crtl->outgoing_args_size;
  crtl->outgoing_args_size -= locals;
  frame_offset = end_of_locals;
}
#endif

static bool has_distant_slot() {
  for (unsigned regno = 0; regno <= LAST_SAVED_REGNUM; ++regno)
    if (is_saved(regno) && maybe_lt(save_offset(regno), -8 * UINT8_MAX))
      return true;
  return false;
}

// The nonce's register passes for callee-saved. GCC then gives it a slot beside the link and
// reloads it in each epilogue, however the locals are addressed.
static void lay_out_protected_frame() {
  const predefined_function_abi *stock_abi = crtl->abi;
  predefined_function_abi abi = *stock_abi;
  if (plan.nonce_regno) {
    HARD_REG_SET clobbers = abi.full_reg_clobbers();
    CLEAR_HARD_REG_BIT(clobbers, *plan.nonce_regno);
    abi.initialize(abi.id(), clobbers);
    df_set_regs_ever_live(*plan.nonce_regno, true);
  }
  crtl->abi = &abi;
  stock.compute_frame_layout();
  if (is_saved(chain_regno) != is_saved(lr_regno)) {
    df_set_regs_ever_live(chain_regno, is_saved(lr_regno));
    stock.compute_frame_layout();
  }
  // GCC counts on the save of x30 as a probe. A leaf without one is left to DWARF.
  if (has_distant_slot() && (is_saved(lr_regno) || !flag_stack_clash_protection))
    lay_out_saves_above_locals();
  crtl->abi = stock_abi;
}

static void lay_out_frame() {
  if (!plan.is_protected) {
    stock.compute_frame_layout();
    return;
  }
  // GCC saves no fixed register.
  fixed_regs[chain_regno] = 0;
  lay_out_protected_frame();
  fixed_regs[chain_regno] = 1;
}

// A layout has one set of saved registers, so each cannot have a prologue of its own.
static sbitmap separate_components() {
  return plan.is_protected ? nullptr : stock.shrink_wrap.get_separate_components();
}

void hook_frame_layout() {
  stock = targetm;
  targetm.compute_frame_layout = lay_out_frame;
  targetm.shrink_wrap.get_separate_components = separate_components;
}

uint8_t link_kind() {
  if (!is_saved(lr_regno))
    return ACS_LINK_NONE;
  // Only with a frame pointer does an epilogue take SP from x29.
  if (frame_pointer_needed)
    return plan.nonce_regno ? ACS_LINK_CFA_NONCE : ACS_LINK_CFA;
  return plan.nonce_regno ? ACS_LINK_NONCE : ACS_LINK_WIDE;
}

bool has_fixed_size() {
  return !cfun->calls_alloca && cfun->machine->frame.frame_size.is_constant();
}

} // namespace acs
