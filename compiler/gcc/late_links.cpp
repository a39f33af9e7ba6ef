// On a path without a call, x30 and x28 stay in their registers and are never reloaded, so that
// path is as safe as a leaf. The prologue saves them all the same, for the frame record and for
// the paths that link.
#include "late_links.h"

#include "frame_layout.h"
#include "stages.h"

#include <explow.h>
#include <expr.h>
#include <predict.h>

namespace acs {
namespace {

// A path that links late pays an instruction or two more, and one that need not link saves nine.
constexpr int least_percent_spared = 15;
// Each of these is a copy of the link or of its check.
constexpr size_t most_places = 4;
// What a load's offset can reach.
constexpr int largest_frame = 32760;

// Indexed by a block's number.
using block_set = std::vector<bool>;

enum class direction : uint8_t { forwards, backwards };

// The blocks of `within` that those of `seeds` lead to without leaving it, themselves included.
block_set spread(const block_set &seeds, const block_set &within, direction way) {
  block_set reached(seeds.size());
  std::vector<basic_block> queue;
  const auto reach = [&](basic_block block) {
    const auto index = static_cast<size_t>(block->index);
    if (within[index] && !reached[index]) {
      reached[index] = true;
      queue.push_back(block);
    }
  };
  for (unsigned index = 0; index < seeds.size(); ++index)
    if (seeds[index])
      reach(BASIC_BLOCK_FOR_FN(cfun, index));
  while (!queue.empty()) {
    basic_block block = queue.back();
    queue.pop_back();
    for (edge next : way == direction::forwards ? block->succs : block->preds)
      reach(way == direction::forwards ? next->dest : next->src);
  }
  return reached;
}

size_t number_of(const_basic_block block) { return static_cast<size_t>(block->index); }

// Inline assembly may do anything with the two registers.
bool needs_link(const rtx_insn *insn) {
  if (!NONDEBUG_INSN_P(insn) || prologue_epilogue_contains(insn) ||
      (CALL_P(insn) && SIBLING_CALL_P(insn)))
    return false;
  return CALL_P(insn) || asm_text_of(insn) || sets(insn, lr_regno) ||
         refers_to_regno_p(lr_regno, PATTERN(insn)) ||
         refers_to_regno_p(chain_regno, PATTERN(insn));
}

// Nothing can be inserted on an abnormal edge, and GCC merges dead ends wherever they lie.
bool needs_link(basic_block block) {
  if (EDGE_COUNT(block->succs) == 0 || has_abnormal_or_eh_outgoing_edge_p(block) ||
      bb_has_abnormal_pred(block))
    return true;
  const rtx_insn *insn = nullptr;
  FOR_BB_INSNS(block, insn)
  if (needs_link(insn))
    return true;
  return false;
}

class late_linker {
public:
  explicit late_linker(const std::vector<epilogue> &epilogues) : m_epilogues(epilogues) {}

  std::vector<epilogue> run() {
    m_push = get_insns();
    while (m_push && !is_push(m_push))
      m_push = NEXT_INSN(m_push);
    if (!m_push)
      return m_epilogues;
    find_spared_blocks();
    find_borders();
    if (!pays())
      return m_epilogues;

    plan.links_late = true;
    delete_insn(m_push);
    for (edge border : m_borders)
      cross(border);
    std::vector<epilogue> linked;
    for (const epilogue &way_out : m_epilogues)
      if (is_spared(BLOCK_FOR_INSN(way_out.exit)))
        keep_in_registers(way_out);
      else
        linked.push_back(way_out);
    return linked;
  }

private:
  bool is_spared(const_basic_block block) const { return m_spared[number_of(block)]; }

  // Those that lie on a path without a call, and not between two calls. So an activation makes its
  // link once at most.
  void find_spared_blocks() {
    const auto count = static_cast<size_t>(last_basic_block_for_fn(cfun));
    block_set prologue(count);
    block_set exits(count);
    block_set needy(count);
    block_set all(count, true);
    all[EXIT_BLOCK] = false;
    prologue[number_of(BLOCK_FOR_INSN(m_push))] = true;
    for (const epilogue &way_out : m_epilogues)
      exits[number_of(BLOCK_FOR_INSN(way_out.exit))] = true;
    const block_set framed = spread(prologue, all, direction::forwards);
    for (unsigned index = 0; index < count; ++index)
      needy[index] = framed[index] && needs_link(BASIC_BLOCK_FOR_FN(cfun, index));

    block_set outside =
        spread(needy, spread(needy, framed, direction::forwards), direction::backwards);
    outside.flip();
    outside[EXIT_BLOCK] = false;
    m_spared = spread(exits, spread(prologue, outside, direction::forwards), direction::backwards);
  }

  void find_borders() {
    basic_block block = nullptr;
    FOR_EACH_BB_FN(block, cfun)
    for (edge way_in : block->preds)
      if (block != BLOCK_FOR_INSN(m_push) && is_spared(way_in->src) != is_spared(block))
        m_borders.push_back(way_in);
  }

  static register_pool free_registers_on(edge border) {
    HARD_REG_SET live;
    REG_SET_TO_HARD_REG_SET(live, df_get_live_in(border->dest));
    return register_pool(live);
  }

  // Cross-jumping merges the copies on edges into one block.
  bool pays() const {
    basic_block start = BLOCK_FOR_INSN(m_push);
    if (!is_spared(start))
      return false;
    std::set<basic_block> places;
    profile_count linking = profile_count::zero();
    for (edge border : m_borders) {
      if (free_registers_on(border).size() < 2)
        return false;
      places.insert(border->dest);
      if (!is_spared(border->dest))
        linking += border->count();
    }
    return places.size() <= most_places &&
           !(linking > start->count.apply_scale(100 - least_percent_spared, 100));
  }

  static void emit_reload(unsigned regno) {
    const poly_int64 offset = cfun->machine->frame.frame_size + save_offset(regno);
    rtx slot = gen_frame_mem(DImode, plus_constant(Pmode, stack_pointer_rtx, offset));
    MEM_VOLATILE_P(slot) = 1;
    emit_insn(gen_rtx_SET(gen_rtx_REG(DImode, regno), slot));
  }

  void cross(edge border) const {
    register_pool pool = free_registers_on(border);
    start_sequence();
    if (is_spared(border->dest)) {
      const unsigned token = pool.take();
      emit_hold(token);
      emit_reload(lr_regno);
      emit_reload(chain_regno);
      emit_check(pool, token);
    } else {
      emit_push(pool, std::nullopt);
    }
    rtx_insn *insns = get_insns();
    end_sequence();
    insert_insn_on_edge(insns, border);
  }

  // Sends the slots' contents to scratch registers. A load that does nothing else is then dead.
  static void keep_in_registers(const epilogue &way_out) {
    for (rtx_insn *reload : way_out.reloads()) {
      register_pool pool = free_registers(reload, NEXT_INSN(reload));
      for (const unsigned regno : {chain_regno, lr_regno})
        if (const_rtx set = set_of(regno_reg_rtx[regno], reload))
          SET_DEST(const_cast<rtx>(set)) = gen_rtx_REG(DImode, pool.take());
      df_insn_rescan(reload);
    }
  }

  const std::vector<epilogue> &m_epilogues;
  rtx_insn *m_push = nullptr;
  block_set m_spared;
  std::vector<edge> m_borders;
};

} // namespace

std::vector<epilogue> link_late(const std::vector<epilogue> &epilogues) {
  const aarch64_frame &frame = cfun->machine->frame;
  if (link_kind() != ACS_LINK_WIDE || !optimize || !optimize_function_for_speed_p(cfun) ||
      maybe_gt(frame.frame_size, largest_frame) || frame.is_scs_enabled || plan.has_asm_cfi)
    return epilogues;
  return late_linker(epilogues).run();
}

} // namespace acs
