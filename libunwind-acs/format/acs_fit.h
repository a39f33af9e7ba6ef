/* Whether a frame table still describes its code, as the runtime and acs-check both judge it. */
#ifndef ACS_FIT_H
#define ACS_FIT_H

#include <elf.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A tool that rewrites the code of a linked file, such as BOLT, knows nothing of the table. It does
 * write new CFI, and puts that in an executable segment which it appends behind the data. A linker
 * keeps .eh_frame on the same side of the data as the table.
 *
 * `table` and `eh_frame` are addresses as the segments count them. The second must be the one that
 * .eh_frame_hdr gives. */
static inline bool acs_code_was_rewritten(const Elf64_Phdr *segments, size_t count, uint64_t table,
                                          uint64_t eh_frame) {
  bool is_behind_data = false;
  for (const Elf64_Phdr *segment = segments; segment < segments + count; ++segment) {
    if (segment->p_type != PT_LOAD)
      continue;
    if (eh_frame - segment->p_vaddr < segment->p_memsz)
      return is_behind_data && (segment->p_flags & (PF_X | PF_W)) == PF_X;
    is_behind_data |= (segment->p_flags & PF_W) != 0 && segment->p_vaddr > table;
  }
  return false;
}

#endif
