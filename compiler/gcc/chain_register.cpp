#include "chain_register.h"

#include "modes.h"
#include "stages.h"

#include <cfgloop.h>

namespace acs {

static void (*stock_register_usage)();
static std::optional<bool> is_programs;
static bool is_wanted;

bool program_owns_chain_register() { return is_programs.value_or(false); }

// -ffixed-x28 would also make the register call-clobbered, and so take away its save slot.
static void decide_register_usage() {
  stock_register_usage();
  if (!is_programs)
    is_programs = fixed_regs[chain_regno] || this_target_hard_regs->x_call_used_regs[chain_regno];
  if (is_wanted && !program_owns_chain_register())
    fixed_regs[chain_regno] = 1;
}

void hook_register_usage() {
  is_wanted = unit_is_protected();
  stock_register_usage = std::exchange(targetm.conditional_register_usage, decide_register_usage);
}

// GCC keeps its tables of registers once for each set of target options, so the test is of those
// that are in force.
void assign_chain_register() {
  is_wanted = is_protected(current_function_decl);
  if (program_owns_chain_register() || global_regs[chain_regno] ||
      is_wanted == (fixed_regs[chain_regno] != 0))
    return;
  reinit_regs();
  init_set_costs();
}

} // namespace acs
