// What sme.S needs to know, since it may make no call.
#include <asm/hwcap.h>
#include <stdbool.h>
#include <sys/auxv.h>

bool acs_has_sme, acs_has_sve;

__attribute__((constructor)) static void read_features(void) {
  acs_has_sve = (getauxval(AT_HWCAP) & HWCAP_SVE) != 0;
  acs_has_sme = (getauxval(AT_HWCAP2) & HWCAP2_SME) != 0;
}
