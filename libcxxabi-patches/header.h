/* The header in front of each C++ exception, laid out as libc++abi has it, and its two seals. */
#ifndef ACS_CXX_HEADER_H
#define ACS_CXX_HEADER_H

#include "base/chain.h"
#include "base/violation.h"
#include "walk/personality.h"

#ifdef __cplusplus
extern "C" {
#endif

struct acs_type;
typedef void acs_handler_function(void);
typedef void acs_destructor(void *);

struct acs_header {
  uint64_t throw_seal; /* libc++abi's padding */
  union {
    size_t references;
    void
        *primary; /* a dependent exception, from rethrow_exception: the object that it stands for */
  };
  const struct acs_type *type;
  acs_destructor *destructor;
  acs_handler_function *unexpected;
  acs_handler_function *terminate;
  struct acs_header *next_caught;
  int handlers; /* negative while being rethrown */
  int filter;
  uintptr_t action;
  const uint8_t *lsda;
  uint64_t catch_seal; /* where libc++abi keeps the landing pad */
  void *adjusted;
  _Unwind_Exception unwind;
};

#define ACS_PRIMARY_CLASS UINT64_C(0x434c4e47432b2b00) /* "CLNGC++\0" */
#define ACS_DEPENDENT_CLASS (ACS_PRIMARY_CLASS + 1)

ACS_INLINE bool acs_is_native(uint64_t exception_class) {
  return exception_class >> 8 == ACS_PRIMARY_CLASS >> 8;
}

ACS_INLINE struct acs_header *acs_header_of(const _Unwind_Exception *exception) {
  return (struct acs_header *)(exception + 1) - 1;
}

ACS_INLINE struct acs_header *acs_header_before(const void *object) {
  return (struct acs_header *)object - 1;
}

ACS_INLINE _Noreturn void acs_forged_header(void) {
  __acs_violation(ACS_FORGED_EXCEPTION, 0, (uint64_t)__builtin_return_address(0) - 1);
}

/* What the thrower fixed, once authenticated. */
struct acs_thrown {
  uint64_t exception_class;
  uint64_t cleanup;
  bool is_native;
  bool is_dependent;
  void *object;
  const struct acs_type *type;
  acs_destructor *destructor;
  acs_handler_function *unexpected;
  acs_handler_function *terminate;
};

/* Every native exception of ours has this as its cleanup function. */
ACS_HIDDEN void acs_delete_caught_by_foreign(_Unwind_Reason_Code reason,
                                             _Unwind_Exception *exception);

#define ACS_OWN_CLEANUP ((uint64_t)acs_delete_caught_by_foreign)

ACS_INLINE uint64_t acs_throw_seal(const struct acs_header *header, struct acs_thrown thrown) {
  uint64_t seal = acs_seal(0, ACS_DOMAIN_CXX_HEADER, (uint64_t)header);
  seal = acs_seal(seal, (uint64_t)thrown.type, (uint64_t)thrown.object + thrown.is_dependent);
  seal = acs_seal(seal, (uint64_t)thrown.unexpected, (uint64_t)thrown.terminate);
  return acs_seal(seal, 0, (uint64_t)thrown.destructor);
}

ACS_INLINE struct acs_thrown acs_claimed_thrown(const struct acs_header *header,
                                                uint64_t exception_class, uint64_t cleanup) {
  struct acs_thrown thrown = {exception_class,
                              cleanup,
                              acs_is_native(exception_class),
                              exception_class == ACS_DEPENDENT_CLASS,
                              (void *)(header + 1),
                              NULL,
                              NULL,
                              NULL,
                              NULL};
  if (thrown.is_dependent)
    thrown.object = ACS_READ_ONCE(header->primary);
  if (thrown.is_native) {
    thrown.type = ACS_READ_ONCE(header->type);
    thrown.destructor = ACS_READ_ONCE(header->destructor);
    thrown.unexpected = ACS_READ_ONCE(header->unexpected);
    thrown.terminate = ACS_READ_ONCE(header->terminate);
  }
  return thrown;
}

ACS_INLINE bool acs_has_throw_seal(const struct acs_header *header, struct acs_thrown thrown) {
  return thrown.exception_class >> 1 == ACS_PRIMARY_CLASS >> 1 &&
         header->throw_seal == acs_throw_seal(header, thrown);
}

/* Turns the header's words into facts, or reports a violation. Other exceptions than ours have
 * only the unwinder's seal: foreign ones, and those from a copy of libc++abi hidden in a library.
 */
ACS_INLINE struct acs_thrown acs_authenticate(const struct acs_header *header) {
  const uint64_t exception_class = ACS_READ_ONCE(header->unwind.exception_class);
  const uint64_t cleanup = (uint64_t)ACS_READ_ONCE(header->unwind.exception_cleanup);
  if (acs_unlikely(cleanup != ACS_OWN_CLEANUP)) {
    if (!__acs_was_raised_as(&header->unwind, exception_class, cleanup))
      acs_forged_header();
    return acs_claimed_thrown(header, exception_class, cleanup);
  }
  const struct acs_thrown thrown = acs_claimed_thrown(header, exception_class, cleanup);
  if (!acs_has_throw_seal(header, thrown))
    acs_forged_header();
  return thrown;
}

/* What the personality decided, for the catch that is about to begin. */
struct acs_catch {
  void *adjusted;
  const uint8_t *lsda;
  int filter;
};

ACS_INLINE uint64_t acs_catch_seal(const struct acs_header *header, struct acs_catch decision) {
  const uint64_t seal =
      acs_seal(0, ACS_DOMAIN_CXX_CATCH | (uint32_t)decision.filter, (uint64_t)header);
  return acs_seal(seal, (uint64_t)decision.lsda, (uint64_t)decision.adjusted);
}

ACS_INLINE void acs_record_catch(struct acs_header *header, struct acs_catch decision) {
  header->adjusted = decision.adjusted;
  header->lsda = decision.lsda;
  header->filter = decision.filter;
  header->catch_seal = acs_catch_seal(header, decision);
}

/* The catching frame's own destructors run between the personality and the catch. */
ACS_INLINE struct acs_catch acs_authenticate_catch(const struct acs_header *header) {
  const struct acs_catch decision = {ACS_READ_ONCE(header->adjusted), ACS_READ_ONCE(header->lsda),
                                     ACS_READ_ONCE(header->filter)};
  if (header->catch_seal != acs_catch_seal(header, decision))
    acs_forged_header();
  return decision;
}

#ifdef __cplusplus
}
#endif

#endif
