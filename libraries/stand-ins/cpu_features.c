// What sme.S needs to know, since it may make no call.
#include "base/cpu.h"

#include <asm/hwcap.h>

bool acs_has_sme, acs_has_sve;

__attribute__((constructor)) static void read_features(void) {
  acs_has_sve = (__getauxval(AT_HWCAP) & HWCAP_SVE) != 0;
  acs_has_sme = (__getauxval(AT_HWCAP2) & HWCAP2_SME) != 0;
}
