/* How libc++abi compares types. types.h includes this. */
#ifndef ACS_LIBCXXABI_MATCHER_H
#define ACS_LIBCXXABI_MATCHER_H

/* The virtual functions of __shim_type_info. */
struct acs_type_methods {
  void (*others[4])(void);
  bool (*can_catch)(const struct acs_type *caught, const struct acs_type *thrown, void **object);
};

/* On ELF, two types are the same if they share their name's address. */
ACS_INLINE bool acs_is_same_type(const struct acs_type *one, const struct acs_type *other) {
  return one->name == other->name;
}

ACS_INLINE bool acs_library_catches(const struct acs_type *caught, const struct acs_type *thrown,
                                    void **object) {
  return caught->methods->can_catch(caught, thrown, object);
}

/* Only catch (...) takes another language's exception. */
ACS_INLINE const struct acs_type *acs_type_of_foreign(bool is_forced) {
  (void)is_forced;
  return NULL;
}

#endif
