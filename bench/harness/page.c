// Keeps the tables of a Markdown page, each between "<!-- table NAME -->" and "<!-- end -->".
#include "output.h"

#include "fatal.h"
#include "io.h"

#include <string.h>

static const char end_marker[] = "<!-- end -->";

static bool opens(const char *line, const struct acs_report *report) {
  char marker[128];
  snprintf(marker, sizeof marker, "<!-- table %s -->", report->table->name);
  return strcmp(line, marker) == 0;
}

// A missing end must not let a table swallow the text up to the next one.
static bool has_markers(const char *path, const struct acs_string_list *lines,
                        const struct acs_report *report) {
  size_t i = 0;
  while (i < lines->count && !opens(lines->items[i], report))
    i++;
  if (i == lines->count)
    return false;
  do
    i++;
  while (i < lines->count && strncmp(lines->items[i], "<!--", 4) != 0);
  if (i == lines->count || strcmp(lines->items[i], end_marker) != 0)
    acs_fatal("'%s' has no '%s' after the table %s", path, end_marker, report->table->name);
  return true;
}

void acs_check_page(const char *path, const struct acs_report *reports, size_t count) {
  struct acs_string_list lines = acs_read_lines(path);
  bool shows_any = false;
  for (size_t i = 0; i < count; i++)
    shows_any |= has_markers(path, &lines, &reports[i]);
  if (!shows_any)
    acs_fatal("'%s' shows none of these tables", path);
  acs_list_free(&lines);
}

void acs_update_page(const char *path, const struct acs_report *reports, size_t count) {
  acs_check_page(path, reports, count);
  struct acs_string_list lines = acs_read_lines(path);
  FILE *out = acs_begin_file(path);
  bool replacing = false;
  for (size_t i = 0; i < lines.count; i++) {
    if (strcmp(lines.items[i], end_marker) == 0)
      replacing = false;
    if (!replacing)
      fprintf(out, "%s\n", lines.items[i]);
    for (const struct acs_report *report = reports; report < reports + count; report++) {
      if (!opens(lines.items[i], report))
        continue;
      fputc('\n', out);
      acs_print_table(out, report, ACS_FOR_MANUAL);
      fputc('\n', out);
      replacing = true;
    }
  }
  acs_commit_file(out, path);
  acs_list_free(&lines);
}
