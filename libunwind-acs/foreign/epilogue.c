/* Every way to a return undoes the same frame, so any one will do. Only SP and the saves and
 * reloads of callee-saved registers are followed. */
#include "foreign/epilogue.h"

enum { FIRST_SAVED = 19, LONGEST_PATH = 4096, ATTEMPTS = 8 };

#define PACIASP 0xd503233fU
#define AUTIASP 0xd50323bfU
#define RET 0xd65f03c0U

struct path {
  struct acs_rules *rules; /* until the return, cfa_offset is how far SP has moved */
  /* For a register that this path has saved, where; its reload then changes nothing. */
  uint32_t has_saved;
  int16_t saved_at[ACS_LR + 1 - FIRST_SAVED];
};

static int64_t signed_field(uint32_t word, unsigned low, unsigned width) {
  return (int32_t)(word << (32 - low - width)) >> (32 - width);
}

static void transfer(struct path *path, bool loads, unsigned number, int64_t place) {
  if (number < FIRST_SAVED || number > ACS_LR)
    return;
  const bool is_saved = (path->has_saved >> number & 1) != 0;
  if (loads) {
    const bool undoes_save = is_saved && path->saved_at[number - FIRST_SAVED] == place;
    acs_set_rule(path->rules, number, undoes_save ? ACS_RULE_SAME : ACS_RULE_AT_OFFSET,
                 (int32_t)place);
  } else if (!is_saved) {
    path->has_saved |= 1U << number;
    path->saved_at[number - FIRST_SAVED] = (int16_t)place;
  }
}

/* Loads and stores whose base is SP. */
static void access(struct path *path, uint32_t word) {
  enum { POST_INDEX = 1, PRE_INDEX = 3 };
  const bool is_pair = (word & 0x3a000000) == 0x28000000;
  const bool is_vector = (word >> 26 & 1) != 0;
  const unsigned size = word >> 30;
  unsigned mode = 0;
  int64_t offset = 0;
  if (is_pair) {
    mode = word >> 23 & 3;
    offset = signed_field(word, 15, 7) * (is_vector ? 4 << size : 4 << size / 2);
  } else if ((word & 0x3b000000) == 0x39000000) {
    offset = (int64_t)(word >> 10 & 0xfff) << size;
  } else if ((word & 0x3b200000) == 0x38000000) {
    mode = word >> 10 & 3;
    offset = signed_field(word, 12, 9);
  } else {
    return;
  }
  const int64_t place = path->rules->cfa_offset + (mode == POST_INDEX ? 0 : offset);
  if (mode == POST_INDEX || mode == PRE_INDEX)
    path->rules->cfa_offset += offset;
  if (is_vector || size != (is_pair ? 2 : 3) || (!is_pair && (word >> 23 & 1) != 0))
    return;
  transfer(path, (word >> 22 & 1) != 0, word & 31, place);
  if (is_pair)
    transfer(path, (word >> 22 & 1) != 0, word >> 10 & 31, place + 8);
}

/* The distance to the next instruction; 0 if the path cannot go on. */
static int64_t follow(struct path *path, uint32_t word, bool takes_branch) {
  if ((word & 0xfc000000) == 0x14000000) /* b */
    return signed_field(word, 0, 26);
  if ((word & 0xff000000) == 0x54000000 || (word & 0x7e000000) == 0x34000000) /* b.cond, cbz */
    return takes_branch ? signed_field(word, 5, 19) : 1;
  if ((word & 0x7e000000) == 0x36000000) /* tbz */
    return takes_branch ? signed_field(word, 5, 14) : 1;
  if ((word & 0xffff0000) == 0xd61f0000 || (word & 0xffe0001f) == 0xd4200000 || word >> 16 == 0)
    return 0;                              /* br, brk, udf */
  if ((word & 0xbf80001f) == 0x9100001f) { /* add or sub of a constant, to SP */
    const int64_t amount = (int64_t)(word >> 10 & 0xfff) << (word >> 22 & 1) * 12;
    path->rules->cfa_offset += (word >> 30 & 1) != 0 ? -amount : amount;
    return (word >> 5 & 31) == ACS_SP;
  }
  if ((word & 0xbfe0001f) == 0x8b20001f || (word & 0xff80001f) == 0x9200001f)
    return 0; /* of a register, or an and */
  if (word == PACIASP || word == AUTIASP)
    path->rules->signing ^= ACS_RETURN_SIGNED;
  else if ((word >> 5 & 31) == ACS_SP)
    access(path, word);
  return 1;
}

bool acs_rules_from_epilogue(const uint32_t *pc, struct acs_rules *rules) {
  uint32_t dice = 1;
  for (unsigned attempt = 0; attempt < ATTEMPTS; ++attempt) {
    struct path path = {.rules = rules};
    const uint32_t *at = pc;
    acs_start_rules(rules);
    for (int64_t length = 0, distance = 1; *at != RET && distance != 0 && length < LONGEST_PATH;
         ++length, at += distance) {
      dice = dice * 1664525 + 1013904223;
      distance = follow(&path, *at, dice >> 31 != 0);
    }
    if (*at != RET)
      continue;
    for (unsigned number = FIRST_SAVED; number <= ACS_LR; ++number)
      if (rules->rule[number] == ACS_RULE_AT_OFFSET)
        rules->operand[number] -= (int32_t)rules->cfa_offset;
    return true;
  }
  return false;
}
