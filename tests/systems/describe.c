/* Says what system it runs on, so that a row of the matrix cannot pass on the wrong one. */
#include <asm/hwcap.h>
#include <gnu/libc-version.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/auxv.h>
#include <unistd.h>

/* In ID_AA64ISAR1_EL1, for the architected hash and for the CPU's own. */
enum { APA = 4, API = 8, LEVEL_OF_FPAC = 4 };

int main(void) {
  uint64_t features = 0;
  __asm__("mrs %0, id_aa64isar1_el1" : "=r"(features));
  const uint64_t level = (features >> APA | features >> API) & 15;
  const uint64_t hwcap2 = getauxval(AT_HWCAP2);
  printf("pages of %d bytes, glibc %s%s%s%s\n", getpagesize(), gnu_get_libc_version(),
         level >= LEVEL_OF_FPAC ? ", FPAC" : "", (hwcap2 & HWCAP2_MTE) != 0 ? ", MTE" : "",
         (hwcap2 & HWCAP2_SME) != 0 ? ", SME" : "");
}
