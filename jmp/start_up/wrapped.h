/* The C library's functions that we wrap, and the one rule for them all: a call goes on to the next
 * definition, or else to libc's. One whose next definition only shares its name gets there without
 * our wrapper. So do those for signals, in a process that did not start with -facs-signals. */
#ifndef ACS_JMP_WRAPPED_H
#define ACS_JMP_WRAPPED_H

/* Each has a wrapper named acs_wrap_NAME. The assembly has an entry for each, in this order. */
#define ACS_SEEDING_FUNCTIONS(each) each(pthread_create) each(thrd_create) each(fork)
#define ACS_SIGNAL_FUNCTIONS(each)                                                                 \
  each(sigaction) each(siginterrupt) each(signal) each(bsd_signal) each(ssignal) each(sysv_signal) \
      each(__sysv_signal) each(sigset)
#define ACS_WRAPPED_FUNCTIONS(each) ACS_SEEDING_FUNCTIONS(each) ACS_SIGNAL_FUNCTIONS(each)

#ifndef __ASSEMBLER__
#include "base/read_only.h"

#ifdef ACS_STATIC

/* In an archive, libc's definition is the only other one, and has a second name. The wrapper itself
 * takes the public name, weakly, so that a program's own definition wins. */
#define ACS_NEXT(type, name) ((type *)__##name)
#define ACS_NEXT_UNLESS_LIBC(type, name) ((type *)NULL)
#define ACS_PUBLISH(name)                                                                          \
  ACS_EXPORT __typeof__(acs_wrap_##name) acs_public_##name __asm__(#name)                          \
      __attribute__((weak, alias("acs_wrap_" #name)));

#else

#define ACS_NUMBER(name) ACS_WRAPPED_##name,
enum acs_wrapped { ACS_WRAPPED_FUNCTIONS(ACS_NUMBER) ACS_WRAPPED_COUNT };

/* Read-only once initialised. Seals would not do, since a thread can change its keys. */
extern ACS_HIDDEN struct acs_definitions {
  /* Where each entry leads: our wrapper, or the next definition. 0 until then. */
  ACS_OWN_PAGES uint64_t route[ACS_WRAPPED_COUNT];
  uint64_t next[ACS_WRAPPED_COUNT];
  bool is_libcs[ACS_WRAPPED_COUNT];
  /* Only where the process's setjmp is glibc's. */
  uint64_t libc_siglongjmp;
  uint64_t libc_longjmp_chk;
  bool is_complete;
} acs_definitions;

#define ACS_NEXT(type, name) ((type *)acs_definitions.next[ACS_WRAPPED_##name])
#define ACS_NEXT_UNLESS_LIBC(type, name)                                                           \
  (acs_definitions.is_libcs[ACS_WRAPPED_##name] ? NULL : ACS_NEXT(type, name))
#define ACS_PUBLISH(name)

/* Fills acs_definitions. Returns libc's own _setjmp. */
uint64_t acs_find_definitions(void);

#endif
#endif
#endif
