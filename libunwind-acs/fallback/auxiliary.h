/* The auxiliary vector, for code that runs before the C library can be called. */
#ifndef ACS_AUXILIARY_H
#define ACS_AUXILIARY_H

#include "base/system.h"

#include <link.h>

/* `stack` is the process's first SP: the count, the arguments, the environment, the vector. */
ACS_INLINE uint64_t acs_auxiliary(const uint64_t *stack, uint64_t type) {
  const uint64_t *word = stack + 1;
  for (unsigned ends = 0; ends < 2; ++word)
    ends += *word == 0;
  while (word[0] != AT_NULL && word[0] != type)
    word += 2;
  return word[0] == type ? word[1] : 0;
}

ACS_INLINE void acs_describe_program(const uint64_t *stack, struct dl_phdr_info *program) {
  const uint64_t headers = acs_auxiliary(stack, AT_PHDR);
  program->dlpi_phdr = (const ElfW(Phdr) *)headers;
  program->dlpi_phnum = headers != 0 ? (uint16_t)acs_auxiliary(stack, AT_PHNUM) : 0;
  program->dlpi_addr = 0;
  /* PT_PHDR comes before any PT_LOAD. Without it, the headers are in the first segment's first
   * page. */
  for (const ElfW(Phdr) *segment = program->dlpi_phdr;
       segment < program->dlpi_phdr + program->dlpi_phnum; ++segment) {
    if (segment->p_type == PT_PHDR || segment->p_type == PT_LOAD) {
      program->dlpi_addr =
          (segment->p_type == PT_PHDR ? headers : headers - headers % ACS_PAGE) - segment->p_vaddr;
      return;
    }
  }
}

#endif
