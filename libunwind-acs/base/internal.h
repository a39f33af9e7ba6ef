/* What every part of the runtime shares. */
#ifndef ACS_INTERNAL_H
#define ACS_INTERNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ACS_EXPORT __attribute__((visibility("default")))
#define ACS_HIDDEN __attribute__((visibility("hidden")))
#define ACS_INLINE static inline __attribute__((always_inline, unused))

/* An adversary can write any stack slot, callee-saved registers included once a callee has saved
 * them. The plugin refuses to compile a function marked so if it spills a value or makes any call
 * but a tail call, so what such a function has verified stays verified. A static function that is
 * called before its definition needs the mark on its declaration, or clang drops it. */
#define ACS_REGISTERS_ONLY __attribute__((noinline, annotate("acs_registers_only")))

/* The general model calls into the dynamic linker, which is uninstrumented and may allocate. */
#define ACS_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

#define acs_likely(condition) __builtin_expect(!!(condition), 1)
#define acs_unlikely(condition) __builtin_expect(!!(condition), 0)

/* Reads writable memory exactly once, so that the value checked is the value used. */
#define ACS_READ_ONCE(place) (*(const volatile __typeof__(place) *)&(place))

#endif
