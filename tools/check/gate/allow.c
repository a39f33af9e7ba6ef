#include "gate/allow.h"

#include "gate/text_file.h"
#include "report/print.h"
#include "report/wording.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// Takes off blanks, the separators that a spreadsheet leaves behind, and a pair of quotes.
static char *trimmed(char *text) {
  text += strspn(text, " ");
  size_t length = strlen(text);
  while (length != 0 && strchr(" ,;", text[length - 1]))
    length--;
  if (length >= 2 && strchr("\"'", text[0]) && text[length - 1] == text[0]) {
    text++;
    length -= 2;
  }
  text[length] = 0;
  return text;
}

static bool read_line(acs_allowances *allowances, char *text, const char *path, size_t line,
                      struct acs_error *error) {
  text = trimmed(text);
  text[strcspn(text, "#")] = 0;
  text = trimmed(text);
  if (*text == 0)
    return true;
  if (strstr(text, "::") || strchr(text, '('))
    return acs_fail(error, "line %zu: '%.200s': give the mangled name, as the report prints it",
                    line, text);
  char *colon = strrchr(text, ':');
  if (colon)
    *colon = 0;
  const char *files = colon ? trimmed(text) : NULL;
  const char *gaps = colon ? trimmed(colon + 1) : text;
  if (*gaps == 0 || strpbrk(gaps, " ,;") || (files && *files == 0))
    return acs_fail(error, "line %zu: '%.200s%s%.200s' is not one NAME, or one FILE: NAME", line,
                    files ? files : "", files ? ": " : "", gaps);
  ACS_APPEND(*allowances, acs_copy_name(files), acs_copy_name(gaps), path, line);
  return true;
}

bool acs_read_allowances(acs_allowances *allowances, const char *path, struct acs_error *error) {
  char *text = acs_read_text_file(path, error);
  bool is_read = text != NULL;
  size_t line = 0;
  for (char *rest = text; is_read && rest;)
    is_read = read_line(allowances, strsep(&rest, "\n"), path, ++line, error);
  free(text);
  return is_read;
}

// The whole path, or as many of its last components as the glob has.
static bool matches_path(const char *glob, const char *path) {
  for (const char *tail = path; tail; tail = strchr(tail + 1, '/'))
    if (fnmatch(glob, tail, FNM_PATHNAME) == 0 ||
        (*tail == '/' && fnmatch(glob, tail + 1, FNM_PATHNAME) == 0))
      return true;
  return false;
}

// A glob that is meant for functions, such as re*, must not switch off relro and report-only.
static bool matches_kind(const char *glob, const char *id) {
  return strcmp(glob, id) == 0 ||
         ((strchr(glob, '-') || strcmp(glob, "*") == 0) && fnmatch(glob, id, 0) == 0);
}

// A compiler's copies of f, such as f.cold and f.constprop.0, go by f too.
static bool matches_function(const char *glob, const struct acs_place *place) {
  char text[1025];
  snprintf(text, sizeof text, "0x%" PRIx64, place->address);
  if (strcmp(glob, text) == 0 || strcmp(glob, "*") == 0)
    return true;
  if (!place->name)
    return false;
  snprintf(text, sizeof text, "%.*s", (int)strcspn(place->name, "."), place->name);
  return fnmatch(glob, place->name, 0) == 0 || fnmatch(glob, text, 0) == 0;
}

struct judge {
  const acs_allowances *allowances;
  bool *used;
  const char *path;
};

// A gap has a place, the name of a flaw or problem, or both.
static bool allows(const struct judge *judge, const struct acs_place *place, const char *id) {
  bool is_allowed = false;
  for (size_t i = 0; i < judge->allowances->count; i++) {
    const struct acs_allowance *entry = &judge->allowances->items[i];
    if (entry->files && !matches_path(entry->files, judge->path) &&
        !(place && place->member && fnmatch(entry->files, place->member, 0) == 0))
      continue;
    if ((id && matches_kind(entry->gaps, id)) || (place && matches_function(entry->gaps, place)))
      is_allowed = judge->used[i] = true;
  }
  return is_allowed;
}

void acs_apply_allowances(const acs_allowances *allowances, bool *used, const char *path,
                          struct acs_report *report, const struct acs_options *options) {
  const struct judge judge = {allowances, used, path};
  for (size_t i = 0; i < report->findings.count; i++) {
    struct acs_finding *finding = &report->findings.items[i];
    finding->place.is_allowed = allows(&judge, &finding->place, acs_flaw_wording[finding->flaw].id);
  }
  for (size_t i = 0; i < report->exposed.count; i++) {
    struct acs_exposed *function = &report->exposed.items[i];
    function->place.is_allowed =
        acs_origin_is_gap(function->origin, options) && allows(&judge, &function->place, NULL);
  }
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++)
    report->allowed_problems[problem] =
        report->problems[problem] && allows(&judge, NULL, acs_problem_wording[problem].id);
  size_t allowed_in_data = 0;
  for (size_t i = 0; i < report->in_data.count; i++)
    allowed_in_data += allows(&judge, &report->in_data.items[i], NULL);
  report->allowed_problems[ACS_CODE_IN_DATA] |= allowed_in_data == report->in_data.count;
}

void acs_name_unused_allowances(const acs_allowances *allowances, const bool *used) {
  for (size_t i = 0; i < allowances->count; i++) {
    const struct acs_allowance *entry = &allowances->items[i];
    struct acs_error warning;
    acs_fail(&warning, "line %zu: '%s%s%s' matched nothing", entry->line,
             entry->files ? entry->files : "", entry->files ? ": " : "", entry->gaps);
    if (!used[i])
      acs_complain("warning", entry->list, warning.message);
  }
}
