/* Learns how the C library guards the PC and SP in a jmp_buf, by watching it guard pointers that
 * we know. The scheme is private to glibc, and changed in 2.44. */
#include "pointer_guard.h"

#include "base/cpu.h"
#include "base/violation.h"
#include "buffer.h"

#include <asm/hwcap.h>

/* Within reach of one instruction: the large arrays of .bss come later. */
__attribute__((aligned(16), section(".data"))) struct acs_pointer_guard acs_pointer_guard;

struct sample {
  uint64_t plain;
  uint64_t guarded;
};

static uint32_t flags_for_setjmp(void) {
  const uint64_t has_sme = (__getauxval(AT_HWCAP2) & HWCAP2_SME) != 0;
  const uint64_t has_gcs = __getauxval(AT_HWCAP) >> 32 & 1; /* HWCAP_GCS, which Linux 6.13 added */
  return (uint32_t)((has_sme << ACS_GUARD_SME_BIT | has_gcs << ACS_GUARD_GCS_BIT |
                     UINT64_C(1) << ACS_GUARD_KNOWN_BIT) >>
                    32);
}

static void learn_from(struct sample first, struct sample second) {
  for (uint32_t rotation = 0; rotation < 64; ++rotation) {
    const uint64_t key = __builtin_rotateleft64(first.guarded, rotation) ^ first.plain;
    if (__builtin_rotateright64(second.plain ^ key, rotation) == second.guarded) {
      acs_pointer_guard = (struct acs_pointer_guard){key, rotation, flags_for_setjmp()};
      return;
    }
  }
  acs_fatal("this C library guards the pointers in a jmp_buf in a way that this runtime does not "
            "know; it needs a newer libunwind-acs");
}

#ifdef ACS_STATIC

/* Our setjmp has kept glibc's out of the link, but exit handlers are guarded in the same way. */
extern const uint64_t __pointer_chk_guard_local;
extern const uint64_t *const __exit_funcs;
int __cxa_atexit(void (*handler)(void *), void *argument, void *module);

/* The compiler would drop the registration of a handler that it knew to be empty. */
static void do_nothing(void *unused) { __asm__ volatile("" : : "r"(unused)); }

void acs_learn_pointer_guard(uint64_t libc_setjmp) {
  enum { WORDS_IN_A_BLOCK_OF_HANDLERS = 130 };
  (void)libc_setjmp;
  struct sample handler = {(uint64_t)do_nothing, 0};
  __cxa_atexit(do_nothing, &acs_pointer_guard, NULL);
  /* A handler's argument follows it. */
  for (size_t index = 1; index < WORDS_IN_A_BLOCK_OF_HANDLERS && handler.guarded == 0; ++index)
    if (__exit_funcs[index] == (uint64_t)&acs_pointer_guard)
      handler.guarded = __exit_funcs[index - 1];
  learn_from(handler, (struct sample){__pointer_chk_guard_local, 0});
}

#else

typedef int buffer_setter(struct __jmp_buf_tag *);
ACS_HIDDEN buffer_setter acs_unguarded_setjmp;

/* One call site, so that each setter sees the same PC. */
static __attribute__((noinline)) void set_with(buffer_setter *volatile setter, jmp_buf buffer) {
  if (setter(buffer) != 0)
    __builtin_trap();
}

void acs_learn_pointer_guard(uint64_t libc_setjmp) {
  union {
    jmp_buf whole;
    struct acs_buffer fields;
  } plain, guarded;
  set_with(acs_unguarded_setjmp, plain.whole);
  set_with((buffer_setter *)libc_setjmp, guarded.whole);
  learn_from((struct sample){plain.fields.guarded_pc, guarded.fields.guarded_pc},
             (struct sample){plain.fields.guarded_sp, guarded.fields.guarded_sp});
}

#endif
