/* Makes, counts and destroys exception objects. */
#include "lifetime.h"

#include "cxa.h"
#include "handlers.h"

#include <string.h>

/* libc++abi's allocator, which falls back on a reserve when the heap is exhausted. */
void *acs_allocate(size_t size) __asm__("_ZN10__cxxabiv130__aligned_malloc_with_fallbackEm");
void acs_free(void *block) __asm__("_ZN10__cxxabiv128__aligned_free_with_fallbackEPv");

static struct acs_header *allocate_header(size_t object_size) {
  const size_t alignment = _Alignof(struct acs_header);
  const size_t size = (sizeof(struct acs_header) + object_size + alignment - 1) & ~(alignment - 1);
  struct acs_header *header = size > object_size ? acs_allocate(size) : NULL;
  if (header == NULL)
    acs_std_terminate();
  memset(header, 0, sizeof *header);
  return header;
}

void *__cxa_allocate_exception(size_t size) { return allocate_header(size) + 1; }

void *__cxa_allocate_dependent_exception(void) { return allocate_header(0); }

/* The seals go first, so that a pointer to the freed block no longer names an exception. */
void __cxa_free_dependent_exception(void *header) {
  ((struct acs_header *)header)->throw_seal = 0;
  ((struct acs_header *)header)->unwind.private_1 = 0;
  acs_free(header);
}

void __cxa_free_exception(void *object) {
  __cxa_free_dependent_exception(acs_header_before(object));
}

void acs_seal_header(struct acs_header *header, void *object, const struct acs_type *type,
                     acs_destructor *destructor) {
  const struct acs_thrown thrown = {
      .is_dependent = object != header + 1,
      .object = object,
      .type = type,
      .destructor = destructor,
      .unexpected = __atomic_load_n(&__cxa_unexpected_handler, __ATOMIC_ACQUIRE),
      .terminate = __atomic_load_n(&__cxa_terminate_handler, __ATOMIC_ACQUIRE)};
  header->type = type;
  header->destructor = destructor;
  header->unexpected = thrown.unexpected;
  header->terminate = thrown.terminate;
  header->unwind.exception_class = thrown.is_dependent ? ACS_DEPENDENT_CLASS : ACS_PRIMARY_CLASS;
  header->unwind.exception_cleanup = acs_delete_caught_by_foreign;
  header->throw_seal = acs_throw_seal(header, thrown);
}

struct acs_header *__cxa_init_primary_exception(void *object, const struct acs_type *type,
                                                acs_destructor *destructor) {
  struct acs_header *header = acs_header_before(object);
  header->references = 0;
  acs_seal_header(header, object, type, destructor);
  return header;
}

void __cxa_increment_exception_refcount(void *object) {
  if (object != NULL)
    __atomic_add_fetch(&acs_header_before(object)->references, 1, __ATOMIC_RELAXED);
}

static bool was_last_reference(void *object) {
  return __atomic_sub_fetch(&acs_header_before(object)->references, 1, __ATOMIC_ACQ_REL) == 0;
}

static void destroy(void *object, acs_destructor *destructor) {
  if (destructor != NULL)
    destructor(object);
  __cxa_free_exception(object);
}

void __cxa_decrement_exception_refcount(void *object) {
  if (object != NULL && was_last_reference(object))
    destroy(object, acs_authenticate(acs_header_before(object)).destructor);
}

void acs_release(struct acs_header *header, void *object, acs_destructor *destructor) {
  if (object != header + 1) {
    __cxa_free_dependent_exception(header);
    __cxa_decrement_exception_refcount(object);
  } else if (was_last_reference(object)) {
    destroy(object, destructor);
  }
}

void acs_delete_caught_by_foreign(_Unwind_Reason_Code reason, _Unwind_Exception *exception) {
  struct acs_header *header = acs_header_of(exception);
  const struct acs_thrown thrown = acs_authenticate(header);
  if (reason != _URC_FOREIGN_EXCEPTION_CAUGHT)
    acs_run_terminate(thrown.terminate);
  acs_release(header, thrown.object, thrown.destructor);
}
