/* Included first in every file of the marked runtime. The name of the guard that is off follows the
 * "=", where sed can change it in the built library. */
#ifndef TESTS_GUARDS_SWITCH_H
#define TESTS_GUARDS_SWITCH_H

__attribute__((visibility("hidden"))) extern const char removed_guard[];
__attribute__((weak, used, aligned(8))) const char removed_guard[] = "REMOVED=--";

#define GUARD_IS_IN(name) (((const volatile unsigned short *)removed_guard)[4] != (name))

#endif
