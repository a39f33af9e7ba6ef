/* Comes before glibc's header of this name. Where that turns SME's ZA off, inline assembly moves
 * x30 aside for a call, which the plugin must refuse. An ordinary call does the same work. */
#include <sysdep.h>

#ifdef CALL_LIBC_ARM_ZA_DISABLE
__attribute__((visibility("hidden"))) void __libc_arm_za_disable(void);
#undef CALL_LIBC_ARM_ZA_DISABLE
#define CALL_LIBC_ARM_ZA_DISABLE() __libc_arm_za_disable()
#endif

#include_next <arch-fork.h>
