/* What the CPU must have, and what it may. */
#ifndef ACS_CPU_H
#define ACS_CPU_H

#include "base/die.h"

#include <sys/auxv.h>

/* glibc's own name for getauxval, which no tracer wraps. It sets errno only for a missing entry. */
ACS_EXPORT unsigned long __getauxval(unsigned long type);

#define ACS_LACKS_PAUTH "acs: this CPU or kernel lacks pointer authentication (FEAT_PAuth)"

ACS_INLINE bool acs_has_pauth(uint64_t hwcap) {
  return (hwcap & HWCAP_PACA) != 0 && (hwcap & HWCAP_PACG) != 0;
}

/* For the sysroot, which cannot fall back. It makes no call, so its caller need make no link. */
ACS_INLINE void acs_require_pauth(uint64_t hwcap) {
  if (!acs_has_pauth(hwcap))
    acs_die(ACS_LACKS_PAUTH "\n", sizeof ACS_LACKS_PAUTH);
}

/* The running thread's VG; 0 without SVE. */
ACS_INLINE uint64_t acs_own_vector_granules(void) {
  uint64_t granules = 0;
  if ((__getauxval(AT_HWCAP) & HWCAP_SVE) != 0)
    __asm__ volatile(".arch_extension sve\n cntd %0" : "=r"(granules));
  return granules;
}

#endif
