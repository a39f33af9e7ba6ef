/* Writes instructions, a page at a time. It is inline and makes no call: see acs_fall_back. */
#ifndef ACS_PATCH_H
#define ACS_PATCH_H

#include "base/system.h"

#include <sys/mman.h>

/* An adversary can call any function with any arguments, so every write of code is behind this,
 * which asks the CPU alone. pacia1716 is a hint, and one signature in 128 may leave a pointer as it
 * is. */
ACS_INLINE bool acs_cpu_can_sign(void) {
#pragma clang loop unroll(disable)
  for (uint64_t attempt = 0; attempt < 64; ++attempt) {
    register uint64_t pointer __asm__("x17") = ACS_PAGE;
    register uint64_t modifier __asm__("x16") = attempt;
    __asm__ volatile("hint 8" : "+r"(pointer) : "r"(modifier));
    if (pointer != ACS_PAGE)
      return true;
  }
  return false;
}

struct acs_patcher {
  uint64_t page_size;
  uint64_t page; /* the one that is writable, or 0 */
};

/* Makes the page that has been written visible to instruction fetches, and read-only again. */
ACS_INLINE bool acs_finish_patching(struct acs_patcher *patcher) {
  const uint64_t page = patcher->page;
  if (page == 0)
    return true;
  uint64_t type = 0;
  __asm__ volatile("mrs %0, ctr_el0" : "=r"(type));
  for (uint64_t at = page; at < page + patcher->page_size; at += UINT64_C(4) << (type >> 16 & 15))
    __asm__ volatile("dc cvau, %0" : : "r"(at) : "memory");
  __asm__ volatile("dsb ish" : : : "memory");
  for (uint64_t at = page; at < page + patcher->page_size; at += UINT64_C(4) << (type & 15))
    __asm__ volatile("ic ivau, %0" : : "r"(at) : "memory");
  __asm__ volatile("dsb ish; isb" : : : "memory");
  patcher->page = 0;
  return acs_syscall(SYS_mprotect, (long)page, (long)patcher->page_size, PROT_READ | PROT_EXEC,
                     0) == 0;
}

/* The page stays executable: it may be this one. A policy against such pages therefore refuses the
 * first call, before anything has been changed. */
ACS_INLINE bool acs_patch(struct acs_patcher *patcher, const uint32_t *place,
                          uint32_t instruction) {
  const uint64_t page = (uint64_t)place & ~(patcher->page_size - 1);
  if (page != patcher->page) {
    if (!acs_finish_patching(patcher) || acs_cpu_can_sign() ||
        acs_syscall(SYS_mprotect, (long)page, (long)patcher->page_size,
                    PROT_READ | PROT_WRITE | PROT_EXEC, 0) != 0)
      return false;
    patcher->page = page;
  }
  *(volatile uint32_t *)place = instruction;
  return true;
}

#endif
