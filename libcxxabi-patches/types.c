/* Matches a thrown type against a handler's. The common cases are decided here, because
 * libc++abi's general matcher is uninstrumented and saves its return address in the clear. */
#include "types.h"

/* std::type_info and, with `base`, __si_class_type_info. */
struct acs_type {
  const struct methods *methods;
  const char *name;
  const struct acs_type *base;
};

/* The virtual functions of libc++abi's __shim_type_info. */
struct methods {
  void (*others[4])(void);
  bool (*can_catch)(const struct acs_type *caught, const struct acs_type *thrown, void **object);
};

struct vtable {
  intptr_t offset_to_top;
  const struct acs_type *type;
  struct methods methods;
};

#pragma GCC visibility push(default)
extern const struct vtable acs_fundamental __asm__("_ZTVN10__cxxabiv123__fundamental_type_infoE");
extern const struct vtable acs_enumeration __asm__("_ZTVN10__cxxabiv116__enum_type_infoE");
extern const struct vtable acs_root_class __asm__("_ZTVN10__cxxabiv117__class_type_infoE");
extern const struct vtable acs_derived_class __asm__("_ZTVN10__cxxabiv120__si_class_type_infoE");
#pragma GCC visibility pop

static bool is_a(const struct acs_type *type, const struct vtable *kind) {
  return type->methods == &kind->methods;
}

bool acs_type_catches(const struct acs_type *caught, const struct acs_type *thrown, void **object) {
  /* A single public base lies at offset 0, so the object needs no adjusting on the way. */
  for (const struct acs_type *type = thrown;; type = type->base) {
    const bool is_derived = is_a(type, &acs_derived_class);
    /* A thrown nullptr is fundamental, but pointers catch it. Its name is "Dn". */
    const bool is_plain = is_a(type, &acs_root_class) || is_a(type, &acs_enumeration) ||
                          (is_a(type, &acs_fundamental) && type->name[0] != 'D');
    if (!is_derived && !is_plain)
      return caught->methods->can_catch(caught, thrown, object);
    /* On ELF, libc++ takes two types to be the same if they share their name's address. */
    if (type->name == caught->name)
      return true;
    if (is_plain)
      return false;
  }
}
