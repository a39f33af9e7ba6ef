// Follows the function's own CFI, so that the table and .eh_frame cannot disagree.
#include "frame_layout.h"
#include "sequences.h"
#include "stages.h"
#include "table_writer.h"

#include <dwarf2out.h>
#include <output.h>

namespace acs {
namespace {

// The registers that an unwinder restores: x0 to x30, and d8 to d15.
using register_set = std::bitset<AARCH64_DWARF_V0 + 16>;

// One row of the DWARF table.
struct cfi_state {
  unsigned base = STACK_POINTER_REGNUM;
  int64_t offset = 0;
  bool cfa_is_complex = false;
  register_set saved;

  void apply(const dw_cfi_node &cfi) {
    const unsigned number = cfi.dw_cfi_oprnd1.dw_cfi_reg_num;
    switch (cfi.dw_cfi_opc) {
    case DW_CFA_def_cfa:
    case DW_CFA_def_cfa_sf:
      cfa_is_complex = false;
      offset = cfi.dw_cfi_oprnd2.dw_cfi_offset;
      [[fallthrough]];
    case DW_CFA_def_cfa_register:
      base = number;
      break;
    case DW_CFA_def_cfa_offset:
    case DW_CFA_def_cfa_offset_sf:
      offset = cfi.dw_cfi_oprnd1.dw_cfi_offset;
      break;
    case DW_CFA_def_cfa_expression:
      cfa_is_complex = true;
      base = cfi.dw_cfi_oprnd2.dw_cfi_cfa_loc->reg.reg;
      break;
    case DW_CFA_offset:
    case DW_CFA_offset_extended:
    case DW_CFA_offset_extended_sf:
    case DW_CFA_expression:
      mark(number, true);
      break;
    case DW_CFA_restore:
    case DW_CFA_restore_extended:
      mark(number, false);
      break;
    default:
      refuse("this GCC describes its frame in a way that the table cannot");
    }
  }

  void mark(unsigned number, bool is_in_slot) {
    if (number <= lr_regno || (number >= AARCH64_DWARF_V0 + 8 && number < saved.size()))
      saved[number] = is_in_slot;
  }
};

// GCC prints this kind of note as a label, and counts its own from 0.
std::string label_before(rtx_insn *insn) {
  static int next_number = 1 << 30;
  NOTE_LABEL_NUMBER(emit_note_before(NOTE_INSN_CFI_LABEL, insn)) = next_number;
  return ".LCFI" + std::to_string(next_number++);
}

class frame_reader {
public:
  frame_description run() {
    read_slots();
    locate_cfa();
    for (rtx_insn *insn = get_insns(); insn; insn = NEXT_INSN(insn))
      read(insn);
    if (plan.has_checks && current_state() != 0)
      m_result.rows.push_back({failure_label(), 0, 0});
    return std::move(m_result);
  }

private:
  uint8_t slot_of(unsigned regno, unsigned dwarf_number) {
    m_all_saved.set(dwarf_number);
    const poly_int64 offset = save_offset(regno);
    const uint8_t slot = offset.is_constant() ? acs_encode_slot(offset.to_constant()) : 0;
    m_slots_are_complex |= slot == 0;
    return slot;
  }

  void add_saved(unsigned number, uint8_t slot) {
    if (slot != 0)
      m_result.saved.push_back({static_cast<uint8_t>(number), slot});
  }

  void read_slots() {
    acs_layout &layout = m_result.layout;
    for (unsigned regno = 0; regno <= lr_regno; ++regno) {
      if (!is_saved(regno))
        continue;
      const uint8_t slot = slot_of(regno, regno);
      if (regno == lr_regno)
        layout.return_slot = slot;
      else if (regno == chain_regno)
        layout.link_slot = slot;
      else if (regno == plan.nonce_regno)
        layout.nonce_slot = slot;
      else
        add_saved(regno, slot);
    }
    for (unsigned index = 8; index < 16; ++index)
      if (is_saved(V0_REGNUM + index))
        add_saved(ACS_REGISTER_D0 + index, slot_of(V0_REGNUM + index, AARCH64_DWARF_V0 + index));
    layout.saved_count = static_cast<uint8_t>(m_result.saved.size());
    layout.link = link_kind();
    if (layout.link != ACS_LINK_NONE && (layout.return_slot == 0 || layout.link_slot == 0))
      refuse("its link lies too far from the top of its frame");
  }

  // SP is preferred to x29, which is only a value that some callee kept on the stack.
  void locate_cfa() {
    acs_layout &layout = m_result.layout;
    layout.flags = static_cast<uint8_t>((plan.keeps_token ? ACS_FRAME_KEEPS_TOKEN : 0) |
                                        (plan.links_late ? ACS_FRAME_LINKS_LATE : 0));
    if (layout.link == ACS_LINK_NONE)
      return;
    const poly_int64 size = cfun->machine->frame.frame_size;
    const bool is_plain = !m_slots_are_complex && !plan.has_asm_cfi;
    if (is_plain && has_fixed_size() && size.to_constant() <= UINT32_MAX) {
      layout.frame_size = static_cast<uint32_t>(size.to_constant());
    } else if (is_plain && frame_pointer_needed) {
      layout.frame_size = static_cast<uint32_t>(-save_offset(fp_regno).to_constant());
      layout.flags |= ACS_FRAME_FROM_FP;
    } else {
      layout.flags |= ACS_FRAME_DWARF;
    }
  }

  void read(rtx_insn *insn) {
    if (NOTE_P(insn) && NOTE_KIND(insn) == NOTE_INSN_CFI) {
      mend(*NOTE_CFI(insn));
      follow(*NOTE_CFI(insn));
    } else if (LABEL_P(insn)) {
      // The padding that aligns the label belongs to the state before it.
      if (m_falls_through)
        observe(insn);
      else
        m_chain = plan.at_labels[INSN_UID(insn)];
      m_falls_through = false;
    } else if (BARRIER_P(insn)) {
      m_falls_through = false;
    } else if (NONDEBUG_INSN_P(insn) && active_insn_p(insn) && get_attr_length(insn) != 0) {
      observe(insn);
      execute(insn);
    }
  }

  // After an expression, GCC gives a new offset alone, which leaves the expression in force.
  void mend(dw_cfi_node &cfi) const {
    if (!m_now.cfa_is_complex || cfi.dw_cfi_opc != DW_CFA_def_cfa_offset)
      return;
    cfi.dw_cfi_opc = DW_CFA_def_cfa;
    cfi.dw_cfi_oprnd2.dw_cfi_offset = cfi.dw_cfi_oprnd1.dw_cfi_offset;
    cfi.dw_cfi_oprnd1.dw_cfi_reg_num = m_now.base;
  }

  void follow(const dw_cfi_node &cfi) {
    if (cfi.dw_cfi_opc == DW_CFA_remember_state) {
      m_remembered.push_back(m_now);
    } else if (cfi.dw_cfi_opc == DW_CFA_restore_state) {
      m_now = m_remembered.back();
      m_remembered.pop_back();
    } else {
      m_now.apply(cfi);
    }
  }

  void execute(const rtx_insn *insn) {
    m_falls_through = true;
    m_chain = state_after(insn, m_chain);
    if (m_now.saved.none())
      m_has_changed_registers = false;
    else if (m_now.saved == m_all_saved || sets(insn, fp_regno))
      m_has_changed_registers = true;
  }

  uint64_t encode_state() const {
    const bool is_linked = m_chain >= chain_state::linked && m_chain < chain_state::reloading;
    const uint64_t linked = is_linked ? ACS_ROW_LINKED : 0;
    const bool is_whole = m_now.saved.any() && m_now.saved == m_all_saved;
    // While a prologue is saving them, the registers still hold the caller's values.
    const bool is_partial = m_now.saved.any() && !is_whole && m_has_changed_registers;
    if (plan.has_asm_cfi || m_now.cfa_is_complex || is_partial || (is_whole && m_slots_are_complex))
      return ACS_ROW_BASE_DWARF | linked;
    const uint64_t cfa = acs_encode_cfa(m_now.base, m_now.offset);
    if (plan.links_late && m_chain == chain_state::reloading)
      return cfa | ACS_ROW_RELOADING;
    return cfa | (is_whole ? ACS_ROW_SAVED : 0) | linked;
  }

  uint64_t current_state() const { return m_result.rows.empty() ? 0 : m_result.rows.back().state; }

  void observe(rtx_insn *insn) {
    const uint64_t state = encode_state();
    if (state != current_state())
      m_result.rows.push_back({label_before(insn), state, static_cast<uint8_t>(m_now.base)});
  }

  frame_description m_result;
  register_set m_all_saved;
  bool m_slots_are_complex = false;

  cfi_state m_now;
  std::vector<cfi_state> m_remembered;
  chain_state m_chain = chain_state::callers;
  bool m_falls_through = true;
  bool m_has_changed_registers = false;
};

} // namespace

void describe_frame() { description = frame_reader().run(); }

} // namespace acs
