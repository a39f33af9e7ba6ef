/* What setjmp stores. It is glibc's layout, since glibc itself jumps to some buffers, with our
 * two words where glibc keeps nothing. docs/formats.md describes it. */
#ifndef ACS_JMP_BUFFER_H
#define ACS_JMP_BUFFER_H

#define ACS_JMP_VERSION 1
/* The stamp's upper 16 bits. Its lower 48 are the thread pointer's. */
#define ACS_JMP_MAGIC 0xac00
#define ACS_JMP_STAMP (ACS_JMP_MAGIC | ACS_JMP_VERSION)

#define ACS_JMP_FP 80
#define ACS_JMP_STAMP_AT 96
#define ACS_JMP_FLOATS 112
#define ACS_JMP_SEAL 176
#define ACS_JMP_MASK 184
/* In the unused part of the mask: the guarded control stack's pointer once setjmp has returned. */
#define ACS_JMP_GUARDED_SP 208

/* The flags, in the second word of struct acs_pointer_guard. A rotation ignores that half. */
#define ACS_GUARD_SME_BIT 32
#define ACS_GUARD_KNOWN_BIT 33
#define ACS_GUARD_GCS_BIT 34

#ifndef __ASSEMBLER__
#include "base/internal.h"

#include <setjmp.h>

struct acs_buffer {
  uint64_t x19_to_x27[9];
  uint64_t token;
  uint64_t fp;
  uint64_t guarded_pc;
  uint64_t stamp;
  uint64_t guarded_sp;
  uint64_t d8_to_d15[8];
  /* The upper half is the seal, in glibc's padding. The lower is its "mask was saved". The buffer
   * of pthread_cleanup_push ends here. */
  uint64_t seal;
  uint64_t mask;
};

_Static_assert(offsetof(struct acs_buffer, fp) == ACS_JMP_FP, "see the assembly");
_Static_assert(offsetof(struct acs_buffer, stamp) == ACS_JMP_STAMP_AT, "see the assembly");
_Static_assert(offsetof(struct acs_buffer, d8_to_d15) == ACS_JMP_FLOATS, "see the assembly");
_Static_assert(offsetof(struct acs_buffer, seal) == ACS_JMP_SEAL, "see the assembly");
_Static_assert(offsetof(struct acs_buffer, mask) == ACS_JMP_MASK, "see the assembly");
_Static_assert(offsetof(struct __jmp_buf_tag, __mask_was_saved) == ACS_JMP_SEAL, "glibc's layout");
_Static_assert(offsetof(struct __jmp_buf_tag, __saved_mask) == ACS_JMP_MASK, "glibc's layout");

/* How glibc hides the PC and SP. It may be writable, since the seal covers their plain values. */
extern ACS_HIDDEN struct acs_pointer_guard {
  uint64_t key;
  uint32_t rotation;
  uint32_t flags; /* come with setjmp's load of the others; no fact depends on them */
} acs_pointer_guard;

ACS_INLINE uint64_t acs_guard(uint64_t plain) {
  return __builtin_rotateright64(plain ^ acs_pointer_guard.key, acs_pointer_guard.rotation);
}

ACS_INLINE uint64_t acs_unguard(uint64_t guarded) {
  return __builtin_rotateleft64(guarded, acs_pointer_guard.rotation) ^ acs_pointer_guard.key;
}

ACS_INLINE uint64_t acs_own_stamp(void) {
  return (uint64_t)ACS_JMP_STAMP << 48 | ((uint64_t)__builtin_thread_pointer() & UINT64_MAX >> 16);
}

/* What the buffer's `seal` should be, given its lowest bit. */
uint64_t acs_buffer_seal(const struct acs_buffer *buffer);

/* Where a buffer says to go. Its seal is checked last, on the registers that are restored. */
struct acs_target {
  uint64_t token;
  uint64_t sp;
  uint64_t pc;
};

ACS_INLINE struct acs_target acs_claimed_target(const struct acs_buffer *buffer) {
  return (struct acs_target){ACS_READ_ONCE(buffer->token),
                             acs_unguard(ACS_READ_ONCE(buffer->guarded_sp)),
                             acs_unguard(ACS_READ_ONCE(buffer->guarded_pc))};
}

/* The seal is a short one: once this is false, only a violation or ACS_JUMP_WRONG_SEAL may follow.
 */
ACS_INLINE bool acs_buffer_is_intact(const struct acs_buffer *buffer) {
  return acs_buffer_seal(buffer) == buffer->seal;
}

/* The instructions of setjmp during which the buffer is half written. x0 points into the buffer
 * there, and the callee-saved registers, x30 and SP are the caller's. */
extern ACS_HIDDEN const char acs_filling[], acs_filling_end[];
extern ACS_HIDDEN const char acs_filling_with_mask[], acs_filling_with_mask_end[];

#endif
#endif
