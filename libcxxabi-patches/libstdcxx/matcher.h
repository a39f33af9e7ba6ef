/* How libstdc++ compares types. types.h includes this. */
#ifndef ACS_LIBSTDCXX_MATCHER_H
#define ACS_LIBSTDCXX_MATCHER_H

/* The virtual functions of std::type_info. */
struct acs_type_methods {
  void (*destructors[2])(void);
  bool (*is_pointer)(const struct acs_type *type);
  bool (*is_function)(const struct acs_type *type);
  bool (*do_catch)(const struct acs_type *caught, const struct acs_type *thrown, void **object,
                   unsigned outer_pointers);
};

/* By the text of their names, unless a star marks the type as local to its file. */
ACS_INLINE bool acs_is_same_type(const struct acs_type *one, const struct acs_type *other) {
  const char *left = one->name;
  const char *right = other->name;
  if (left == right || *left == '*')
    return left == right;
  for (; *left == *right; ++left, ++right)
    if (*left == '\0')
      return true;
  return false;
}

/* A handler binds a thrown pointer's value. */
ACS_INLINE bool acs_library_catches(const struct acs_type *caught, const struct acs_type *thrown,
                                    void **object) {
  if (thrown->methods->is_pointer(thrown))
    *object = *(void **)*object;
  return caught->methods->do_catch(caught, thrown, object, 1);
}

#pragma GCC visibility push(default)
extern const struct acs_type acs_forced_unwind __asm__("_ZTIN10__cxxabiv115__forced_unwindE");
extern const struct acs_type
    acs_foreign_exception __asm__("_ZTIN10__cxxabiv119__foreign_exceptionE");
#pragma GCC visibility pop

/* Streams catch the first, to let a cancellation go on. */
ACS_INLINE const struct acs_type *acs_type_of_foreign(bool is_forced) {
  return is_forced ? &acs_forced_unwind : &acs_foreign_exception;
}

#endif
