#include "report/print.h"
#include "report/wording.h"

#include <inttypes.h>

#define REPLACEMENT_CHARACTER 0xfffd

// Decodes one character of UTF-8, or replaces one byte that starts none.
static uint32_t next_character(const unsigned char **at) {
  static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (*at)++;
  if (bytes[0] < 0x80)
    return bytes[0];
  if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
    return REPLACEMENT_CHARACTER;
  const unsigned more = 1U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  uint32_t code = bytes[0] & (0x3fU >> more);
  for (unsigned i = 1; i <= more; i++) {
    if ((bytes[i] & 0xc0) != 0x80)
      return REPLACEMENT_CHARACTER;
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  if (code < least[more] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000))
    return REPLACEMENT_CHARACTER;
  *at += more;
  return code;
}

static void print_string(FILE *out, const char *text) {
  fputc('"', out);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    const uint32_t code = next_character(&at);
    if (code > 0xffff)
      fprintf(out, "\\u%04x\\u%04x", 0xd800 + ((code - 0x10000) >> 10), 0xdc00 + (code & 0x3ff));
    else if (code < ' ' || code > '~' || code == '"' || code == '\\')
      fprintf(out, "\\u%04x", code);
    else
      fputc((int)code, out);
  }
  fputc('"', out);
}

// `before` is the punctuation in front of the key.
static void print_field(FILE *out, const char *before, const char *key, const char *text) {
  fprintf(out, "%s\"%s\": ", before, key);
  if (text)
    print_string(out, text);
  else
    fputs("null", out);
}

static const char *boolean(bool value) { return value ? "true" : "false"; }

// Leaves the object open.
static void print_place(FILE *out, size_t index, const struct acs_place *place) {
  print_field(out, index == 0 ? "\n    {" : ",\n    {", "name", place->name);
  print_field(out, ", ", "member", place->member);
  print_field(out, ", ", "section", place->section);
  fprintf(out, ", \"address\": \"0x%" PRIx64 "\"", place->address);
}

static void print_functions(FILE *out, const struct acs_report *report,
                            const struct acs_options *options) {
  fputs(",\n  \"flaws\": [", out);
  for (size_t i = 0; i < report->findings.count; i++) {
    const struct acs_finding *finding = &report->findings.items[i];
    print_place(out, i, &finding->place);
    print_field(out, ", ", "flaw", acs_flaw_wording[finding->flaw].id);
    print_field(out, ", ", "message", acs_flaw_wording[finding->flaw].text);
    fprintf(out, ", \"offset\": %" PRIu32 ", \"allowed\": %s}", finding->offset,
            boolean(finding->place.is_allowed));
  }
  fputs("],\n  \"unprotected\": [", out);
  for (size_t i = 0; i < report->exposed.count; i++) {
    const struct acs_exposed *function = &report->exposed.items[i];
    print_place(out, i, &function->place);
    print_field(out, ", ", "origin", acs_origin_wording[function->origin].id);
    fprintf(out, ", \"saves_x30\": %s, \"spills_x28\": %s, \"gap\": %s, \"allowed\": %s}",
            boolean(function->saves_x30), boolean(function->spills_x28),
            boolean(acs_origin_is_gap(function->origin, options) && !function->place.is_allowed),
            boolean(function->place.is_allowed));
  }
  fputs("],\n  \"handovers\": [", out);
  for (size_t i = 0; i < report->handovers.count; i++) {
    print_place(out, i, &report->handovers.items[i]);
    fputc('}', out);
  }
  fputs("],\n  \"in_data\": [", out);
  for (size_t i = 0; i < report->in_data.count; i++) {
    print_place(out, i, &report->in_data.items[i]);
    fputc('}', out);
  }
  fputc(']', out);
}

static const char *extent_of_bound_jumps(const struct acs_report *report) {
  if (report->policy & ACS_POLICY_BOUND_LONGJMP)
    return "process";
  return report->makes_bound_jumps ? "own" : "none";
}

static void print_item(FILE *out, size_t *count, const char *text) {
  fputs((*count)++ == 0 ? "" : ", ", out);
  print_string(out, text);
}

static void print_linkage(FILE *out, const struct acs_report *report) {
  const bool is_linked = acs_is_linked_file(report);
  print_field(out, ",\n  ", "unwinder",
              is_linked ? acs_binding_wording[report->unwinder].id : NULL);
  print_field(out, ", ", "longjmp", is_linked ? acs_binding_wording[report->longjmp].id : NULL);
  print_field(out, ", ", "relro", is_linked ? acs_relro_names[report->relro] : NULL);
  print_field(out, ", ", "bti", is_linked ? acs_bti_wording[report->bti].id : NULL);
  print_field(out, ",\n  ", "release", *report->release.text ? report->release.text : NULL);
  print_field(out, ", ", "bound_jumps", extent_of_bound_jumps(report));
  fputs(", \"policies\": [", out);
  size_t count = 0;
  for (unsigned i = 0; i < ACS_POLICY_COUNT; i++)
    if (acs_policies_of(report) & acs_policy_names[i].bit)
      print_item(out, &count, acs_policy_names[i].name);
  fputc(']', out);
}

static void print_problems(FILE *out, const struct acs_report *report, bool allowed) {
  size_t count = 0;
  fputs(allowed ? ", \"allowed_problems\": [" : ",\n  \"problems\": [", out);
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++)
    if (report->problems[problem] && report->allowed_problems[problem] == allowed)
      print_item(out, &count, acs_problem_wording[problem].id);
  fputc(']', out);
}

void acs_print_json(FILE *out, const char *path, const struct acs_report *report,
                    const struct acs_options *options) {
  const size_t gaps = acs_count_gaps(report, options);
  print_field(out, "{", "file", path);
  if (report->is_system_library) {
    fputs(", \"status\": \"not-counted\"}", out);
    return;
  }
  print_field(out, ", ", "status", gaps != 0 ? "gaps" : "protected");
  print_field(out, ", ", "kind", acs_kind_wording[report->kind].id);
  fprintf(out, ", \"gaps\": %zu, \"allowed\": %zu,\n  \"listed\": %zu, \"verified\": ", gaps,
          acs_count_allowed(report, options), report->listed);
  for (unsigned mode = 0; mode <= ACS_LINK_NONCE; mode++)
    fprintf(out, "%s\"%s\": %zu", mode == 0 ? "{" : ", ", acs_mode_names[mode],
            report->verified[mode]);
  fprintf(out, "}, \"unlisted_leaves\": %zu", report->unlisted_leaves);
  print_linkage(out, report);
  print_problems(out, report, false);
  print_problems(out, report, true);
  print_functions(out, report, options);
  fputc('}', out);
}

void acs_print_json_error(FILE *out, const char *path, const struct acs_error *error) {
  print_field(out, "{", "file", path);
  print_field(out, ", ", "status", "unreadable");
  print_field(out, ", ", "error", error->message);
  fputc('}', out);
}
