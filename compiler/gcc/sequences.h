// The chain's instructions, as volatile inline assembly: GCC's own patterns have no pacga, and no
// pass reorders or splits an asm. Each emit_ function appends to the current sequence.
#ifndef ACS_GCC_SEQUENCES_H
#define ACS_GCC_SEQUENCES_H

#include "stages.h"

namespace acs {

// Whether the function may overwrite the register without saving it.
bool is_scratch(unsigned regno);

// Hands out scratch registers.
class register_pool {
public:
  explicit register_pool(const HARD_REG_SET &busy) : m_busy(busy) {}
  unsigned size() const;
  // Refuses the function if none is left.
  unsigned take();

private:
  HARD_REG_SET m_busy;
};

// Before the prologue: draws the nonce, and returns the register in which it has put the CFA, as
// far as the link needs them.
std::optional<unsigned> emit_link_inputs(register_pool &pool);

// After the saves: makes this frame's token.
void emit_push(register_pool &pool, std::optional<unsigned> cfa);

// Before x28 is reloaded: copies the token to a register.
rtx_insn *emit_hold(unsigned token);

// After x28 and x30 are reloaded: compares them with the token. If the link binds the CFA, the
// frame must be gone.
void emit_check(register_pool &pool, unsigned token);

// Ends a check with its branch to `failure`, which may be a megabyte or more away if `is_far`.
void finish_check(rtx_insn *check, const std::string &failure, bool is_far);

bool is_push(const rtx_insn *insn);
bool is_check(const rtx_insn *insn);

chain_state state_after(const rtx_insn *insn, chain_state before);

// The text of inline assembly; null for any other instruction.
const char *asm_text_of(const rtx_insn *insn);

// Whether the pattern of `insn` writes the register.
bool sets(const rtx_insn *insn, unsigned regno);

} // namespace acs

#endif
