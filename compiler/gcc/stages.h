// The stages that a protected function goes through, in their order.
#ifndef ACS_GCC_STAGES_H
#define ACS_GCC_STAGES_H

#include "internals.h"

namespace acs {

// For the general registers and SP, GCC's numbers are also DWARF's.
constexpr unsigned chain_regno = 28;
constexpr unsigned fp_regno = 29;
constexpr unsigned lr_regno = 30;

// What x28 holds at some place in the code.
enum class chain_state : uint8_t {
  callers,
  linked,
  leaving,        // Still the frame's token, of which a check has taken a copy.
  leaving_by_x30, // The same, and x30 is reloaded.
  reloading,      // What was in its slot. x30 is not yet reloaded.
  unchecked,      // What was in its slot, as x30 does.
};

// What the stages tell each other about one function.
struct function_plan {
  bool is_protected = false; // Cleared by a refusal, so that later stages pass the function by.
  std::optional<unsigned> nonce_regno; // The register in whose save slot the nonce lives.
  bool keeps_token = false;
  bool has_asm_cfi = false; // The FDE then says more than the table can.
  bool links_late = false;
  bool has_links_placed = false;
  bool has_checks = false;
  bool needs_last_trap = false;
  bool is_finished = false; // Every path has been followed through its link and its check.
  std::optional<int> users_partitioning; // The flag's value, to be given back.
  std::map<int, chain_state> at_labels;  // By their UIDs.
};

// The current function's. GCC compiles one at a time.
extern function_plan plan;

// Reports a compile error that names the function, the cause and the way out.
void refuse(const char *cause, const rtx_insn *where = nullptr);

// At the end of GIMPLE: starts the plan.
void plan_function();

// After expansion to RTL: refuses what cannot be protected.
void refuse_conflicts();

// Makes each protected prologue that saves x30 end in a link.
void hook_prologues();

// Once the prologue and the epilogues are in: checks the link on every way out.
void place_checks();

// Once nothing moves instructions any more: finishes the checks and notes where the link is made.
void finish_code();

// Just before printing: reads the finished function.
void describe_frame();

// While printing, which no function escapes: refuses one that has missed the stages above.
void require_protection();

// After printing: writes the table entry, and gives GCC back its options.
void write_table_entry();
void end_function();

} // namespace acs

#endif
