/* Tells -facs-signals what an interrupted link or check is using.
 *
 * Their scratch registers differ from one function to the next, and the table does not name them.
 * So this reads the straight run of code around the PC. An instruction belongs to the chain if it
 * signs, if it takes a result of one that does, or if it moves a value to x28. A register is in use
 * if such an instruction is going to read the value that it holds now. An instruction that is not
 * known here counts as writing nothing, which can only bind a register too many. */
#include "base/stack.h"
#include "foreign/signal_frame.h"
#include "table/registry.h"

/* In instructions. A signed value is used at once, but a token is held through a whole epilogue. */
enum { LOOK_BEHIND = 8, LOOK_AHEAD = 128 };

enum role {
  UNRELATED,
  SIGNS,
  COMBINES,
  DECIDES, /* a conditional branch: a check ends here, and goes on if it has passed */
  LEAVES
};

struct instruction {
  enum role role;
  uint32_t reads, writes;
};

/* Number 31 is SP or the zero register, and its bit stands for the flags. */
ACS_INLINE uint32_t register_at(uint32_t word, unsigned shift) {
  return UINT32_C(1) << (word >> shift & 31) & ~ACS_FLAGS_IN_USE;
}

ACS_INLINE bool only_sets_register(uint32_t word) {
  return (word & 0xff800000) == 0xd2800000 || /* movz */
         (word & 0xbf800000) == 0x91000000 || /* add, sub with an immediate */
         (word & 0xfff00000) == 0xd5300000 || /* mrs */
         (word & 0xffc00000) == 0xf9400000 || (word & 0xffe00000) == 0xf8400000; /* ldr */
}

ACS_INLINE struct instruction decode(uint32_t word, bool has_nonce) {
  const uint32_t result = register_at(word, 0);
  const uint32_t first = register_at(word, 5);
  const uint32_t both = first | register_at(word, 16);
  if ((word & 0xffe0fc00) == 0x9ac03000) /* pacga */
    return (struct instruction){SIGNS, both, result};
  if ((word & 0xffffec00) == 0xdac10000 ||              /* pacia, autia */
      (has_nonce && (word & 0xfffffc00) == 0xb370bc00)) /* the bfi that makes a nonce */
    return (struct instruction){SIGNS, result | first, result};
  if ((word & 0x9f000000) == 0x8a000000) /* eor, orr, mov */
    return (struct instruction){COMBINES, both, result};
  if ((word & 0xff20001f) == 0xeb00001f) /* cmp */
    return (struct instruction){COMBINES, both, ACS_FLAGS_IN_USE};
  if ((word & 0xfe000000) == 0xb4000000) /* cbz, cbnz */
    return (struct instruction){DECIDES, result, 0};
  if ((word & 0xff000010) == 0x54000000) /* b.ne */
    return (struct instruction){DECIDES, ACS_FLAGS_IN_USE, 0};
  if ((word & 0xfe000000) == 0xd6000000) /* ret, br, blr */
    return (struct instruction){LEAVES, first, 0};
  if ((word & 0x7c000000) == 0x14000000) /* b, bl */
    return (struct instruction){LEAVES, 0, 0};
  if ((word & 0xfe400000) == 0xa8400000) /* ldp */
    return (struct instruction){UNRELATED, 0, result | register_at(word, 10)};
  return (struct instruction){UNRELATED, 0, only_sets_register(word) ? result : 0};
}

ACS_INLINE bool is_breakpoint(uint32_t word) { return (word & 0xffe0001f) == 0xd4200000; }

#define TOKEN_BIT (UINT32_C(1) << ACS_TOKEN)

/* Whether an instruction belongs to the chain. Keeps track of the registers that hold its results.
 */
ACS_INLINE bool follow(struct instruction next, uint32_t *signed_values) {
  const bool is_chain = next.role == SIGNS || (next.reads & *signed_values) != 0 ||
                        (next.role == COMBINES && next.writes == TOKEN_BIT);
  *signed_values = is_chain ? *signed_values | next.writes : *signed_values & ~next.writes;
  if (next.role >= DECIDES || (next.writes & TOKEN_BIT) != 0)
    *signed_values = 0;
  return is_chain;
}

ACS_INLINE uint32_t registers_in_use(uint64_t pc) {
  const struct acs_entry *entry = acs_find_entry(pc);
  if (entry == NULL)
    return 0;
  if (!acs_can_load(pc)) /* execute-only code */
    return UINT32_MAX;
  const unsigned kind = acs_layout_of(entry)->link;
  const uint32_t *code = (const uint32_t *)acs_code_of(entry);
  const size_t here = (pc - (uint64_t)code) / 4;
  const size_t length = entry->code_size / 4;
  /* Where the CFA is in the link, x29 must stay the same between giving that and giving SP. */
  const uint32_t frame_pointer = acs_binds_cfa(kind) ? UINT32_C(1) << ACS_FP : 0;

  uint32_t signed_values = 0;
  uint32_t overwritten = 0; /* since the PC */
  uint32_t in_use = 0;
  for (size_t at = here < LOOK_BEHIND ? 0 : here - LOOK_BEHIND;
       at < length && at < here + LOOK_AHEAD; ++at) {
    struct instruction next = decode(code[at], acs_has_nonce(kind));
    /* It may stand in for any instruction. */
    if (is_breakpoint(code[at]))
      next = (struct instruction){COMBINES, signed_values, 0};
    const bool is_chain = follow(next, &signed_values);
    if (at < here)
      continue;
    if (is_chain)
      in_use |= (next.reads & ~overwritten) | frame_pointer;
    overwritten |= next.writes;
    if (next.role == LEAVES)
      break;
  }
  return in_use;
}

ACS_REGISTERS_ONLY struct acs_binding __acs_bind_in_use(int number, uint64_t digest,
                                                        const ucontext_t *context, uint64_t pc) {
  const uint32_t in_use = registers_in_use(pc);
  return (struct acs_binding){acs_add_in_use(digest, context, in_use), number, in_use};
}
