/* What the shared files need to know of libc++abi. header.h includes this. */
#ifndef ACS_LIBCXXABI_LIBRARY_H
#define ACS_LIBCXXABI_LIBRARY_H

#define ACS_PRIMARY_CLASS UINT64_C(0x434c4e47432b2b00) /* "CLNGC++\0" */
#define ACS_HEADER_SIZE 128
#define ACS_DEPENDENT_HAS_TYPE true
/* Whether the destructors below a noexcept function of g++'s run before std::terminate. */
#define ACS_CLEANS_UP_TO_NOEXCEPT false

#define ACS_TERMINATE_HANDLER "__cxa_terminate_handler"
#define ACS_UNEXPECTED_HANDLER "__cxa_unexpected_handler"
#define ACS_RUN_TERMINATE "acs_run_terminate"
#define ACS_RUN_UNEXPECTED "acs_run_unexpected"

typedef size_t acs_count;

/* What __cxa_init_primary_exception returns. */
ACS_INLINE void *acs_start_of_primary(struct acs_header *header) { return header; }

ACS_INLINE acs_count *acs_references_of(struct acs_header *header) { return &header->references; }

ACS_INLINE uint64_t acs_load_throw_seal(const struct acs_header *header, bool is_dependent) {
  (void)is_dependent;
  return ACS_READ_ONCE(header->throw_seal);
}

ACS_INLINE void acs_put_throw_seal(struct acs_header *header, bool is_dependent, uint64_t word) {
  (void)is_dependent;
  header->throw_seal = word;
}

#endif
