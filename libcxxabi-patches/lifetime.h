/* What throwing and catching need of an exception's making and ending. */
#ifndef ACS_CXX_LIFETIME_H
#define ACS_CXX_LIFETIME_H

#include "handlers.h"

/* Fills in and seals a header. The caller has set the count of references, or `primary`. */
ACS_INLINE void acs_seal_header(struct acs_header *header, bool is_dependent, void *object,
                                const struct acs_type *type, acs_destructor *destructor) {
  const struct acs_thrown thrown = {
      .is_dependent = is_dependent,
      .object = object,
      .type = type,
      .destructor = destructor,
      .unexpected = __atomic_load_n(&__cxa_unexpected_handler, __ATOMIC_ACQUIRE),
      .terminate = __atomic_load_n(&__cxa_terminate_handler, __ATOMIC_ACQUIRE)};
  if (!is_dependent || ACS_DEPENDENT_HAS_TYPE) {
    header->type = type;
    header->destructor = destructor;
  }
  header->unexpected = thrown.unexpected;
  header->terminate = thrown.terminate;
  header->unwind.exception_class = ACS_PRIMARY_CLASS + is_dependent;
  header->unwind.exception_cleanup = acs_delete_caught_by_foreign;
  header->action = 0; /* a program that reuses its own memory may have left a decision here */
  uint64_t seal = 0;
  acs_store_seal(&seal, acs_throw_seal(header, thrown), 0);
  acs_put_throw_seal(header, is_dependent, seal);
}

/* Gives up the reference that a raised exception holds. */
void acs_release(struct acs_header *header, void *object, acs_destructor *destructor);

#endif
