// The state at each basic block is what all paths to it agree on. A value can only go from known
// to mixed, so a block is run a bounded number of times. The rules are applied in one last run.
#include "proof/paths.h"

#include "proof/rules.h"

#include <stdlib.h>

struct block {
  struct acs_state *state; // at its start, once it has been reached
  bool is_queued;
  bool is_dead; // no path from the entry leads to it
};

// The targets of indirect jumps start from what all such jumps of their stance share. In
// hand-written code, which the runtime may enter after a call, the calls count too.
struct body {
  struct acs_state *state;
  bool has_indirect_jump;
};

struct walk {
  const struct acs_node *nodes;
  struct block *blocks; // by the index of the first instruction
  uint64_t length;
  struct acs_machine machine;
  bool is_handwritten;
  ACS_ARRAY(uint64_t) queue;

  struct body bodies[ACS_STANCES];
  bool body_changed;
  ACS_ARRAY(uint64_t) entered_from_body;
  struct acs_state bare; // where a jump outside the frame leads
  bool is_in_dead_code;  // which must not change what is known of the rest

  struct acs_flaws *flaws;
  bool links;
  bool hands_over;
};

static bool merge_into(struct acs_state **place, const struct acs_state *state) {
  if (*place)
    return acs_merge(*place, state);
  *place = acs_zeroed(1, sizeof **place);
  **place = *state;
  return true;
}

static void reach(struct walk *walk, uint64_t index, const struct acs_state *state) {
  struct block *block = &walk->blocks[index];
  if (!block->state)
    block->is_dead = walk->is_in_dead_code;
  if (block->is_dead == walk->is_in_dead_code && merge_into(&block->state, state) &&
      !block->is_queued) {
    block->is_queued = true;
    ACS_APPEND(walk->queue, index);
  }
}

static void feed_body(struct walk *walk, enum acs_stance stance, const struct acs_state *state) {
  struct acs_state **shared = &walk->bodies[stance].state;
  // Only hand-written code has more than one token, and then the first stands for the body.
  if (!walk->is_in_dead_code && (!*shared || (*shared)->values[ACS_X28] == state->values[ACS_X28]))
    walk->body_changed |= merge_into(shared, state);
}

static void enter_from_body(struct walk *walk, uint64_t index) {
  const struct acs_state *shared = walk->bodies[walk->nodes[index].stance].state;
  if (shared)
    reach(walk, index, shared);
}

static void go_to(struct walk *walk, const struct acs_step *step, uint64_t target) {
  if (target < walk->length)
    reach(walk, target, step->state);
  // What the compiler knows to be unreachable has no code, and may come last.
  else if (target == ACS_NOWHERE || !acs_is_linked(step->machine, step->state))
    acs_check_exit(step);
}

static void branch(struct walk *walk, const struct acs_step *step) {
  const unsigned operation = step->instruction->operation;
  const uint64_t ways[] = {step->index + 1, walk->nodes[step->index].target};
  for (unsigned taken = 0; taken < 2; taken++) {
    struct acs_state state = *step->state;
    struct acs_step edge = *step;
    edge.state = &state;
    if (operation != (taken ? ACS_OP_BRANCH_IF_EQUAL : ACS_OP_BRANCH_IF_UNEQUAL) ||
        acs_assume_equal(step->machine, &state, step->instruction))
      go_to(walk, &edge, ways[taken]);
  }
}

static void jump_indirectly(struct walk *walk, const struct acs_step *step) {
  const bool is_linked = acs_is_linked(step->machine, step->state);
  if (!is_linked || step->state->values[ACS_SP] == acs_below_cfa(0))
    acs_check_exit(step);
  const enum acs_stance stance = walk->nodes[step->index].stance;
  walk->bodies[stance].has_indirect_jump |= !walk->is_in_dead_code;
  if (stance != ACS_BARE)
    feed_body(walk, stance, step->state);
  for (unsigned number = 0; number < ACS_X28 && stance == ACS_BARE; number++)
    if (step->state->values[number] == ACS_SPECULATION_MASK)
      walk->bare.values[number] = ACS_SPECULATION_MASK;
}

// The step's state is the one after its instruction, which is the last of a block.
static void leave_block(struct walk *walk, const struct acs_step *step) {
  const struct acs_node *node = &walk->nodes[step->index];
  if (node->resumes)
    reach(walk, step->index + 1, step->state);
  switch (step->instruction->operation) {
  case ACS_OP_UNDECODABLE:
    acs_note_flaw(walk->flaws, ACS_FLAW_UNDECODABLE, 4 * step->index);
    break;
  case ACS_OP_CALL:
    if (walk->is_handwritten)
      feed_body(walk, ACS_WHOLE, step->state);
    break;
  case ACS_OP_TRAP:
  case ACS_OP_FATAL_TRAP:
    break;
  case ACS_OP_RETURN:
    acs_check_exit(step);
    break;
  case ACS_OP_JUMP_INDIRECT:
    jump_indirectly(walk, step);
    break;
  case ACS_OP_JUMP:
    go_to(walk, step, node->target);
    break;
  default:
    if (acs_has_target(step->instruction))
      branch(walk, step);
    else
      go_to(walk, step, step->index + 1);
  }
}

// A final jump takes on its target's token and finds its CFA through the target's SP. A function
// without a link can do nothing to x28 but replace it.
static bool is_handover(const struct walk *walk, uint64_t index) {
  const struct acs_claims *claims = walk->machine.claims;
  return walk->is_handwritten && index + 1 < walk->length &&
         (claims->layout.link == ACS_LINK_NONE ||
          (claims->rows[index + 1].state & ACS_ROW_BASE_MASK) == ACS_ROW_BASE_OTHER);
}

// Returns false if the path ends here.
static bool write_chain(struct walk *walk, const struct acs_step *step, struct acs_state *state) {
  const struct acs_state before = *state;
  struct acs_step write = *step;
  write.state = &before;
  acs_execute(&walk->machine, state, step->instruction, step->index);
  walk->links |= acs_is_linked(&walk->machine, state);
  if (acs_check_chain_write(&write, state))
    return true;
  if (is_handover(walk, step->index)) {
    walk->hands_over = true;
    return false;
  }
  acs_note_flaw(walk->flaws, ACS_FLAW_WRITES_X28, 4 * step->index);
  return true;
}

// The unwinder leaves the registers as a call would, and knows of no speculation mask.
static void land(struct walk *walk, const struct acs_step *step) {
  struct acs_state state = *step->state;
  for (unsigned number = 0; number < ACS_X28; number++)
    if (state.values[number] == ACS_SPECULATION_MASK)
      state.values[number] = ACS_VALUE_MIXED;
  acs_execute(&walk->machine, &state,
              &(struct acs_instruction){.operation = ACS_OP_CALL, .base = ACS_NO_REGISTER},
              step->index);
  reach(walk, walk->nodes[step->index].pad, &state);
}

static void run_block(struct walk *walk, uint64_t start) {
  struct acs_state state = *walk->blocks[start].state;
  acs_enter_block(&state, start);
  struct acs_step step = {&walk->machine, &state, NULL, start, walk->flaws};
  for (;; step.index++) {
    const struct acs_node *node = &walk->nodes[step.index];
    step.instruction = &node->instruction;
    if (node->role == ACS_WRONG_FAILURE_CALL)
      acs_note_flaw(walk->flaws, ACS_FLAW_WRONG_HANDLER, 4 * step.index);
    if (node->role == ACS_FAILURE_CALL || node->role == ACS_WRONG_FAILURE_CALL)
      return;
    acs_check_row(&step);
    if (step.instruction->operation == ACS_OP_CALL)
      acs_check_call(&step);
    if (node->pad != ACS_NOWHERE)
      land(walk, &step);
    if (!acs_writes(step.instruction, ACS_X28))
      acs_execute(&walk->machine, &state, step.instruction, step.index);
    else if (!write_chain(walk, &step, &state))
      return;
    if (node[1].starts_block)
      break;
  }
  leave_block(walk, &step);
}

static void run_queue(struct walk *walk) {
  while (walk->queue.count != 0 || walk->body_changed) {
    if (walk->queue.count == 0) {
      walk->body_changed = false;
      for (size_t i = 0; i < walk->entered_from_body.count; i++)
        enter_from_body(walk, walk->entered_from_body.items[i]);
      continue;
    }
    const uint64_t index = walk->queue.items[--walk->queue.count];
    walk->blocks[index].is_queued = false;
    run_block(walk, index);
  }
}

// Data may follow a trap that nothing reaches, as in the runtime's personality routines.
static bool starts_data(const struct walk *walk, uint64_t index) {
  const struct acs_node *node = &walk->nodes[index];
  return walk->is_handwritten && node->starts_block && !walk->blocks[index].state &&
         acs_is_trap(&node->instruction);
}

// Hand-written functions can also be entered from outside.
static void enter_as_jump_target(struct walk *walk, uint64_t index) {
  const enum acs_stance stance = walk->nodes[index].stance;
  if (!walk->bodies[stance].has_indirect_jump && !walk->is_handwritten)
    return;
  if (stance == ACS_BARE) {
    reach(walk, index, &walk->bare);
  } else {
    ACS_APPEND(walk->entered_from_body, index);
    enter_from_body(walk, index);
  }
}

static void enter_by_row(struct walk *walk, uint64_t index) {
  const struct acs_state state = acs_state_in_row(&walk->machine, index);
  reach(walk, index, &state);
}

// Those that no branch leads to come first, since they may lead to the others.
static void enter_unreached_blocks(struct walk *walk, void (*enter)(struct walk *, uint64_t)) {
  for (unsigned even_if_branched_to = 0; even_if_branched_to < 2; even_if_branched_to++)
    for (uint64_t index = 0; index < walk->length && !starts_data(walk, index); index++) {
      const struct acs_node *node = &walk->nodes[index];
      if (!node->starts_block || walk->blocks[index].state || node->role == ACS_CALL_THUNK ||
          node->instruction.operation == ACS_OP_FILLER ||
          (!even_if_branched_to && node->is_branched_to))
        continue;
      enter(walk, index);
      run_queue(walk);
    }
}

static void find_states(struct walk *walk) {
  reach(walk, 0, &walk->bare);
  run_queue(walk);
  // Jump tables are not read. A block that nothing else reaches is taken to be in one, if the
  // function jumps indirectly. Such a block may hold the first jump of another stance.
  for (unsigned round = 0; round < (acs_links_late(&walk->machine) ? ACS_STANCES : 1); round++)
    enter_unreached_blocks(walk, enter_as_jump_target);
  // A landing pad is held to every rule, even if nothing is seen to throw to it.
  for (size_t i = 0; i < walk->machine.claims->sites.count; i++) {
    const uint64_t pad = walk->machine.claims->sites.items[i].pad;
    if (!walk->blocks[pad].state)
      enter_by_row(walk, pad);
    run_queue(walk);
  }
  walk->is_in_dead_code = true;
  if (!walk->is_handwritten)
    enter_unreached_blocks(walk, enter_by_row);
}

static bool leaves(const struct acs_node *node) {
  const unsigned operation = node->instruction.operation;
  return operation == ACS_OP_RETURN || operation == ACS_OP_JUMP_INDIRECT ||
         (operation == ACS_OP_JUMP && node->target == ACS_NOWHERE);
}

// Compilers leave blocks behind that nothing leads to, and take no care of their rows. Such a block
// may touch the chain or leave if that is right in the state that its first row gives. Spare copies
// of a late link or its check pass as they are. All that is stricter where a jump within the frame
// could have come to the block, in some other state.
static void check_dead_block(struct walk *walk, uint64_t start, struct acs_flaws *flaws) {
  struct acs_flaws found = {0};
  walk->flaws = &found;
  walk->is_in_dead_code = true;
  if (walk->blocks[start].state)
    run_block(walk, start);
  walk->flaws = NULL;
  const bool is_right =
      walk->blocks[start].state && (found.found & ~(1U << ACS_FLAW_WRONG_ROW)) == 0;
  const bool is_surely_dead =
      !walk->bodies[ACS_WHOLE].has_indirect_jump && !walk->bodies[ACS_UNLINKED].has_indirect_jump;
  const bool may_write = is_right || (is_surely_dead && acs_links_late(&walk->machine));
  const bool may_leave = is_right && is_surely_dead;
  for (uint64_t index = start; index == start || !walk->nodes[index].starts_block; index++) {
    const struct acs_node *node = &walk->nodes[index];
    if (node->role != ACS_CALL_THUNK &&
        ((!may_write && acs_writes(&node->instruction, ACS_X28)) || (!may_leave && leaves(node))))
      acs_note_flaw(flaws, ACS_FLAW_UNREACHED, 4 * index);
  }
}

static void apply_rules(struct walk *walk, struct acs_flaws *flaws) {
  bool links = false;
  walk->hands_over = false;
  for (uint64_t index = 0; index < walk->length && !starts_data(walk, index); index++) {
    const struct block *block = &walk->blocks[index];
    if (block->state && !block->is_dead) {
      walk->flaws = flaws;
      walk->is_in_dead_code = walk->links = false;
      run_block(walk, index);
      links |= walk->links;
    } else if (walk->nodes[index].starts_block) {
      check_dead_block(walk, index, flaws);
    }
  }
  if (!links && walk->machine.claims->layout.link != ACS_LINK_NONE &&
      !acs_links_late(&walk->machine))
    acs_note_flaw(flaws, ACS_FLAW_NO_PROLOGUE, 0);
}

struct verdict {
  struct acs_flaws flaws;
  bool hands_over;
  bool stores_vectors;
};

static struct verdict prove(const struct acs_subject *subject, struct acs_flaws known) {
  struct acs_node *nodes = acs_build_graph(subject);
  struct acs_flaws provisional = {0};
  struct walk walk = {.nodes = nodes,
                      .blocks = acs_zeroed(subject->code.size / 4, sizeof *walk.blocks),
                      .length = subject->code.size / 4,
                      .machine = acs_machine_for(subject->claims),
                      .is_handwritten = subject->claims->layout.flags & ACS_FRAME_HANDWRITTEN,
                      .bare = acs_state_on_entry(),
                      .flaws = &provisional};
  find_states(&walk);
  struct verdict verdict = {.flaws = known};
  apply_rules(&walk, &verdict.flaws);
  verdict.hands_over = walk.hands_over;

  for (uint64_t index = 0; index < walk.length; index++) {
    verdict.stores_vectors |= nodes[index].instruction.counts_vectors;
    free(walk.blocks[index].state);
  }
  free(nodes);
  free(walk.blocks);
  free(walk.queue.items);
  for (unsigned stance = 0; stance < ACS_STANCES; stance++)
    free(walk.bodies[stance].state);
  free(walk.entered_from_body.items);
  acs_terms_free(&walk.machine.terms);
  return verdict;
}

bool acs_check_paths(struct acs_subject subject, struct acs_flaws *flaws) {
  if (subject.code.size == 0)
    return false;
  struct verdict verdict = prove(&subject, *flaws);
  // Code for one length of SVE vector does not say which. Its table must be right for one of them.
  for (subject.vector_length = 16; subject.vector_length <= 256 && verdict.stores_vectors &&
                                   (verdict.flaws.found >> ACS_FLAW_WRONG_SLOT & 1);
       subject.vector_length *= 2) {
    const struct verdict fixed = prove(&subject, *flaws);
    if ((fixed.flaws.found >> ACS_FLAW_WRONG_SLOT & 1) == 0)
      verdict = fixed;
  }
  *flaws = verdict.flaws;
  return verdict.hands_over;
}
