#include "table/module.h"

#include "acs_fit.h"
#include "base/read_only.h"
#include "table/notes.h"
#include "table/segments.h"

static struct acs_extent eh_frame_hdr_of(const struct dl_phdr_info *object) {
  const ElfW(Phdr) *segment = acs_find_segment(object, PT_GNU_EH_FRAME);
  if (segment == NULL)
    return (struct acs_extent){0, 0};
  return (struct acs_extent){object->dlpi_addr + segment->p_vaddr, segment->p_memsz};
}

static bool table_fits(const struct dl_phdr_info *object, const struct acs_entry *entries,
                       struct acs_extent eh_frame_hdr) {
  enum { RELATIVE_32_BITS = 0x1b }; /* how every linker, and BOLT, names .eh_frame there */
  const uint8_t *header = (const uint8_t *)eh_frame_hdr.begin;
  if (eh_frame_hdr.size < 8 || header[1] != RELATIVE_32_BITS)
    return true;
  return !acs_code_was_rewritten(object->dlpi_phdr, object->dlpi_phnum,
                                 (uint64_t)entries - object->dlpi_addr,
                                 acs_follow((const int32_t *)header + 1) - object->dlpi_addr);
}

static void add_index(const struct dl_phdr_info *object, struct acs_module *module,
                      const struct acs_index_plan *plan, struct acs_room *room) {
  uint32_t *buckets = room->next;
  if (plan->words <= (size_t)(room->end - room->next)) {
    room->next += plan->words;
  } else {
    module->mapping_size = (uint32_t)(plan->words * sizeof *buckets);
    buckets = acs_map_draft(module->mapping_size);
    if (buckets == NULL)
      acs_refuse_object(object, "mmap failed while its frame table was indexed");
  }
  if (!acs_build_index(module, plan, buckets))
    acs_refuse_object(object, "its frame table is not sorted; link it with lld");
  if (module->mapping_size != 0 && !acs_make_read_only(buckets, module->mapping_size))
    acs_refuse_object(object, "mprotect failed while its frame table was indexed");
}

bool acs_read_module(const struct dl_phdr_info *object, struct acs_module *module,
                     struct acs_room *room) {
  struct acs_noted_table table;
  if (!acs_find_table(object, &table))
    return false;
  module->eh_frame_hdr = eh_frame_hdr_of(object);
  if (!table_fits(object, table.entries, module->eh_frame_hdr))
    acs_refuse_object(object, "its code was rewritten after the link, as by BOLT, and its frame "
                              "table no longer fits");
  const struct acs_index_plan plan = acs_plan_index(table.entries, table.count);
  if (plan.count == 0)
    acs_report_lost_table(object);
  add_index(object, module, &plan, room);
  module->policy = table.policy;
  module->witness = module->entries->code;
  acs_complete_relro(object);
  return true;
}
