// Writes results as JSON. docs/performance.md describes the fields.
#include "output.h"

#include "io.h"

static void print_string(FILE *out, const char *key, const char *text) {
  fprintf(out, "\"%s\": \"", key);
  for (; *text; text++)
    fprintf(out, *text == '"' || *text == '\\' || (unsigned char)*text < ' ' ? "\\u%04x" : "%c",
            (unsigned char)*text);
  fputs("\", ", out);
}

static void print_values(FILE *out, const char *key, const struct acs_table *table,
                         const double *values) {
  fprintf(out, "\"%s\": ", key);
  const char *separator = "{";
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++) {
    if (!acs_has_variant(table, variant))
      continue;
    fprintf(out, "%s\"%s\": %.15g", separator, acs_variant_names[variant], values[variant]);
    separator = ", ";
  }
  fputc('}', out);
}

static void print_result(FILE *out, const struct acs_table *table,
                         const struct acs_result *result) {
  fputs("    {", out);
  print_string(out, "name", result->row->name);
  print_string(out, "title", result->row->title);
  print_values(out, "values", table, result->values);
  if (acs_counts_instructions(table, result->row)) {
    fputs(", ", out);
    print_values(out, "pac", table, result->pac);
  }
  if (result->row->target.kind != ACS_NO_TARGET)
    fprintf(out, ", \"met\": %s", result->met ? "true" : "false");
  fputc('}', out);
}

void acs_write_json(const char *path, const struct acs_report *reports, size_t count) {
  FILE *out = acs_begin_file(path);
  fputs("{\"tables\": [\n", out);
  for (const struct acs_report *report = reports; report < reports + count; report++) {
    fputs("  {", out);
    print_string(out, "name", report->table->name);
    print_string(out, "title", report->table->title);
    print_string(out, "source", report->source);
    fputs("\"rows\": [\n", out);
    for (size_t i = 0; i < report->count; i++) {
      print_result(out, report->table, &report->results[i]);
      fputs(i + 1 < report->count ? ",\n" : "\n", out);
    }
    fputs(report + 1 < reports + count ? "  ]},\n" : "  ]}\n", out);
  }
  fputs("]}\n", out);
  acs_commit_file(out, path);
}
