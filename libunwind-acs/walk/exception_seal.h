/* Authenticates the four words of an _Unwind_Exception.
 *
 * private_2 is the identity of the frame that will catch, or the stop function's parameter.
 * private_1 holds the seal in its upper half. Its lower half has our mark and, for a forced unwind,
 * a number that leads to the stop function: its address and a seal do not fit in one word. */
#ifndef ACS_EXCEPTION_SEAL_H
#define ACS_EXCEPTION_SEAL_H

#include "base/seal.h"

#include <unwind.h>

/* Hints: the seal covers the function itself. Number 0 is for no function. */
#define ACS_STOP_FUNCTIONS 1024
extern ACS_HIDDEN uint64_t acs_stop_functions[ACS_STOP_FUNCTIONS];

/* Other unwinders keep 0 or a function's address in private_1, and neither is odd. */
#define ACS_RAISED_MARK 1

struct acs_raised {
  uint64_t exception_class;
  uint64_t cleanup;
  uint64_t stop; /* 0 unless the unwind is forced */
  union {
    uint64_t handler_frame;
    uint64_t stop_parameter;
  };
};

#define ACS_LIBSTDCXX_CLASS UINT64_C(0x474e5543432b2b00) /* "GNUCC++\0" */

/* Primary or dependent. */
ACS_INLINE bool acs_is_libstdcxx_class(uint64_t exception_class) {
  /* One bit settles it for libc++abi's, if the compiler is kept from merging the two tests. */
  if (acs_likely((exception_class >> 58 & 1) == 0))
    return false;
  __asm__("" : "+r"(exception_class));
  return exception_class >> 1 == ACS_LIBSTDCXX_CLASS >> 1;
}

ACS_INLINE struct acs_short_seal acs_exception_seal(const _Unwind_Exception *exception,
                                                    struct acs_raised raised) {
  struct acs_short_seal seal = acs_start_seal(ACS_DOMAIN_EXCEPTION, (uint64_t)exception);
  seal = acs_seal_more(seal, raised.exception_class, raised.cleanup);
  /* libstdc++ seals nothing itself. The ABI fixes where its header has the type, the destructor
   * and the two handlers, and then what its search keeps for the frame that will catch: the
   * selector, the action, the LSDA, the landing pad and the object. */
  if (acs_unlikely(acs_is_libstdcxx_class(raised.exception_class))) {
    const uint64_t *header = (const uint64_t *)exception - 10;
    seal = acs_seal_more(acs_seal_more(seal, header[0], header[1]), header[2], header[3]);
    if (raised.stop == 0 && raised.handler_frame != 0) {
      seal = acs_seal_more(acs_seal_more(seal, header[5] >> 32, header[6]), header[7], header[8]);
      seal = acs_seal_more(seal, 0, header[9]);
    }
  }
  return acs_end_shared_seal(seal, raised.stop, raised.handler_frame);
}

/* What the thrower has filled in, taken at its word. */
ACS_INLINE struct acs_raised acs_as_thrown(const _Unwind_Exception *exception) {
  return (struct acs_raised){.exception_class = ACS_READ_ONCE(exception->exception_class),
                             .cleanup = (uint64_t)ACS_READ_ONCE(exception->exception_cleanup)};
}

ACS_INLINE void acs_seal_exception(_Unwind_Exception *exception, struct acs_raised raised,
                                   uint64_t stop_number) {
  acs_store_seal(&exception->private_1, acs_exception_seal(exception, raised),
                 (uint32_t)stop_number << 1 | ACS_RAISED_MARK);
  exception->private_2 = raised.handler_frame;
}

/* What an exception says of itself. It is true once acs_exception_seal has given `seal`. */
struct acs_claimed_raise {
  struct acs_raised raised;
  uint64_t seal;
};

ACS_INLINE struct acs_claimed_raise acs_claimed_raise(const _Unwind_Exception *exception) {
  const uint64_t word = ACS_READ_ONCE(exception->private_1);
  const uint64_t number = (word >> 1) % ACS_STOP_FUNCTIONS;
  struct acs_raised raised = acs_as_thrown(exception);
  raised.stop = number != 0 ? ACS_READ_ONCE(acs_stop_functions[number]) : 0;
  raised.handler_frame = ACS_READ_ONCE(exception->private_2);
  return (struct acs_claimed_raise){raised, word & ~(uint64_t)(2 * ACS_STOP_FUNCTIONS - 1)};
}

/* "C++" and a last byte of 0 or 1, from any vendor. */
ACS_INLINE bool acs_is_cxx_class(uint64_t exception_class) {
  return (uint32_t)exception_class >> 1 == 0x432b2b00 >> 1;
}

#endif
