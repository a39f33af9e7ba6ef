#include "report/print.h"
#include "report/wording.h"

#include <inttypes.h>

void acs_print_escaped(FILE *out, const char *text) {
  for (const unsigned char *at = (const unsigned char *)text; *at; at++)
    if (*at < ' ' || *at > '~' || *at == '\\')
      fprintf(out, "\\x%02x", *at);
    else
      fputc(*at, out);
}

void acs_complain(const char *level, const char *subject, const char *cause) {
  fflush(stdout);
  fprintf(stderr, "acs-check: %s: ", level);
  acs_print_escaped(stderr, subject);
  fputs(": ", stderr);
  acs_print_escaped(stderr, cause);
  fputc('\n', stderr);
}

static void print_name(FILE *out, const char *name, const char *after) {
  if (!name)
    return;
  acs_print_escaped(out, name);
  fputs(after, out);
}

static void print_place(FILE *out, const struct acs_place *place) {
  fputs("    ", out);
  print_name(out, place->member, ": ");
  print_name(out, place->name, " ");
  fputs("at ", out);
  print_name(out, place->section, "+");
  fprintf(out, "0x%" PRIx64, place->address);
}

static const char *plural(size_t count) { return count == 1 ? "" : "s"; }

static void print_summary(FILE *out, const struct acs_report *report) {
  static const unsigned modes[] = {ACS_LINK_WIDE, ACS_LINK_MASKED, ACS_LINK_NOMASK, ACS_LINK_NONCE,
                                   ACS_LINK_NONE};
  size_t verified = 0;
  for (unsigned mode = 0; mode <= ACS_LINK_NONCE; mode++)
    verified += report->verified[mode];
  fprintf(out, "  verified: %zu of %zu listed function%s", verified, report->listed,
          plural(report->listed));
  for (size_t i = 0; i < sizeof modes / sizeof *modes; i++)
    fprintf(out, "%s%zu %s", i == 0 ? " (" : ", ", report->verified[modes[i]],
            acs_mode_names[modes[i]]);
  fprintf(out, ")\n  unlisted, keeping x30 and x28 in registers: %zu\n", report->unlisted_leaves);
  if (acs_is_linked_file(report))
    fprintf(out, "  unwinder: %s\n  longjmp: %s\n  RELRO: %s\n  BTI: %s\n",
            acs_binding_wording[report->unwinder].text, acs_binding_wording[report->longjmp].text,
            acs_relro_names[report->relro], acs_bti_wording[report->bti].text);
  if (*report->release.text) {
    fputs("  linked by release: ", out);
    print_name(out, report->release.text, "\n");
  }
  for (unsigned i = 0; i < ACS_POLICY_COUNT; i++)
    if (acs_policies_of(report) & acs_policy_names[i].bit)
      fprintf(out, "  policy: -facs-%s%s\n", acs_policy_names[i].name,
              report->policy & acs_policy_names[i].bit ? "" : ", for jumps of its own");
}

static const char *verdict_on(bool is_allowed) { return is_allowed ? "allowed" : "GAP"; }

static void print_exposed(FILE *out, const struct acs_report *report, enum acs_origin origin,
                          bool allowed, const struct acs_options *options) {
  const bool is_gap = acs_origin_is_gap(origin, options);
  size_t count = 0;
  size_t spills = 0;
  for (size_t i = 0; i < report->exposed.count; i++) {
    const struct acs_exposed *function = &report->exposed.items[i];
    const bool is_here = function->origin == origin && function->place.is_allowed == allowed;
    count += is_here;
    spills += is_here && function->spills_x28;
  }
  if (count == 0)
    return;
  fprintf(out, "  %s: %zu unprotected function%s of %s (%zu spilling x28)\n",
          is_gap ? verdict_on(allowed) : "not counted", count, plural(count),
          acs_origin_wording[origin].text, spills);
  if ((!is_gap || allowed) && !options->is_verbose && origin != ACS_FROM_START_UP)
    return;
  for (size_t i = 0; i < report->exposed.count; i++) {
    const struct acs_exposed *function = &report->exposed.items[i];
    if (function->origin != origin || function->place.is_allowed != allowed)
      continue;
    print_place(out, &function->place);
    fprintf(out, ": %s%s%s\n", function->saves_x30 ? "saves x30" : "",
            function->saves_x30 && function->spills_x28 ? ", " : "",
            function->spills_x28 ? "spills x28" : "");
  }
}

static void print_problems(FILE *out, const struct acs_report *report) {
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++) {
    if (report->problems[problem])
      fprintf(out, "  %s: %s [%s]\n", verdict_on(report->allowed_problems[problem]),
              acs_problem_wording[problem].text, acs_problem_wording[problem].id);
    for (size_t i = 0; i < report->in_data.count && problem == ACS_CODE_IN_DATA; i++) {
      print_place(out, &report->in_data.items[i]);
      fputs(": in data\n", out);
    }
  }
}

static void print_flaws(FILE *out, const struct acs_report *report, bool allowed) {
  const size_t count =
      allowed ? report->flawed - acs_count_flawed(report) : acs_count_flawed(report);
  if (count == 0)
    return;
  fprintf(out, "  %s: %zu flawed function%s\n", verdict_on(allowed), count, plural(count));
  for (size_t i = 0; i < report->findings.count; i++) {
    const struct acs_finding *finding = &report->findings.items[i];
    if (finding->place.is_allowed != allowed)
      continue;
    print_place(out, &finding->place);
    fprintf(out, ", offset 0x%" PRIx32 ": %s [%s]\n", finding->offset,
            acs_flaw_wording[finding->flaw].text, acs_flaw_wording[finding->flaw].id);
  }
}

static void print_verdict(FILE *out, const struct acs_report *report,
                          const struct acs_options *options) {
  const size_t gaps = acs_count_gaps(report, options);
  const size_t allowed = acs_count_allowed(report, options);
  size_t in_libraries = 0;
  for (enum acs_origin origin = ACS_FROM_COMPILER; origin < ACS_ORIGIN_COUNT; origin++)
    in_libraries += acs_origin_is_gap(origin, options) ? 0 : report->exposed_from[origin];
  if (gaps != 0) {
    fprintf(out, "%zu gap%s\n", gaps, plural(gaps));
    return;
  }
  fputs(allowed != 0 && report->listed == 0 ? "unprotected" : "protected", out);
  if (allowed != 0)
    fprintf(out, ", with %zu allowed gap%s", allowed, plural(allowed));
  if (in_libraries != 0)
    fprintf(out, ", apart from %zu library function%s", in_libraries, plural(in_libraries));
  fputc('\n', out);
}

void acs_print_text(FILE *out, const char *path, const struct acs_report *report,
                    const struct acs_options *options) {
  acs_print_escaped(out, path);
  if (report->is_system_library) {
    fputs(": not counted: a library of the system, without protection\n", out);
    return;
  }
  fprintf(out, " (%s): ", acs_kind_wording[report->kind].text);
  print_verdict(out, report, options);
  print_summary(out, report);
  print_problems(out, report);
  print_flaws(out, report, false);
  print_flaws(out, report, true);
  for (enum acs_origin origin = 0; origin < ACS_ORIGIN_COUNT; origin++) {
    print_exposed(out, report, origin, false, options);
    print_exposed(out, report, origin, true, options);
  }
  if (report->handovers.count != 0)
    fprintf(out, "  not counted: %zu hand-written function%s, checked up to a change of chain\n",
            report->handovers.count, plural(report->handovers.count));
  for (size_t i = 0; i < report->handovers.count; i++) {
    print_place(out, &report->handovers.items[i]);
    fputc('\n', out);
  }
}
