// The state at each basic block is what all paths to it agree on. A value can only go from known
// to mixed, so a block is run a bounded number of times. The rules are applied in one last run.
#include "proof/paths.h"

#include "proof/rules.h"

#include <stdlib.h>

#define OUTSIDE UINT64_MAX

struct node {
  struct acs_instruction instruction;
  uint64_t target;         // the index of a branch's target, or OUTSIDE
  struct acs_state *state; // at the start of a block that has been reached
  bool starts_block;
  bool is_branched_to;
  bool is_queued;
};

// How much of the frame a row says there is. Paths of different stances never meet.
enum stance {
  BARE,
  UNLINKED, // the frame of a function that links late, outside the link
  WHOLE,
  STANCES
};

// Landing pads and the targets of indirect jumps start from what all calls and such jumps of
// their stance share.
struct body {
  struct acs_state *state;
  bool has_indirect_jump;
};

struct walk {
  const struct acs_image *image;
  struct acs_callee handler;
  const struct acs_area *area;
  uint64_t address;
  uint64_t length;
  struct node *nodes;
  struct acs_machine machine;
  bool is_handwritten;
  ACS_ARRAY(uint64_t) queue;

  struct body bodies[STANCES];
  bool body_changed;
  ACS_ARRAY(uint64_t) entered_from_body;

  struct acs_flaws *flaws;
  bool links;
  bool hands_over;
};

// For Cortex-A53 erratum 843419, a linker moves a load or store away and jumps there and back.
static struct acs_instruction decode_at(const struct walk *walk, uint64_t address) {
  const struct acs_instruction here = acs_decode(acs_word_at(walk->area, address));
  const uint64_t target = address + (uint64_t)here.immediate;
  uint32_t patch[2];
  if (here.operation != ACS_OP_JUMP || target - walk->address < 4 * walk->length ||
      walk->image->is_object || !acs_read(walk->image, target, patch, sizeof patch))
    return here;
  const struct acs_instruction moved = acs_decode(patch[0]);
  const struct acs_instruction back = acs_decode(patch[1]);
  const bool is_patch =
      back.operation == ACS_OP_JUMP && back.immediate == -here.immediate && !acs_ends_block(&moved);
  return is_patch ? moved : here;
}

static uint64_t target_of(const struct walk *walk, uint64_t index) {
  const struct acs_instruction *branch = &walk->nodes[index].instruction;
  const uint64_t target = index + (uint64_t)(branch->immediate / 4);
  // The linker turns a tail call of a missing weak function into a jump to the next instruction.
  const bool is_weak_call = branch->operation == ACS_OP_JUMP && target == index + 1 &&
                            !walk->image->is_object && walk->machine.claims->rows[index].state == 0;
  if (is_weak_call || target > walk->length ||
      acs_fixup_at(walk->area, walk->address + 4 * index) != ACS_FIXUP_NONE)
    return OUTSIDE;
  return target;
}

// Under some conventions a callee pops its arguments, and the caller then puts SP back.
static bool undoes_pop(const struct walk *walk, uint64_t index) {
  const struct acs_instruction *instruction = &walk->nodes[index].instruction;
  const struct acs_row *row = &walk->machine.claims->rows[index];
  return instruction->operation == ACS_OP_ADD && instruction->registers[0] == ACS_SP &&
         instruction->registers[1] == ACS_SP && instruction->immediate < 0 &&
         index + 1 < walk->length && row[0].base == ACS_SP && row[0].state == row[1].state;
}

static void find_blocks(struct walk *walk) {
  bool follows_call = false;
  for (uint64_t index = 0; index < walk->length; index++) {
    struct node *node = &walk->nodes[index];
    node->instruction = decode_at(walk, walk->address + 4 * index);
    if (follows_call && undoes_pop(walk, index))
      node->instruction.immediate = 0;
    if (acs_ends_block(&node->instruction) || acs_writes(&node->instruction, ACS_SP))
      follows_call = node->instruction.operation == ACS_OP_CALL;
    node[1].starts_block |=
        acs_ends_block(&node->instruction) || node->instruction.operation == ACS_OP_FILLER;
    node->target = acs_has_target(&node->instruction) ? target_of(walk, index) : OUTSIDE;
    // A loop that spins in inline assembly stops the thread as a trap does, unknown to the
    // compiler.
    if (node->instruction.operation == ACS_OP_JUMP && node->target == index)
      node->instruction.operation = ACS_OP_TRAP;
    else if (node->target != OUTSIDE)
      walk->nodes[node->target].starts_block = walk->nodes[node->target].is_branched_to = true;
    if (walk->machine.claims->landing_pads[index]) {
      node->starts_block = node->is_branched_to = true;
      ACS_APPEND(walk->entered_from_body, index);
    }
  }
  walk->nodes[0].starts_block = walk->nodes[walk->length].starts_block = true;
}

static bool merge_into(struct acs_state **place, const struct acs_state *state) {
  if (*place)
    return acs_merge(*place, state);
  *place = acs_zeroed(1, sizeof **place);
  **place = *state;
  return true;
}

static void reach(struct walk *walk, uint64_t index, const struct acs_state *state) {
  struct node *node = &walk->nodes[index];
  if (merge_into(&node->state, state) && !node->is_queued) {
    node->is_queued = true;
    ACS_APPEND(walk->queue, index);
  }
}

static enum stance stance_at(const struct walk *walk, uint64_t index) {
  const uint64_t row = walk->machine.claims->rows[index].state;
  if (walk->machine.claims->layout.link != ACS_LINK_NONE ? row & ACS_ROW_LINKED : row != 0)
    return WHOLE;
  return row != 0 && acs_links_late(&walk->machine) ? UNLINKED : BARE;
}

static void feed_body(struct walk *walk, enum stance stance, const struct acs_state *state) {
  struct acs_state **shared = &walk->bodies[stance].state;
  // Only hand-written code has more than one token, and then the first stands for the body.
  if (!*shared || (*shared)->values[ACS_X28] == state->values[ACS_X28])
    walk->body_changed |= merge_into(shared, state);
}

static void enter_from_body(struct walk *walk, uint64_t index) {
  const bool is_unlinked =
      stance_at(walk, index) == UNLINKED && !walk->machine.claims->landing_pads[index];
  const struct acs_state *shared = walk->bodies[is_unlinked ? UNLINKED : WHOLE].state;
  if (shared)
    reach(walk, index, shared);
}

// A failed check ends in a call, last in the function, for which the link is already gone.
static bool is_failure_call(const struct walk *walk, uint64_t index) {
  return index + 1 == walk->length && walk->nodes[index].instruction.operation == ACS_OP_CALL &&
         walk->machine.claims->layout.link >= ACS_LINK_WIDE && stance_at(walk, index) != WHOLE;
}

static bool calls_violation_handler(const struct walk *walk, uint64_t index) {
  const struct acs_instruction *call = &walk->nodes[index].instruction;
  const uint64_t address = walk->address + 4 * index;
  if (call->registers[0] != ACS_NO_REGISTER)
    return false;
  if (walk->image->is_object)
    return acs_fixup_at(walk->area, address) == ACS_FIXUP_VIOLATION_HANDLER;
  return acs_may_be_violation_handler(walk->image, walk->handler,
                                      address + (uint64_t)call->immediate);
}

static void go_to(struct walk *walk, const struct acs_step *step, uint64_t target) {
  if (target < walk->length)
    reach(walk, target, step->state);
  // What the compiler knows to be unreachable has no code, and may come last.
  else if (target == OUTSIDE || !acs_is_linked(step->machine, step->state))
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
  const enum stance stance = stance_at(walk, step->index);
  walk->bodies[stance].has_indirect_jump = true;
  if (stance != BARE)
    feed_body(walk, stance, step->state);
}

// The code does not say which calls return. One that is followed by a block of another stance
// is taken not to, and then that block has to be reached in some other way.
static void continue_after_call(struct walk *walk, const struct acs_step *step) {
  const uint64_t next = step->index + 1;
  if (next < walk->length && stance_at(walk, step->index) == stance_at(walk, next))
    reach(walk, next, step->state);
}

// The step's state is the one after its instruction, which is the last of a block.
static void leave_block(struct walk *walk, const struct acs_step *step) {
  switch (step->instruction->operation) {
  case ACS_OP_UNDECODABLE:
    acs_note_flaw(walk->flaws, ACS_FLAW_UNDECODABLE, 4 * step->index);
    break;
  case ACS_OP_CALL:
    feed_body(walk, WHOLE, step->state);
    continue_after_call(walk, step);
    break;
  case ACS_OP_TRAP:
    continue_after_call(walk, step);
    break;
  case ACS_OP_RETURN:
    acs_check_exit(step);
    break;
  case ACS_OP_JUMP_INDIRECT:
    jump_indirectly(walk, step);
    break;
  case ACS_OP_JUMP:
    go_to(walk, step, walk->nodes[step->index].target);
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

static void run_block(struct walk *walk, uint64_t start) {
  struct acs_state state = *walk->nodes[start].state;
  acs_enter_block(&state, start);
  struct acs_step step = {&walk->machine, &state, NULL, start, walk->flaws};
  for (;; step.index++) {
    step.instruction = &walk->nodes[step.index].instruction;
    if (is_failure_call(walk, step.index)) {
      if (!calls_violation_handler(walk, step.index))
        acs_note_flaw(walk->flaws, ACS_FLAW_WRONG_HANDLER, 4 * step.index);
      return;
    }
    acs_check_row(&step);
    if (step.instruction->operation == ACS_OP_CALL)
      acs_check_call(&step);
    if (!acs_writes(step.instruction, ACS_X28))
      acs_execute(&walk->machine, &state, step.instruction, step.index);
    else if (!write_chain(walk, &step, &state))
      return;
    if (walk->nodes[step.index + 1].starts_block)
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
    walk->nodes[index].is_queued = false;
    run_block(walk, index);
  }
}

// Data may follow a trap that nothing reaches, as in the runtime's personality routines.
static bool starts_data(const struct walk *walk, uint64_t index) {
  const struct node *node = &walk->nodes[index];
  return walk->is_handwritten && node->starts_block && !node->state &&
         node->instruction.operation == ACS_OP_TRAP;
}

// Jump tables are not read. A block that nothing else reaches is taken to be in one, if the
// function jumps indirectly. Hand-written functions can also be entered from outside.
static void enter_unreached_blocks(struct walk *walk, bool even_if_branched_to) {
  const struct acs_state on_entry = acs_state_on_entry();
  for (uint64_t index = 0; index < walk->length && !starts_data(walk, index); index++) {
    const struct node *node = &walk->nodes[index];
    if (!node->starts_block || node->state || node->instruction.operation == ACS_OP_FILLER ||
        (!even_if_branched_to && node->is_branched_to))
      continue;
    const enum stance stance = stance_at(walk, index);
    if (!walk->bodies[stance].has_indirect_jump && !walk->is_handwritten)
      continue;
    if (stance == BARE) {
      reach(walk, index, &on_entry);
    } else {
      ACS_APPEND(walk->entered_from_body, index);
      enter_from_body(walk, index);
    }
    run_queue(walk);
  }
}

static void apply_rules(struct walk *walk) {
  bool is_reached = false;
  for (uint64_t index = 0; index < walk->length && !starts_data(walk, index); index++) {
    const struct node *node = &walk->nodes[index];
    const unsigned operation = node->instruction.operation;
    if (node->starts_block)
      is_reached = node->state != NULL;
    if (node->state)
      run_block(walk, index);
    if (!is_reached && (acs_writes(&node->instruction, ACS_X28) || operation == ACS_OP_RETURN ||
                        operation == ACS_OP_JUMP_INDIRECT ||
                        (operation == ACS_OP_JUMP && node->target == OUTSIDE)))
      acs_note_flaw(walk->flaws, ACS_FLAW_UNREACHED, 4 * index);
  }
  if (!walk->links && walk->machine.claims->layout.link != ACS_LINK_NONE &&
      !acs_links_late(&walk->machine))
    acs_note_flaw(walk->flaws, ACS_FLAW_NO_PROLOGUE, 0);
}

bool acs_check_paths(const struct acs_image *image, struct acs_callee handler,
                     struct acs_range code, const struct acs_claims *claims,
                     struct acs_flaws *flaws) {
  if (code.size == 0)
    return false;
  struct acs_flaws provisional = {0};
  struct walk walk = {.image = image,
                      .handler = handler,
                      .area = acs_area_at(image, code.address, code.size),
                      .address = code.address,
                      .length = code.size / 4,
                      .nodes = acs_zeroed(code.size / 4 + 1, sizeof *walk.nodes),
                      .machine = acs_machine_for(claims),
                      .is_handwritten = claims->layout.flags & ACS_FRAME_HANDWRITTEN,
                      .flaws = &provisional};
  find_blocks(&walk);
  const struct acs_state on_entry = acs_state_on_entry();
  reach(&walk, 0, &on_entry);
  run_queue(&walk);
  // A target of one indirect jump may hold the first jump of another stance.
  for (unsigned round = 0; round < (acs_links_late(&walk.machine) ? STANCES : 1); round++) {
    enter_unreached_blocks(&walk, false);
    enter_unreached_blocks(&walk, true);
  }

  walk.flaws = flaws;
  walk.links = walk.hands_over = false;
  apply_rules(&walk);

  for (uint64_t index = 0; index < walk.length; index++)
    free(walk.nodes[index].state);
  free(walk.nodes);
  free(walk.queue.items);
  for (unsigned stance = 0; stance < STANCES; stance++)
    free(walk.bodies[stance].state);
  free(walk.entered_from_body.items);
  acs_terms_free(&walk.machine.terms);
  return walk.hands_over;
}
