/* The header in front of each C++ exception, as its library lays it out, and its two seals. */
#ifndef ACS_CXX_HEADER_H
#define ACS_CXX_HEADER_H

#include "base/seal.h"
#include "walk/personality.h"

#ifdef __cplusplus
extern "C" {
#endif

struct acs_type;
typedef void acs_handler_function(void);
typedef void acs_destructor(void *);

struct acs_header {
#ifdef ACS_LIBSTDCXX
  /* A dependent exception, from rethrow_exception, has the second of each. A primary one has its
   * count of references and its throw seal in the 16 bytes before these. */
  union {
    const struct acs_type *type;
    void *primary;
  };
  union {
    acs_destructor *destructor;
    uint64_t dependent_seal;
  };
#else
  uint64_t throw_seal; /* libc++abi's padding */
  union {
    size_t references;
    /* A dependent exception's, from rethrow_exception: the object that it stands for. */
    void *primary;
  };
  const struct acs_type *type;
  acs_destructor *destructor;
#endif
  acs_handler_function *unexpected;
  acs_handler_function *terminate;
  struct acs_header *next_caught;
  int handlers; /* negative while being rethrown */
  int filter;
  uintptr_t action;
  const uint8_t *lsda;
  uint64_t catch_seal; /* where the library keeps the landing pad */
  void *adjusted;
  _Unwind_Exception unwind;
};

#ifdef ACS_LIBSTDCXX
#include "libstdcxx/library.h"
#else
#include "libcxxabi/library.h"
#endif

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

ACS_INLINE void acs_require_header_seal(struct acs_short_seal seal, uint64_t claimed) {
  ACS_REQUIRE_SEAL(seal, claimed, ACS_FORGED_EXCEPTION, 0, ACS_CALLERS_SITE);
}

ACS_INLINE bool acs_claims_to_be_dependent(const struct acs_header *header) {
  return header->unwind.exception_class == ACS_DEPENDENT_CLASS;
}

/* So that a pointer to a freed block no longer names an exception. */
ACS_INLINE void acs_erase_seals(struct acs_header *header) {
  acs_put_throw_seal(header, acs_claims_to_be_dependent(header), 0);
  header->unwind.private_1 = 0;
}

/* What the thrower fixed, once authenticated. */
struct acs_thrown {
  uint64_t cleanup;
  uint64_t seal;
  bool is_native;
  bool is_dependent;
  void *object;
  const struct acs_type *type;
  acs_destructor *destructor; /* a dependent exception has none */
  acs_handler_function *unexpected;
  acs_handler_function *terminate;
};

/* Every native exception of ours has this as its cleanup function. */
ACS_HIDDEN void acs_delete_caught_by_foreign(_Unwind_Reason_Code reason,
                                             _Unwind_Exception *exception);

#define ACS_OWN_CLEANUP ((uint64_t)acs_delete_caught_by_foreign)

ACS_INLINE bool acs_claims_to_be_ours(const struct acs_header *header) {
  return (uint64_t)header->unwind.exception_cleanup == ACS_OWN_CLEANUP;
}

/* A primary exception's object follows from the header's address, and a dependent one has no
 * destructor, so one word stands for both. */
ACS_INLINE struct acs_short_seal acs_throw_seal(const struct acs_header *header,
                                                struct acs_thrown thrown) {
  struct acs_short_seal seal =
      acs_start_seal(ACS_DOMAIN_CXX_HEADER | thrown.is_dependent, (uint64_t)header);
  seal = acs_seal_more(seal, (uint64_t)thrown.type,
                       thrown.is_dependent ? (uint64_t)thrown.object : (uint64_t)thrown.destructor);
  return acs_seal_more(seal, (uint64_t)thrown.unexpected, (uint64_t)thrown.terminate);
}

ACS_INLINE struct acs_thrown acs_claimed_native(const struct acs_header *header, bool is_dependent,
                                                uint64_t cleanup) {
  void *object = is_dependent ? ACS_READ_ONCE(header->primary) : (void *)(header + 1);
  const struct acs_header *typed =
      is_dependent && !ACS_DEPENDENT_HAS_TYPE ? acs_header_before(object) : header;
  const struct acs_thrown thrown = {cleanup,
                                    acs_load_throw_seal(header, is_dependent),
                                    true,
                                    is_dependent,
                                    object,
                                    ACS_READ_ONCE(typed->type),
                                    is_dependent ? NULL : ACS_READ_ONCE(header->destructor),
                                    ACS_READ_ONCE(header->unexpected),
                                    ACS_READ_ONCE(header->terminate)};
  return thrown;
}

/* For a header that has a throw seal. It refuses in one place only, so that its callers
 * need no frame on their usual path. */
ACS_INLINE struct acs_thrown acs_authenticate_ours(const struct acs_header *header) {
  const uint64_t exception_class = ACS_READ_ONCE(header->unwind.exception_class);
  struct acs_thrown thrown;
  struct acs_short_seal seal;
  if (acs_likely(exception_class == ACS_PRIMARY_CLASS)) {
    thrown = acs_claimed_native(header, false, ACS_OWN_CLEANUP);
    seal = acs_throw_seal(header, thrown);
  } else {
    thrown = acs_claimed_native(header, true, ACS_OWN_CLEANUP);
    seal = acs_throw_seal(header, thrown);
    thrown.seal |= exception_class != ACS_DEPENDENT_CLASS; /* no seal is odd */
  }
  acs_require_header_seal(seal, thrown.seal);
  return thrown;
}

/* Turns the header's words into facts, or reports a violation. Foreign exceptions, and those
 * from a copy of the C++ runtime that is hidden in a library, go by the unwinder's seal. One that
 * such a copy has made and never raised has none, but has a throw seal if the copy is of ours. */
ACS_INLINE struct acs_thrown acs_authenticate(const struct acs_header *header) {
  const uint64_t cleanup = (uint64_t)ACS_READ_ONCE(header->unwind.exception_cleanup);
  if (acs_likely(cleanup == ACS_OWN_CLEANUP))
    return acs_authenticate_ours(header);
  const uint64_t exception_class = ACS_READ_ONCE(header->unwind.exception_class);
  if (exception_class == ACS_PRIMARY_CLASS && header->unwind.private_1 == 0 &&
      acs_load_throw_seal(header, false) != 0)
    return acs_authenticate_ours(header);
  __acs_was_raised_as(&header->unwind, exception_class, cleanup);
  if (acs_is_native(exception_class))
    return acs_claimed_native(header, exception_class == ACS_DEPENDENT_CLASS, cleanup);
  const struct acs_thrown foreign = {cleanup, 0,    false, false, (void *)(header + 1),
                                     NULL,    NULL, NULL,  NULL};
  return foreign;
}

/* What the personality decided, when it was asked about the actions that begin at `action`. */
struct acs_catch {
  void *adjusted;
  const uint8_t *lsda;
  uintptr_t action;
  int filter;
};

/* The throw seal ties the decision to the type and the object that it was made for. */
ACS_INLINE struct acs_short_seal acs_catch_seal(const struct acs_header *header,
                                                uint64_t throw_seal, struct acs_catch decision) {
  struct acs_short_seal seal =
      acs_start_seal(ACS_DOMAIN_CXX_CATCH | (uint32_t)decision.filter, (uint64_t)header);
  seal = acs_seal_more(seal, (uint64_t)decision.lsda, (uint64_t)decision.adjusted);
  return acs_seal_more(seal, decision.action, throw_seal);
}

ACS_INLINE void acs_record_catch(struct acs_header *header, uint64_t throw_seal,
                                 struct acs_catch decision) {
  header->adjusted = decision.adjusted;
  header->lsda = decision.lsda;
  header->action = decision.action;
  header->filter = decision.filter;
  acs_store_seal(&header->catch_seal, acs_catch_seal(header, throw_seal, decision), 0);
}

ACS_INLINE struct acs_catch acs_claimed_catch(const struct acs_header *header) {
  const struct acs_catch decision = {ACS_READ_ONCE(header->adjusted), ACS_READ_ONCE(header->lsda),
                                     ACS_READ_ONCE(header->action), ACS_READ_ONCE(header->filter)};
  return decision;
}

/* The catching frame's own destructors run between the personality and the catch. */
ACS_INLINE struct acs_catch acs_authenticate_catch(const struct acs_header *header) {
  const struct acs_catch decision = acs_claimed_catch(header);
  const uint64_t throw_seal = acs_load_throw_seal(header, acs_claims_to_be_dependent(header));
  acs_require_header_seal(acs_catch_seal(header, throw_seal, decision), header->catch_seal);
  return decision;
}

#ifdef __cplusplus
}
#endif

#endif
