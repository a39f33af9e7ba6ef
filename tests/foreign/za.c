/* AAPCS64 has SME's ZA off, and its lazy save committed, after setjmp and wherever a frame resumes.
 */
#include "scenario.h"

#include <asm/hwcap.h>
#include <libunwind.h>
#include <pthread.h>
#include <setjmp.h>
#include <string.h>
#include <sys/auxv.h>

#define SME ".arch_extension sme\n"

enum { SLICES = 3, LONGEST = 256 };
static _Alignas(16) unsigned char saved[(SLICES + 1) * LONGEST];
static _Alignas(16) uint64_t block[2];
static size_t slice_size;

/* What a function with ZA state does before it calls an ordinary one. Slice n holds n + 1. */
static bool make_za_dormant(void) {
  if ((getauxval(AT_HWCAP2) & HWCAP2_SME) == 0)
    return false;
  __asm__ volatile(SME "smstart za\n rdsvl %0, #1" : "=r"(slice_size));
  for (unsigned slice = 0; slice <= SLICES; ++slice) {
    memset(saved, (int)slice + 1, slice_size);
    __asm__ volatile(SME "mov w12, %w0\n ldr za[w12, 0], [%1]"
                     :
                     : "r"(slice), "r"(saved)
                     : "x12", "memory");
  }
  memset(saved, 0, sizeof saved);
  block[0] = (uint64_t)saved;
  block[1] = SLICES;
  __asm__ volatile(SME "msr tpidr2_el0, %0" : : "r"(block) : "memory");
  return true;
}

static void expect_committed(const bool *has_sme) {
  uint64_t lazy_save = 0;
  uint64_t control = 0;
  if (!*has_sme)
    return;
  __asm__ volatile(SME "mrs %0, tpidr2_el0\n mrs %1, svcr"
                   : "=r"(lazy_save), "=r"(control)
                   :
                   : "memory");
  CHECK(lazy_save == 0 && control == 0);
  for (size_t at = 0; at < (SLICES + 1) * slice_size; ++at)
    CHECK(saved[at] == (at / slice_size < SLICES ? at / slice_size + 1 : 0));
}

static sigjmp_buf buffer;
static bool has_sme;

SCENARIO(za_after_setjmp) {
  for (volatile int saves_mask = 0; saves_mask < 2; ++saves_mask) {
    has_sme = make_za_dormant();
    sigsetjmp(buffer, saves_mask);
    expect_committed(&has_sme);
  }
}

SCENARIO(za_after_longjmp) {
  if (sigsetjmp(buffer, 0) == 0) {
    has_sme = make_za_dormant();
    siglongjmp(buffer, 1);
  }
  expect_committed(&has_sme);
}

static FRAME void resume_caller(void) {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_step(&cursor);
  has_sme = make_za_dormant();
  CHECK(unw_resume(&cursor) == 0);
}

SCENARIO(za_after_unw_resume) {
  resume_caller();
  expect_committed(&has_sme);
}

static void *exit_with_dormant_za(void *unused) {
  __attribute__((cleanup(expect_committed))) const bool was_dormant = make_za_dormant();
  pthread_exit(unused);
}

SCENARIO(za_in_cleanup_of_thread_exit) {
  pthread_t thread;
  CHECK(pthread_create(&thread, NULL, exit_with_dormant_za, NULL) == 0);
  CHECK(pthread_join(thread, NULL) == 0);
}
