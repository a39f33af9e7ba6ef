/* Counts the references to exception objects, and destroys them after the last. */
#include "lifetime.h"

#include "cxa.h"

void *__cxa_init_primary_exception(void *object, const struct acs_type *type,
                                   acs_destructor *destructor) {
  struct acs_header *header = acs_header_before(object);
  *acs_references_of(header) = 0;
  acs_seal_header(header, false, object, type, destructor);
  return acs_start_of_primary(header);
}

void __cxa_increment_exception_refcount(void *object) {
  if (object != NULL)
    __atomic_add_fetch(acs_references_of(acs_header_before(object)), 1, __ATOMIC_RELAXED);
}

/* Nobody else can add to the only reference, so that one needs no atomic update. */
ACS_INLINE bool was_last_reference(void *object) {
  acs_count *references = acs_references_of(acs_header_before(object));
  if (acs_likely(__atomic_load_n(references, __ATOMIC_ACQUIRE) == 1)) {
    *references = 0;
    return true;
  }
  return __atomic_sub_fetch(references, 1, __ATOMIC_ACQ_REL) == 0;
}

ACS_INLINE void discard(void *object) {
  acs_erase_seals(acs_header_before(object));
  __cxa_free_exception(object);
}

static __attribute__((noinline)) void run_and_discard(void *object, acs_destructor *destructor) {
  destructor(object);
  discard(object);
}

ACS_INLINE void destroy(void *object, acs_destructor *destructor) {
  if (destructor != NULL)
    run_and_discard(object, destructor);
  else
    discard(object);
}

void __cxa_decrement_exception_refcount(void *object) {
  if (object != NULL && was_last_reference(object))
    destroy(object, acs_authenticate(acs_header_before(object)).destructor);
}

static __attribute__((noinline)) void release_dependent(struct acs_header *header, void *object) {
  acs_erase_seals(header);
  __cxa_free_dependent_exception(header);
  __cxa_decrement_exception_refcount(object);
}

void acs_release(struct acs_header *header, void *object, acs_destructor *destructor) {
  if (object != header + 1)
    release_dependent(header, object);
  else if (was_last_reference(object))
    destroy(object, destructor);
}

void acs_delete_caught_by_foreign(_Unwind_Reason_Code reason, _Unwind_Exception *exception) {
  struct acs_header *header = acs_header_of(exception);
  const struct acs_thrown thrown = acs_authenticate(header);
  if (reason != _URC_FOREIGN_EXCEPTION_CAUGHT)
    acs_run_terminate(thrown.terminate);
  acs_release(header, thrown.object, thrown.destructor);
}
