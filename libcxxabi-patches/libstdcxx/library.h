/* What the shared files need to know of libstdc++. header.h includes this. */
#ifndef ACS_LIBSTDCXX_LIBRARY_H
#define ACS_LIBSTDCXX_LIBRARY_H

#define ACS_PRIMARY_CLASS UINT64_C(0x474e5543432b2b00) /* "GNUCC++\0" */
#define ACS_HEADER_SIZE 112
#define ACS_DEPENDENT_HAS_TYPE false
#define ACS_CLEANS_UP_TO_NOEXCEPT true

#define ACS_TERMINATE_HANDLER "_ZN10__cxxabiv119__terminate_handlerE"
#define ACS_UNEXPECTED_HANDLER "_ZN10__cxxabiv120__unexpected_handlerE"
#define ACS_RUN_TERMINATE "_ZN10__cxxabiv111__terminateEPFvvE"
#define ACS_RUN_UNEXPECTED "_ZN10__cxxabiv112__unexpectedEPFvvE"

typedef int acs_count;

ACS_INLINE void *acs_start_of_primary(struct acs_header *header) { return (char *)header - 16; }

ACS_INLINE acs_count *acs_references_of(struct acs_header *header) {
  return (acs_count *)acs_start_of_primary(header);
}

/* A primary exception's seal lies in the 4 bytes after its count of references. Boost.Stacktrace
 * keeps a pointer in the 8 after those. */
ACS_INLINE uint32_t *acs_half_word_of_seal(const struct acs_header *header) {
  return (uint32_t *)header - 3;
}

ACS_INLINE uint64_t acs_load_throw_seal(const struct acs_header *header, bool is_dependent) {
  return is_dependent ? ACS_READ_ONCE(header->dependent_seal)
                      : (uint64_t)ACS_READ_ONCE(*acs_half_word_of_seal(header)) << 32;
}

ACS_INLINE void acs_put_throw_seal(struct acs_header *header, bool is_dependent, uint64_t word) {
  if (is_dependent)
    header->dependent_seal = word;
  else
    *acs_half_word_of_seal(header) = (uint32_t)(word >> 32);
}

#endif
