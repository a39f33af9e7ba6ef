// The chain's formulas as GCC emits them. libunwind-acs/base/chain.h has the runtime's.
#include "sequences.h"

#include <except.h>

namespace acs {

// x16 and x17 come first because -facs-signals authenticates them.
constexpr unsigned scratch_order[] = {16, 17, 15, 14, 13, 12, 11, 10, 9};

bool is_scratch(unsigned regno) {
  return !fixed_regs[regno] && crtl->abi->clobbers_full_reg_p(regno);
}

unsigned register_pool::size() const {
  return static_cast<unsigned>(
      std::count_if(std::begin(scratch_order), std::end(scratch_order), [&](unsigned regno) {
        return is_scratch(regno) && !TEST_HARD_REG_BIT(m_busy, regno);
      }));
}

unsigned register_pool::take() {
  for (const unsigned regno : scratch_order)
    if (is_scratch(regno) && !TEST_HARD_REG_BIT(m_busy, regno)) {
      SET_HARD_REG_BIT(m_busy, regno);
      return regno;
    }
  refuse("no register is left free for the chain");
  return scratch_order[0];
}

namespace {

// These open the text of a sequence, and are how later stages know it. The user's -march stays as
// it is, so the assembler is told of pacga each time: GCC or inline assembly may have said .arch.
constexpr std::string_view push_mark = ".arch_extension pauth /* link */\n\t";
constexpr std::string_view hold_mark = "/* hold */ ";
constexpr std::string_view check_mark = ".arch_extension pauth /* check */\n\t";

std::string name(unsigned regno) {
  return regno == STACK_POINTER_REGNUM ? "sp" : "x" + std::to_string(regno);
}

rtx hard_register(unsigned regno) { return gen_rtx_REG(DImode, regno); }

// Collects instructions, and what they read and write.
class sequence {
public:
  explicit sequence(std::string_view mark = "") : m_text(mark) {}

  void add(const char *mnemonic, unsigned result, std::initializer_list<unsigned> sources,
           const char *rest = "") {
    std::string text = mnemonic + ("\t" + name(result));
    for (const unsigned source : sources) {
      text += ", " + name(source);
      if (m_written.count(source) == 0)
        m_read.insert(source);
    }
    add_text(text + rest, {result});
  }

  void add_text(const std::string &text, std::initializer_list<unsigned> written) {
    m_text += (m_written.empty() ? "" : "\n\t") + text;
    m_written.insert(written);
  }

  // One instruction writes `result`, so that a signal never sees half a token in x28.
  void wide(unsigned result, unsigned a, unsigned b, unsigned high, unsigned low) {
    add("pacga", high, {a, b});
    add("pacga", low, {b, a});
    add("orr", result, {high, low}, ", lsr 32");
  }

  // Leaves zero in `token` if, and only if, it was wide(a, b).
  void cancel_wide(unsigned token, unsigned a, unsigned b, unsigned half) {
    add("pacga", half, {a, b});
    add("eor", token, {token, half});
    add("pacga", half, {b, a});
    add("eor", token, {token, half}, ", lsr 32");
  }

  rtx_insn *emit(unsigned result) const {
    rtvec inputs = rtvec_alloc(m_read.size());
    rtvec constraints = rtvec_alloc(m_read.size());
    int index = 0;
    for (const unsigned regno : m_read) {
      RTVEC_ELT(inputs, index) = hard_register(regno);
      RTVEC_ELT(constraints, index++) = gen_rtx_ASM_INPUT_loc(DImode, "rk", BUILTINS_LOCATION);
    }
    rtx body = gen_rtx_ASM_OPERANDS(DImode, ggc_strdup(m_text.c_str()), "=r", 0, inputs,
                                    constraints, rtvec_alloc(0), BUILTINS_LOCATION);
    MEM_VOLATILE_P(body) = 1;

    std::vector<rtx> effects = {gen_rtx_SET(hard_register(result), body)};
    for (const unsigned regno : m_written)
      if (regno != result)
        effects.push_back(gen_rtx_CLOBBER(VOIDmode, hard_register(regno)));
    rtvec all = gen_rtvec_v(static_cast<int>(effects.size()), effects.data());
    rtx_insn *insn = emit_insn(effects.size() == 1 ? effects[0] : gen_rtx_PARALLEL(VOIDmode, all));
    make_reg_eh_region_note_nothrow_nononlocal(insn);
    return insn;
  }

private:
  std::string m_text;
  std::set<unsigned> m_read;
  std::set<unsigned> m_written;
};

// The thread's count of activations never repeats, but lies in writable memory. The clock cannot
// be written, but may not have ticked. The nonce takes bits of its own from each.
void emit_nonce(unsigned nonce, unsigned work) {
  const std::string count = name(nonce);
  const std::string address = name(work);
  sequence code;
  code.add("adrp", work, {}, ", :gottprel:__acs_activations");
  code.add_text("ldr\t" + address + ", [" + address + ", :gottprel_lo12:__acs_activations]", {});
  code.add("mrs", nonce, {}, ", tpidr_el0");
  code.add("add", work, {work, nonce});
  code.add_text("ldr\t" + count + ", [" + address + "]", {});
  code.add("add", nonce, {nonce}, ", 1");
  code.add_text("str\t" + count + ", [" + address + "]", {});
  code.add("mrs", work, {}, ", cntvct_el0");
  code.add("bfi", nonce, {work}, ", 16, 48");
  code.emit(nonce);
}

// What is folded into wide(ret, prev), innermost first.
std::vector<unsigned> layers(std::optional<unsigned> cfa) {
  std::vector<unsigned> registers;
  for (const std::optional<unsigned> layer : {cfa, plan.nonce_regno})
    if (layer)
      registers.push_back(*layer);
  return registers;
}

bool has_mark(const rtx_insn *insn, std::string_view mark) {
  const_rtx body = NONDEBUG_INSN_P(insn) ? extract_asm_operands(PATTERN(insn)) : nullptr;
  return body && ASM_OPERANDS_SOURCE_LOCATION(body) == BUILTINS_LOCATION &&
         std::string_view(ASM_OPERANDS_TEMPLATE(body)).rfind(mark, 0) == 0;
}

} // namespace

std::optional<unsigned> emit_link_inputs(register_pool &pool) {
  if (plan.nonce_regno)
    emit_nonce(*plan.nonce_regno, register_pool(pool).take());
  if (!frame_pointer_needed)
    return std::nullopt;
  const unsigned cfa = pool.take();
  sequence code;
  code.add("mov", cfa, {STACK_POINTER_REGNUM});
  code.emit(cfa);
  return cfa;
}

void emit_push(register_pool &pool, std::optional<unsigned> cfa) {
  const unsigned inner = pool.take();
  const unsigned work = pool.take();
  const std::vector<unsigned> outer = layers(cfa);
  sequence code(push_mark);
  code.wide(outer.empty() ? chain_regno : inner, lr_regno, chain_regno, inner, work);
  for (const unsigned layer : outer)
    code.wide(layer == outer.back() ? chain_regno : inner, layer, inner, work, inner);
  code.emit(chain_regno);
}

rtx_insn *emit_hold(unsigned token) {
  sequence code(hold_mark);
  code.add("mov", token, {chain_regno});
  return code.emit(token);
}

void emit_check(register_pool &pool, unsigned token) {
  sequence code(check_mark);
  const unsigned work = pool.take();
  std::optional<unsigned> cfa;
  if (frame_pointer_needed) {
    cfa = pool.take();
    code.add("mov", *cfa, {STACK_POINTER_REGNUM});
  }
  unsigned a = lr_regno;
  unsigned b = chain_regno;
  for (const unsigned layer : layers(cfa)) {
    const unsigned inner = b == chain_regno ? pool.take() : b;
    code.wide(inner, a, b, work, inner);
    a = layer;
    b = inner;
  }
  code.cancel_wide(token, a, b, work);
  code.emit(token);
}

void finish_check(rtx_insn *check, const std::string &failure, bool is_far) {
  rtx body = extract_asm_operands(PATTERN(check));
  const std::string text = std::string(ASM_OPERANDS_TEMPLATE(body)) +
                           (is_far ? "\n\tcbz\t%0, .+8\n\tb\t" : "\n\tcbnz\t%0, ") + failure;
  ASM_OPERANDS_TEMPLATE(body) = ggc_strdup(text.c_str());
}

bool is_push(const rtx_insn *insn) { return has_mark(insn, push_mark); }

bool is_check(const rtx_insn *insn) { return has_mark(insn, check_mark); }

chain_state state_after(const rtx_insn *insn, chain_state before) {
  if (!NONDEBUG_INSN_P(insn))
    return before;
  if (is_push(insn))
    return chain_state::linked;
  if (has_mark(insn, hold_mark))
    return chain_state::leaving;
  if (is_check(insn) && before == chain_state::unchecked)
    return chain_state::callers;
  const bool has_x30 = sets(insn, lr_regno) || before == chain_state::leaving_by_x30;
  if (sets(insn, chain_regno) || before == chain_state::reloading)
    return has_x30 ? chain_state::unchecked : chain_state::reloading;
  return has_x30 && before == chain_state::leaving ? chain_state::leaving_by_x30 : before;
}

const char *asm_text_of(const rtx_insn *insn) {
  rtx pattern = PATTERN(insn);
  if (const_rtx body = extract_asm_operands(pattern))
    return ASM_OPERANDS_TEMPLATE(body);
  const_rtx first = GET_CODE(pattern) == PARALLEL ? XVECEXP(pattern, 0, 0) : pattern;
  return GET_CODE(first) == ASM_INPUT ? XSTR(first, 0) : nullptr;
}

bool sets(const rtx_insn *insn, unsigned regno) {
  return set_of(regno_reg_rtx[regno], insn) != NULL_RTX;
}

} // namespace acs
