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
static bool has_markers(const struct acs_string_list *lines, const struct acs_report *report) {
  for (size_t i = 0; i < lines->count; i++) {
    if (!opens(lines->items[i], report))
      continue;
    while (++i < lines->count)
      if (strncmp(lines->items[i], "<!--", 4) == 0)
        return strcmp(lines->items[i], end_marker) == 0;
  }
  return false;
}

void acs_check_page(const char *path, const struct acs_report *reports, size_t count) {
  struct acs_string_list lines = acs_read_lines(path);
  for (size_t i = 0; i < count; i++)
    if (!has_markers(&lines, &reports[i]))
      acs_fatal("'%s' has no '<!-- table %s -->' followed by '%s'", path, reports[i].table->name,
                end_marker);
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
      acs_print_table(out, report);
      fputc('\n', out);
      replacing = true;
    }
  }
  acs_commit_file(out, path);
  acs_list_free(&lines);
}
