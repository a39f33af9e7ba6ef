#include "proof/graph.h"

struct builder {
  const struct acs_subject *subject;
  const struct acs_claims *claims;
  const struct acs_area *area;
  uint64_t length;
  struct acs_node *nodes;
};

static uint64_t address_of(const struct builder *builder, uint64_t index) {
  return builder->subject->code.address + 4 * index;
}

// For Cortex-A53 erratum 843419, a linker moves a load or store away and jumps there and back.
static struct acs_instruction decode_at(const struct builder *builder, uint64_t address) {
  const struct acs_subject *subject = builder->subject;
  const struct acs_instruction here = acs_decode(acs_word_at(builder->area, address));
  const uint64_t target = address + (uint64_t)here.immediate;
  uint32_t patch[2];
  if (here.operation != ACS_OP_JUMP || acs_range_holds(subject->code, target, 4) ||
      subject->image->is_object || !acs_read(subject->image, target, patch, sizeof patch))
    return here;
  const struct acs_instruction moved = acs_decode(patch[0]);
  const struct acs_instruction back = acs_decode(patch[1]);
  const bool is_patch =
      back.operation == ACS_OP_JUMP && back.immediate == -here.immediate && !acs_ends_block(&moved);
  return is_patch ? moved : here;
}

static enum acs_stance stance_at(const struct acs_claims *claims, uint64_t index) {
  const uint64_t row = claims->rows[index].state;
  if (claims->layout.link != ACS_LINK_NONE ? row & ACS_ROW_LINKED : row != 0)
    return ACS_WHOLE;
  return row != 0 && (claims->layout.flags & ACS_FRAME_LINKS_LATE) ? ACS_UNLINKED : ACS_BARE;
}

// Under some conventions a callee pops its arguments, and the caller then puts SP back.
static bool undoes_pop(const struct builder *builder, uint64_t index) {
  const struct acs_instruction *instruction = &builder->nodes[index].instruction;
  const struct acs_row *row = &builder->claims->rows[index];
  return instruction->operation == ACS_OP_ADD && instruction->registers[0] == ACS_SP &&
         instruction->registers[1] == ACS_SP && instruction->immediate < 0 &&
         index + 1 < builder->length && row[0].base == ACS_SP && row[0].state == row[1].state;
}

static void decode_all(const struct builder *builder) {
  bool follows_call = false;
  for (uint64_t index = 0; index < builder->length; index++) {
    struct acs_node *node = &builder->nodes[index];
    struct acs_instruction *instruction = &node->instruction;
    *instruction = decode_at(builder, address_of(builder, index));
    node->stance = (uint8_t)stance_at(builder->claims, index);
    node->target = node->pad = ACS_NOWHERE;
    if (instruction->counts_vectors && builder->subject->vector_length == 0)
      instruction->base = ACS_NO_REGISTER;
    if (instruction->counts_vectors)
      instruction->immediate *= builder->subject->vector_length;
    if (follows_call && undoes_pop(builder, index))
      instruction->immediate = 0;
    if (acs_ends_block(instruction) || acs_writes(instruction, ACS_SP))
      follows_call = instruction->operation == ACS_OP_CALL;
  }
}

static uint64_t target_of(const struct builder *builder, uint64_t index) {
  const struct acs_instruction *branch = &builder->nodes[index].instruction;
  const uint64_t target = index + (uint64_t)(branch->immediate / 4);
  // The linker turns a tail call of a missing weak function into a jump to the next instruction.
  const bool is_weak_call = branch->operation == ACS_OP_JUMP && target == index + 1 &&
                            !builder->subject->image->is_object &&
                            builder->claims->rows[index].state == 0;
  if (is_weak_call || target > builder->length ||
      acs_fixup_at(builder->area, address_of(builder, index)) != ACS_FIXUP_NONE)
    return ACS_NOWHERE;
  return target;
}

static void add_way_in(const struct builder *builder, uint64_t index) {
  builder->nodes[index].starts_block = builder->nodes[index].is_branched_to = true;
}

// The code does not say which calls and traps return. One that is followed by a block of another
// stance is taken not to, and then that block has to be reached in some other way.
static bool resumes(const struct builder *builder, uint64_t index) {
  const struct acs_node *nodes = builder->nodes;
  const unsigned operation = nodes[index].instruction.operation;
  if (operation != ACS_OP_CALL && operation != ACS_OP_TRAP)
    return false;
  // Clang makes its speculation mask anew even after a call that does not return.
  uint64_t next = index + 1;
  if (next + 2 < builder->length && nodes[next].instruction.operation == ACS_OP_TEST_SP &&
      nodes[next + 1].instruction.operation == ACS_OP_SET_IF_UNEQUAL)
    next += 2;
  return next < builder->length && nodes[index].stance == nodes[next].stance;
}

// GCC's -mharden-sls=blr calls `mov x16, xn; br x16`, which it puts behind the function's body.
static void note_call_thunk(const struct builder *builder, uint64_t call) {
  const uint64_t start = target_of(builder, call);
  if (start == ACS_NOWHERE || start <= call || start + 2 > builder->length)
    return;
  struct acs_node *thunk = &builder->nodes[start];
  if (thunk[0].instruction.operation == ACS_OP_ADD && thunk[0].instruction.registers[0] == 16 &&
      thunk[1].instruction.operation == ACS_OP_JUMP_INDIRECT) {
    thunk[0].role = thunk[1].role = ACS_CALL_THUNK;
    thunk->starts_block = true;
  }
}

static bool calls_violation_handler(const struct builder *builder, uint64_t index) {
  const struct acs_subject *subject = builder->subject;
  const struct acs_instruction *call = &builder->nodes[index].instruction;
  const uint64_t address = address_of(builder, index);
  if (call->registers[0] != ACS_NO_REGISTER)
    return false;
  if (subject->image->is_object)
    return acs_fixup_at(builder->area, address) == ACS_FIXUP_VIOLATION_HANDLER;
  return acs_may_be_violation_handler(subject->image, subject->handler,
                                      address + (uint64_t)call->immediate);
}

// A failed check ends in a call, last in the function, for which the link is already gone.
static void find_failure_call(const struct builder *builder) {
  const uint64_t index = builder->length - 1;
  struct acs_node *node = &builder->nodes[index];
  if (node->instruction.operation == ACS_OP_CALL && builder->claims->layout.link >= ACS_LINK_WIDE &&
      node->stance != ACS_WHOLE)
    node->role =
        calls_violation_handler(builder, index) ? ACS_FAILURE_CALL : ACS_WRONG_FAILURE_CALL;
}

static void add_branches(const struct builder *builder) {
  for (uint64_t index = 0; index < builder->length; index++) {
    struct acs_node *node = &builder->nodes[index];
    const struct acs_instruction *instruction = &node->instruction;
    node[1].starts_block |= acs_ends_block(instruction) || instruction->operation == ACS_OP_FILLER;
    if (acs_has_target(instruction))
      node->target = target_of(builder, index);
    // A loop that spins in inline assembly stops the thread as a trap does, unknown to the
    // compiler.
    if (instruction->operation == ACS_OP_JUMP && node->target == index)
      node->instruction.operation = ACS_OP_TRAP;
    else if (node->target != ACS_NOWHERE)
      add_way_in(builder, node->target);
    if (instruction->operation == ACS_OP_CALL && instruction->registers[0] == ACS_NO_REGISTER)
      note_call_thunk(builder, index);
    node->resumes = resumes(builder, index);
  }
}

// An exception comes from the calls in a site's range. With -fnon-call-exceptions a range may have
// none, and then it comes from a fault in the linked frame.
static void add_landing(const struct builder *builder, const struct acs_site *site) {
  bool has_call = false;
  for (uint64_t index = site->begin; index < site->end; index++)
    has_call |= builder->nodes[index].instruction.operation == ACS_OP_CALL;
  for (uint64_t index = site->begin; index < site->end; index++) {
    struct acs_node *node = &builder->nodes[index];
    if (has_call ? node->instruction.operation == ACS_OP_CALL : node->stance == ACS_WHOLE)
      node->pad = site->pad;
  }
  add_way_in(builder, site->pad);
}

struct acs_node *acs_build_graph(const struct acs_subject *subject) {
  const struct acs_range code = subject->code;
  const struct builder builder = {
      subject, subject->claims, acs_area_at(subject->image, code.address, code.size), code.size / 4,
      acs_zeroed(code.size / 4 + 1, sizeof(struct acs_node))};
  decode_all(&builder);
  add_branches(&builder);
  find_failure_call(&builder);
  for (size_t i = 0; i < subject->claims->sites.count; i++)
    add_landing(&builder, &subject->claims->sites.items[i]);
  builder.nodes[0].starts_block = builder.nodes[builder.length].starts_block = true;
  return builder.nodes;
}
