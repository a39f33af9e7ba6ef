/* The layout of a frame that is not in the table. */
#ifndef ACS_FOREIGN_LAYOUT_H
#define ACS_FOREIGN_LAYOUT_H

#define ACS_FOREIGN_SIZE 96

#ifndef __ASSEMBLER__
#include "foreign/cfi.h"

/* In place of acs_layout.link. Up to ACS_FOREIGN_SIGNED_B, the layout says all. */
enum acs_foreign_kind {
  ACS_FOREIGN_PLAIN, /* the return address is in the clear */
  ACS_FOREIGN_SIGNED_A,
  ACS_FOREIGN_SIGNED_B,
  ACS_FOREIGN_RULES,  /* its CFI must be applied rule by rule */
  ACS_FOREIGN_SIGNAL, /* the kernel's frame */
  ACS_FOREIGN_LAST,   /* a function whose CFI says that it has no caller */
  /* From here on, there is no frame at all. */
  ACS_FOREIGN_END,
  ACS_FOREIGN_NO_INFO,
  ACS_FOREIGN_WILD
};

/* In acs_layout.flags, beside ACS_FRAME_FROM_FP. */
enum {
  ACS_FOREIGN_UNUSUAL = 2,     /* `base`, `gap` and `return_register` apply */
  ACS_FOREIGN_MAY_CLOSE = 4,   /* `place` and `digest` must be checked */
  ACS_FOREIGN_IS_STUB = 8,     /* no function: it lies between a call and its callee */
  ACS_FOREIGN_IS_PRIVATE = 16, /* it has a landing pad, and its personality another unwinder */
  ACS_FOREIGN_IS_VDSO = 32
};

/* x19 to x27, x29, VG and d8 to d15. */
#define ACS_MOST_SAVED 19

/* x29 is the first of the saved registers, so two words are enough for a backtrace. */
#define ACS_BRIEF_WORDS 2
#define ACS_FOREIGN_WORDS (ACS_FOREIGN_SIZE / 8)

union acs_foreign {
  struct {
    struct acs_layout layout; /* nonce_slot is the lowest slot of any register */
    struct acs_saved_register saved[ACS_MOST_SAVED];
    uint64_t start;
    uint64_t lsda;
    uint64_t personality;
    uint64_t digest; /* 0 for code that stays */
    uint32_t size;
    uint32_t place;
    uint32_t gap; /* the slots count from this far below the CFA, as in GCC's large frames */
    uint8_t base;
    uint8_t return_register; /* holds the return address if that has no slot */
    bool lsda_is_indirect;
    bool personality_is_indirect;
  };
  uint64_t words[ACS_FOREIGN_WORDS];
};

_Static_assert(sizeof(union acs_foreign) == ACS_FOREIGN_SIZE, "the seal covers every byte");

ACS_INLINE bool acs_has_plain_layout(const union acs_foreign *foreign) {
  return foreign->layout.link <= ACS_FOREIGN_SIGNED_B;
}

/* Whether it is, or may be, an uninstrumented function. */
ACS_INLINE bool acs_is_uninstrumented(const union acs_foreign *foreign) {
  const unsigned kind = foreign->layout.link;
  return kind <= ACS_FOREIGN_LAST && kind != ACS_FOREIGN_SIGNAL &&
         (foreign->layout.flags & ACS_FOREIGN_IS_STUB) == 0;
}

/* Fills in the layout and the kind of a zeroed `foreign`. Portable C. */
void acs_lay_out(const struct acs_rules *rules, union acs_foreign *foreign);

#endif
#endif
