// Lays a report out as a Markdown table.
#include "output.h"

#include "string_list.h"

#include <math.h>
#include <string.h>

enum { MAX_COLUMNS = ACS_VARIANTS + 6 };

const char *acs_format_number(double value) {
  static char text[64];
  char digits[40];
  const int decimals = fabs(value) >= 100 || value == round(value) ? 0 : fabs(value) >= 10 ? 1 : 2;
  snprintf(digits, sizeof digits, "%.*f", decimals, fabs(value));
  const size_t whole = strcspn(digits, ".");
  char *end = text;
  if (value < 0)
    *end++ = '-';
  for (size_t i = 0; digits[i]; i++) {
    if (i > 0 && i < whole && (whole - i) % 3 == 0)
      *end++ = ',';
    *end++ = digits[i];
  }
  *end = '\0';
  return text;
}

static bool shows_pac(const struct acs_table *table) {
  return table->metric == ACS_INSTRUCTIONS && table->ratio != ACS_NO_RATIO;
}

static bool has_targets(const struct acs_report *report) {
  for (size_t i = 0; i < report->count; i++)
    if (report->results[i].row->target.kind != ACS_NO_TARGET)
      return true;
  return false;
}

static void add_heading(struct acs_string_list *cells, const struct acs_report *report,
                        bool with_targets) {
  const struct acs_table *table = report->table;
  acs_list_add(cells, table->title);
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++)
    if (acs_has_variant(table, variant))
      acs_list_add(cells, acs_variant_names[variant]);
  if (table->ratio != ACS_NO_RATIO)
    acs_list_add_format(cells, table->ratio == ACS_PEER_OVER_WIDE ? "%s / wide" : "wide / %s",
                        acs_variant_names[table->peer]);
  if (shows_pac(table))
    acs_list_add(cells, "PAC in wide");
  if (with_targets)
    acs_list_add(cells, "target");
}

static void add_target(struct acs_string_list *cells, const struct acs_table *table,
                       const struct acs_result *result) {
  static const char *const wordings[] = {
      [ACS_AT_MOST] = "at most",
      [ACS_BELOW] = "below",
      [ACS_RATIO_AT_LEAST] = "ratio at least",
      [ACS_RATIO_AT_MOST] = "ratio at most",
      [ACS_SCALES_AS_A_LOOP] = "the loop's, or",
  };
  const struct acs_target *target = &result->row->target;
  const char *verdict = result->met ? "met" : "**missed**";
  if (target->kind == ACS_NO_TARGET)
    acs_list_add(cells, "");
  else if (target->kind == ACS_MODES_AT_MOST)
    acs_list_add_format(cells, "at most %g, %g, %g: %s", target->limits[ACS_WIDE],
                        target->limits[ACS_MASKED], target->limits[ACS_NOMASK], verdict);
  else
    acs_list_add_format(cells, "%s %g%s: %s", wordings[target->kind], target->limits[0],
                        table->view == ACS_PERCENT ? "%" : "", verdict);
}

static void add_values(struct acs_string_list *cells, const struct acs_table *table,
                       const double *values) {
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++) {
    if (!acs_has_variant(table, variant))
      continue;
    const double shown = acs_shown(table, values, variant);
    if (table->view == ACS_ABSOLUTE || variant == table->peer)
      acs_list_add(cells, acs_format_number(shown));
    else if (table->view == ACS_ADDED)
      acs_list_add_format(cells, "%+g", shown);
    else // A model's figure comes from a sample.
      acs_list_add_format(cells, "%+.*f%%", acs_is_modelled(table->metric) ? 0 : 2, shown);
  }
}

// A row whose peer costs nothing has no ratio.
static void add_ratio(struct acs_string_list *cells, double ratio) {
  if (isfinite(ratio))
    acs_list_add_format(cells, ratio < 0.1 ? "%.2g" : "%.2f", ratio);
  else
    acs_list_add(cells, "");
}

static void add_result(struct acs_string_list *cells, const struct acs_report *report,
                       const struct acs_result *result, bool with_targets) {
  const struct acs_table *table = report->table;
  acs_list_add(cells, result->row->title);
  add_values(cells, table, result->values);
  if (table->ratio != ACS_NO_RATIO)
    add_ratio(cells, acs_ratio(table, result->values));
  if (shows_pac(table))
    acs_list_add(cells, acs_format_number(result->pac[ACS_WIDE]));
  if (with_targets)
    add_target(cells, table, result);
}

static void print_rule(FILE *out, const int *widths, size_t columns) {
  for (size_t column = 0; column < columns; column++) {
    fputs("| ", out);
    for (int i = 1; i < widths[column]; i++)
      fputc('-', out);
    fputs(column == 0 ? "- " : ": ", out);
  }
  fputs("|\n", out);
}

void acs_print_table(FILE *out, const struct acs_report *report, enum acs_reader reader) {
  const bool with_targets = reader == ACS_FOR_TERMINAL && has_targets(report);
  struct acs_string_list cells = {0};
  add_heading(&cells, report, with_targets);
  const size_t columns = cells.count;
  for (size_t i = 0; i < report->count; i++)
    add_result(&cells, report, &report->results[i], with_targets);

  int widths[MAX_COLUMNS] = {0};
  for (size_t i = 0; i < cells.count; i++)
    if ((int)strlen(cells.items[i]) > widths[i % columns])
      widths[i % columns] = (int)strlen(cells.items[i]);
  for (size_t i = 0; i < cells.count; i++) {
    const size_t column = i % columns;
    fprintf(out, "| %*s ", column == 0 ? -widths[0] : widths[column], cells.items[i]);
    if (column == columns - 1)
      fputs("|\n", out);
    if (i == columns - 1)
      print_rule(out, widths, columns);
  }
  fprintf(out, "\n%s\n", report->source);
  acs_list_free(&cells);
}
