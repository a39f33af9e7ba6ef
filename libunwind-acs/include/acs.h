/* The authenticated call stack's C interface.
 *
 * Unless a function says otherwise, it is thread-safe and async-signal-safe, and allocates
 * nothing. Under -facs-strict a function that would return ACS_BROKEN_CHAIN reports a violation
 * instead, so that it cannot be used to test guesses. */
#ifndef ACS_H
#define ACS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Leaves a function without a link and outside the frame table, like uninstrumented code. */
#define ACS_UNPROTECTED __attribute__((annotate("no_acs")))

#pragma GCC visibility push(default)

enum acs_result {
  ACS_OK = 0,
  ACS_BROKEN_CHAIN = -1,   /* a link, a return address, or a frame or stack pointer is wrong */
  ACS_NO_UNWIND_INFO = -2, /* a frame without unwind information hides the rest of the stack */
  ACS_CHAIN_KEPT = -3      /* re-seeding was not safe, and nothing has changed */
};

/* The runtime's version, as "major.minor.patch". */
const char *acs_version(void);

/* 1, or 0 where -facs-fallback runs the program on a CPU without pointer authentication. Links and
 * seals then catch accidents, and give no security. */
int acs_is_authenticated(void);

/* Verifies every link from the caller to the end of the stack. Uninstrumented frames are crossed
 * on trust. Returns ACS_OK, ACS_BROKEN_CHAIN or ACS_NO_UNWIND_INFO. */
enum acs_result acs_verify_chain(void);

/* Stores up to `capacity` return addresses, the first of them in the caller, and sets `*count` to
 * their number. An address is stored only once its link has been verified. Returns as
 * acs_verify_chain does; a full array is ACS_OK. After an error the stored addresses are good. */
enum acs_result acs_backtrace(void **addresses, size_t capacity, size_t *count);

/* Gives the calling thread's chain a new seed and rewrites its links to match. fork does this in
 * the child. Returns ACS_OK, ACS_BROKEN_CHAIN, or ACS_CHAIN_KEPT if a token may have a copy out
 * of reach: below an uninstrumented frame or a signal handler, on a fiber, or in a function that
 * calls getcontext, swapcontext, vfork or C's pthread_cleanup_push. Maps memory for a moment. */
enum acs_result acs_reseed(void);

/* What the thread's latest re-seeding returned, fork's included; ACS_OK if there was none. */
enum acs_result acs_reseed_result(void);

/* For a SIGABRT handler under -facs-violation=abort: the report of the violation that is ending the
 * process, as written to standard error. It has two lines, each ending in a newline. NULL before
 * any violation, and after a refusal that -facs-report-only has let pass. */
const char *acs_violation_message(void);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
