/* Matches a thrown type against a handler's. The common cases are decided here, in
 * registers. The library's general matcher keeps its state in memory. */
#ifndef ACS_CXX_TYPES_H
#define ACS_CXX_TYPES_H

#include "header.h"

/* std::type_info and, with `base`, __si_class_type_info. */
struct acs_type {
  const struct acs_type_methods *methods;
  const char *name;
  const struct acs_type *base;
};

#ifdef ACS_LIBSTDCXX
#include "libstdcxx/matcher.h"
#else
#include "libcxxabi/matcher.h"
#endif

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
extern const struct acs_vtable acs_other_class __asm__("_ZTVN10__cxxabiv121__vmi_class_type_infoE");
extern const struct acs_vtable acs_pointer __asm__("_ZTVN10__cxxabiv119__pointer_type_infoE");
extern const struct acs_vtable
    acs_member_pointer __asm__("_ZTVN10__cxxabiv129__pointer_to_member_type_infoE");
#pragma GCC visibility pop

ACS_INLINE bool acs_read_any_type(const uint8_t *lsda, uint64_t index,
                                  const struct acs_type **type) {
  struct acs_lsda table;
  if (!acs_lsda_open(&table, lsda, 0, ACS_NO_LIMIT))
    return false;
  const uint8_t *at = (const uint8_t *)acs_lsda_type_slot(&table, index);
  if (at == NULL)
    return false;
  const uint64_t value = acs_read_encoded(&at, table.type_encoding);
  const bool is_indirect = value != 0 && (table.type_encoding & ACS_PE_INDIRECT) != 0;
  *type = (const struct acs_type *)(is_indirect ? *(const uint64_t *)value : value);
  return true;
}

/* Reads an entry of an LSDA's type table, if it has a usable one. NULL is catch (...). */
ACS_INLINE bool acs_read_type(const uint8_t *lsda, uint64_t index, const struct acs_type **type) {
  enum { RELATIVE = ACS_PE_INDIRECT | ACS_PE_PC_RELATIVE | ACS_PE_SIGNED };
  enum { AS_GCC_HAS_IT = RELATIVE | 3, AS_CLANG_HAS_IT = RELATIVE | 4 };
  const unsigned encoding = lsda[1];
  if (acs_unlikely(lsda[0] != ACS_PE_OMITTED ||
                   (encoding != AS_CLANG_HAS_IT && encoding != AS_GCC_HAS_IT)))
    return acs_read_any_type(lsda, index, type);
  const uint8_t *at = lsda + 2;
  const uint64_t distance = acs_read_uleb(&at);
  at += distance - index * (encoding == AS_CLANG_HAS_IT ? 8 : 4);
  const uint64_t place = encoding == AS_CLANG_HAS_IT ? acs_read_encoded(&at, AS_CLANG_HAS_IT)
                                                     : acs_read_encoded(&at, AS_GCC_HAS_IT);
  *type = place != 0 ? *(const struct acs_type *const *)place : NULL;
  return true;
}

ACS_INLINE bool acs_is_a(const struct acs_type *type, const struct acs_vtable *kind) {
  return type->methods == &kind->methods;
}

enum acs_match { ACS_NO_MATCH, ACS_MATCH, ACS_NEEDS_LIBRARY };

/* Whether the type leaves its matching to the library. A tracer gives one a vtable of its own, to
 * be called during the search. */
ACS_INLINE bool acs_is_standard(const struct acs_type *type) {
  return acs_is_a(type, &acs_derived_class) || acs_is_a(type, &acs_root_class) ||
         acs_is_a(type, &acs_fundamental) || acs_is_a(type, &acs_pointer) ||
         acs_is_a(type, &acs_other_class) || acs_is_a(type, &acs_enumeration) ||
         acs_is_a(type, &acs_member_pointer);
}

/* A single public base lies at offset 0, so a match here needs no adjusting of the object. */
ACS_INLINE enum acs_match acs_match_simply(const struct acs_type *caught,
                                           const struct acs_type *thrown) {
  if (!acs_is_standard(caught))
    return ACS_NEEDS_LIBRARY;
  const struct acs_type *type = thrown;
  for (; acs_is_a(type, &acs_derived_class); type = type->base)
    if (acs_is_same_type(type, caught))
      return ACS_MATCH;
  /* A thrown nullptr is fundamental, but pointers catch it. Its name is "Dn". */
  if (acs_is_a(type, &acs_root_class) ||
      (acs_is_a(type, &acs_fundamental) && type->name[0] != 'D') ||
      acs_is_a(type, &acs_enumeration))
    return acs_is_same_type(type, caught) ? ACS_MATCH : ACS_NO_MATCH;
  return ACS_NEEDS_LIBRARY;
}

/* `*object` comes in as the exception object and, on a match, goes out as what the handler binds.
 */
ACS_INLINE bool acs_type_catches(const struct acs_type *caught, const struct acs_type *thrown,
                                 void **object) {
  const enum acs_match match = acs_match_simply(caught, thrown);
  return match == ACS_NEEDS_LIBRARY ? acs_library_catches(caught, thrown, object)
                                    : match == ACS_MATCH;
}

#endif
