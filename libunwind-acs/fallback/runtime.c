/* Decides whether the process may fall back, and rewrites the module that holds the runtime. */
#include "base/cpu.h"
#include "fallback/alternative.h"
#include "fallback/auxiliary.h"
#include "fallback/fallback.h"
#include "fallback/rewrite.h"
#include "table/note_reader.h"

#include <acs.h>

extern ACS_HIDDEN const struct acs_entry __start_acs_frames[], __stop_acs_frames[];
extern ACS_HIDDEN const struct acs_alternative __start_acs_alternatives[],
    __stop_acs_alternatives[];

#define REFUSE(rest) acs_die(ACS_LACKS_PAUTH rest "\n", sizeof ACS_LACKS_PAUTH rest)

ACS_INLINE bool program_consents(const uint64_t *stack) {
  struct dl_phdr_info program;
  struct acs_notes notes = {0};
  acs_describe_program(stack, &program);
  for (unsigned index = 0; index < program.dlpi_phnum; ++index) {
    const ElfW(Phdr) *segment = &program.dlpi_phdr[index];
    const uint64_t address = program.dlpi_addr + segment->p_vaddr;
    if (segment->p_type == PT_NOTE && acs_is_readable(address))
      acs_read_notes(&notes, (const char *)address, segment);
  }
  return (notes.policy & ACS_POLICY_FALLBACK) != 0;
}

ACS_INLINE enum acs_rewriting rewrite_runtime(uint64_t page_size) {
  struct acs_patcher patcher = {page_size, 0};
  for (const struct acs_alternative *alternative = __start_acs_alternatives;
       alternative < __stop_acs_alternatives; ++alternative) {
    const uint32_t *place = (const uint32_t *)acs_follow(&alternative->place);
    if (*place != alternative->instruction && !acs_patch(&patcher, place, alternative->instruction))
      return ACS_NOT_WRITABLE;
  }
  return acs_rewrite(&patcher, __start_acs_frames, __stop_acs_frames);
}

ACS_UNPROTECTED uint64_t acs_fall_back(uint64_t argument, const uint64_t *stack,
                                       acs_continuation *next) {
  const uint64_t hwcap = acs_auxiliary(stack, AT_HWCAP);
  if (acs_has_pauth(hwcap))
    return next(argument);
  /* A kernel may hide the feature and still leave it on. */
  if (acs_cpu_can_sign())
    REFUSE("");
  if (!program_consents(stack))
    REFUSE("; a program that is linked with -facs-fallback runs here, without protection");
  if ((hwcap & HWCAP_CRC32) == 0)
    REFUSE(", and the CRC32 instructions that -facs-fallback needs");
  const enum acs_rewriting result = rewrite_runtime(acs_auxiliary(stack, AT_PAGESZ));
  if (result == ACS_HAS_SHORT_LINKS)
    REFUSE(", and " ACS_SHORT_LINKS_REFUSAL);
  if (result == ACS_NOT_WRITABLE)
    REFUSE(". " ACS_NOT_WRITABLE_REFUSAL);
  return next(argument);
}
