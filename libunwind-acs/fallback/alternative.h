/* Names an instruction that takes the place of the one just before, where -facs-fallback rewrites
 * the runtime. It is for those that the general rule would get wrong. */
#ifndef ACS_ALTERNATIVE_H
#define ACS_ALTERNATIVE_H

#ifdef __ASSEMBLER__
/* clang-format off */
.macro	alternative instruction:vararg
#if !defined(ACS_LOADER) && !defined(ACS_LIBC) /* the sysroot is never rewritten */
.Lafter\@:
	.pushsection acs_alternatives, "aR", %progbits
	.p2align 2
	.word	.Lafter\@ - 4 - .
	\instruction
	.popsection
#endif
.endm
/* clang-format on */
#else
#include <stdint.h>

#define ACS_ALTERNATIVE(instruction)                                                               \
  "\n1:\n.pushsection acs_alternatives, \"aR\", %%progbits\n.p2align 2\n.word 1b - 4 - "           \
  ".\n" instruction "\n.popsection"

struct acs_alternative {
  int32_t place; /* relative */
  uint32_t instruction;
};

#endif
#endif
