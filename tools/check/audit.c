#include "audit.h"

#include "elf/input.h"
#include "proof/paths.h"

#include <stdlib.h>

struct audit {
  struct acs_references *references;
  struct acs_report *report;
  // Of the image in hand.
  const struct acs_image *image;
  struct acs_linkage linkage;
  struct acs_table table;
};

static struct acs_place place_of(const struct acs_image *image, uint64_t address,
                                 const char *name) {
  const struct acs_area *area = image->is_object ? acs_area_at(image, address, 0) : NULL;
  return (struct acs_place){acs_copy_name(image->member),
                            acs_copy_name(area ? area->section : NULL), acs_copy_name(name),
                            address - (area ? area->address : 0), false};
}

static struct acs_place place_of_listed(const struct acs_image *image,
                                        const struct acs_listed *function) {
  return place_of(image, function->code.address, acs_name_at(image, function->code.address));
}

static bool stays_writable(const struct audit *audit, uint64_t pointer) {
  const struct acs_area *area = acs_area_at(audit->image, pointer, 8);
  return !audit->image->is_object && (!area || area->is_writable) &&
         !acs_range_holds(audit->linkage.read_only_after_start, pointer, 8);
}

static void audit_code(const struct audit *audit, const struct acs_listed *function,
                       struct acs_flaws *flaws) {
  struct acs_claims claims;
  bool hands_over = false;
  if (acs_read_claims(audit->image, function, &claims, flaws))
    hands_over = acs_check_paths(
        (struct acs_subject){audit->image, audit->linkage.handler, function->code, &claims, 0},
        flaws);
  else
    acs_note_flaw(flaws, ACS_FLAW_BAD_LAYOUT, 0);
  audit->report->has_short_links |=
      claims.layout.link == ACS_LINK_MASKED || claims.layout.link == ACS_LINK_NOMASK;
  if (claims.personality != 0 && stays_writable(audit, claims.personality))
    acs_note_flaw(flaws, ACS_FLAW_WRITABLE, 0);

  if (flaws->found == 0 && hands_over) {
    ACS_PUSH(audit->report->handovers, place_of_listed(audit->image, function));
  } else if (flaws->found == 0) {
    audit->report->verified[claims.layout.link]++;
  }
  acs_claims_free(&claims);
}

static void audit_listed(const struct audit *audit) {
  uint64_t end_of_previous = 0;
  for (size_t i = 0; i < audit->table.functions.count; i++) {
    const struct acs_listed *function = &audit->table.functions.items[i];
    const struct acs_range code = function->code;
    const struct acs_area *area = acs_area_at(audit->image, code.address, code.size);
    struct acs_flaws flaws = {0};
    if (function->is_out_of_order)
      acs_note_flaw(&flaws, ACS_FLAW_UNSORTED, 0);
    if (function->is_writable || (area && area->is_writable))
      acs_note_flaw(&flaws, ACS_FLAW_WRITABLE, 0);

    if (code.size == 0 && function->layout == 0) { // a body that is unreachable as a whole
      audit->report->verified[ACS_LINK_NONE] += flaws.found == 0;
    } else if (!area || !area->is_executable || (code.address | code.size) % 4 != 0) {
      acs_note_flaw(&flaws, ACS_FLAW_BAD_RANGE, 0);
    } else if (code.address < end_of_previous) {
      acs_note_flaw(&flaws, ACS_FLAW_OVERLAPS, 0);
    } else {
      audit_code(audit, function, &flaws);
      end_of_previous = code.address + code.size;
    }

    audit->report->listed++;
    audit->report->flawed += flaws.found != 0;
    for (enum acs_flaw flaw = 0; flaw < ACS_FLAW_COUNT; flaw++)
      if (flaws.found >> flaw & 1)
        ACS_APPEND(audit->report->findings, place_of_listed(audit->image, function), flaw,
                   flaws.offsets[flaw], audit->report->flawed);
  }
}

// The sysroot's libc or loader, as opposed to a static program that holds both.
static bool is_c_library(const struct audit *audit) {
  return (audit->table.policy & (ACS_POLICY_LISTS_LIBC | ACS_POLICY_SYSROOT)) ==
         ACS_POLICY_LISTS_LIBC;
}

static void audit_unlisted(const struct audit *audit) {
  acs_unlisted_functions functions = acs_find_unlisted(audit->image, &audit->table);
  for (size_t i = 0; i < functions.count; i++)
    acs_examine(&functions.items[i]);
  acs_find_origins(audit->references, audit->image, &audit->linkage, &functions);
  for (size_t i = 0; i < functions.count; i++) {
    struct acs_unlisted *function = &functions.items[i];
    if (function->origin == ACS_FROM_PROGRAM && is_c_library(audit))
      function->origin = ACS_FROM_LIBC;
    if (!acs_is_exposed(function)) {
      audit->report->unlisted_leaves++;
      continue;
    }
    audit->report->exposed_from[function->origin]++;
    ACS_APPEND(audit->report->exposed,
               place_of(audit->image, function->code.address, function->name), function->origin,
               function->saves_x30, function->spills_x28);
  }
  free(functions.items);
}

static void audit_data(const struct audit *audit) {
  struct acs_report *report = audit->report;
  const acs_ranges functions = acs_find_code_in_data(audit->image);
  for (size_t i = 0; i < functions.count; i++) {
    const uint64_t address = functions.items[i].address;
    ACS_PUSH(report->in_data, place_of(audit->image, address, acs_name_at(audit->image, address)));
  }
  report->problems[ACS_CODE_IN_DATA] |= functions.count != 0;
  free(functions.items);
}

// A definition in the file wins over any library's. Ours are in the frame table, and without
// symbols they still show as code that hands the chain over.
static enum acs_binding binding_of(const struct audit *audit, const char *name,
                                   enum acs_binding imported) {
  const struct acs_symbol *symbol = acs_symbol_named(audit->image, name);
  if (symbol) {
    const size_t after = ACS_COUNT_BELOW(audit->table.functions, symbol->address + 1);
    return after != 0 &&
                   acs_range_holds(audit->table.functions.items[after - 1].code, symbol->address, 4)
               ? ACS_BINDS_OURS_BUILT_IN
               : ACS_BINDS_OTHER_BUILT_IN;
  }
  if (imported == ACS_BINDS_NOTHING && audit->report->handovers.count != 0)
    return ACS_BINDS_OURS_BUILT_IN;
  if (!audit->linkage.is_dynamic && audit->report->exposed_from[ACS_FROM_LIBC] != 0)
    return ACS_BINDS_OTHER_BUILT_IN;
  return imported;
}

static void audit_bindings(const struct audit *audit) {
  struct acs_report *report = audit->report;
  const struct acs_linkage *linkage = &audit->linkage;
  // Its _Unwind_Resume only forwards, and it imports no longjmp.
  if (is_c_library(audit))
    return;
  report->unwinder = binding_of(audit, "_Unwind_RaiseException", linkage->unwinder);
  report->problems[ACS_PRIVATE_UNWINDER] = acs_has_private_unwinder(audit->image, linkage);
  if (report->problems[ACS_PRIVATE_UNWINDER])
    report->unwinder = ACS_BINDS_OTHER_BUILT_IN;
  report->longjmp = binding_of(audit, "longjmp", linkage->longjmp);
}

static void audit_linkage(const struct audit *audit) {
  struct acs_report *report = audit->report;
  const struct acs_linkage *linkage = &audit->linkage;
  report->kind = linkage->is_dynamic ? ACS_LINKED_DYNAMICALLY : ACS_LINKED_STATICALLY;
  report->is_program = acs_is_program(audit->image);
  audit_bindings(audit);
  report->bti = acs_judge_bti(audit->image, linkage, &audit->table);
  report->relro = linkage->relro;
  report->policy = audit->table.policy;
  report->release = audit->table.release;
  report->problems[ACS_REPORT_ONLY] = report->policy & ACS_POLICY_REPORT_ONLY;
  report->problems[ACS_NO_NOTE] = report->listed != 0 && !audit->table.has_note;
  report->problems[ACS_STALE_TABLE] = acs_is_table_stale(audit->image, &audit->table);
  report->problems[ACS_OTHER_UNWINDER] = report->unwinder >= ACS_BINDS_OTHER_BUILT_IN;
  report->problems[ACS_OTHER_LONGJMP] = report->longjmp >= ACS_BINDS_OTHER_BUILT_IN;
  report->problems[ACS_WRITABLE_GOT] = linkage->relro != ACS_RELRO_FULL;
  report->problems[ACS_EXECUTABLE_STACK] = linkage->has_executable_stack;
}

static bool audit_image(const struct acs_image *image, void *argument, struct acs_error *error) {
  struct audit *audit = argument;
  if (image->member && !image->is_object)
    return acs_fail(error, "it is not an object; check it on its own");
  audit->image = image;
  audit->linkage = acs_read_linkage(image);
  audit->table = (struct acs_table){0};
  const bool is_readable = acs_read_table(image, &audit->table, error);
  if (is_readable) {
    audit_listed(audit);
    audit_unlisted(audit);
    audit_data(audit);
    audit->report->makes_bound_jumps |=
        acs_makes_bound_jumps(image, &audit->linkage, &audit->table);
    if (!image->is_object)
      audit_linkage(audit);
  }
  free(audit->table.functions.items);
  return is_readable;
}

bool acs_audit(struct acs_source file, struct acs_references *references, struct acs_report *report,
               struct acs_error *error) {
  struct audit audit = {.references = references, .report = report};
  report->kind = acs_is_archive(file) ? ACS_ARCHIVE : ACS_OBJECT;
  if (!acs_visit_images(file, audit_image, &audit, error))
    return false;
  // Otherwise the stock C library would pass, since all of its code is recognised.
  report->problems[ACS_NO_TABLE] =
      report->listed == 0 && (acs_is_linked_file(report) || report->exposed.count != 0);
  return true;
}
