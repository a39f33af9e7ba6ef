/* Matches a thrown type against a handler's. The common cases are decided here, because
 * libc++abi's general matcher is uninstrumented and saves its return address in the clear. */
#ifndef ACS_CXX_TYPES_H
#define ACS_CXX_TYPES_H

#include "header.h"

/* std::type_info and, with `base`, __si_class_type_info. */
struct acs_type {
  const struct acs_type_methods *methods;
  const char *name;
  const struct acs_type *base;
};

/* The virtual functions of libc++abi's __shim_type_info. */
struct acs_type_methods {
  void (*others[4])(void);
  bool (*can_catch)(const struct acs_type *caught, const struct acs_type *thrown, void **object);
};

struct acs_vtable {
  intptr_t offset_to_top;
  const struct acs_type *type;
  struct acs_type_methods methods;
};

#pragma GCC visibility push(default)
extern const struct acs_vtable
    acs_fundamental __asm__("_ZTVN10__cxxabiv123__fundamental_type_infoE");
extern const struct acs_vtable acs_enumeration __asm__("_ZTVN10__cxxabiv116__enum_type_infoE");
extern const struct acs_vtable acs_root_class __asm__("_ZTVN10__cxxabiv117__class_type_infoE");
extern const struct acs_vtable
    acs_derived_class __asm__("_ZTVN10__cxxabiv120__si_class_type_infoE");
#pragma GCC visibility pop

/* NULL is catch (...). The LSDA has a usable type table. */
ACS_INLINE const struct acs_type *acs_type_at(const struct acs_lsda *lsda, uint64_t index) {
  const uint8_t *at = (const uint8_t *)acs_lsda_type_slot(lsda, index);
  // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): see above.
  const uint64_t value = acs_read_encoded(&at, lsda->type_encoding);
  const bool is_indirect = value != 0 && (lsda->type_encoding & ACS_PE_INDIRECT) != 0;
  return (const struct acs_type *)(is_indirect ? *(const uint64_t *)value : value);
}

ACS_INLINE bool acs_open_with_types(struct acs_lsda *lsda, const uint8_t *data) {
  return acs_lsda_open(lsda, data, 0, ACS_NO_LIMIT) && acs_lsda_type_slot(lsda, 1) != 0;
}

ACS_INLINE bool acs_is_a(const struct acs_type *type, const struct acs_vtable *kind) {
  return type->methods == &kind->methods;
}

enum acs_match { ACS_NO_MATCH, ACS_MATCH, ACS_NEEDS_LIBRARY };

/* A single public base lies at offset 0, so a match here needs no adjusting of the object. */
ACS_INLINE enum acs_match acs_match_simply(const struct acs_type *caught,
                                           const struct acs_type *thrown) {
  for (const struct acs_type *type = thrown;; type = type->base) {
    const bool is_derived = acs_is_a(type, &acs_derived_class);
    /* A thrown nullptr is fundamental, but pointers catch it. Its name is "Dn". */
    const bool is_plain = acs_is_a(type, &acs_root_class) || acs_is_a(type, &acs_enumeration) ||
                          (acs_is_a(type, &acs_fundamental) && type->name[0] != 'D');
    if (!is_derived && !is_plain)
      return ACS_NEEDS_LIBRARY;
    /* On ELF, libc++ takes two types to be the same if they share their name's address. */
    if (type->name == caught->name)
      return ACS_MATCH;
    if (is_plain)
      return ACS_NO_MATCH;
  }
}

/* `*object` comes in as the exception object and, on a match, goes out as what the handler binds.
 */
ACS_INLINE bool acs_type_catches(const struct acs_type *caught, const struct acs_type *thrown,
                                 void **object) {
  const enum acs_match match = acs_match_simply(caught, thrown);
  return match == ACS_NEEDS_LIBRARY ? caught->methods->can_catch(caught, thrown, object)
                                    : match == ACS_MATCH;
}

#endif
