// The benchmark's harness. scripts/bench starts it in <build>/bench, where `source` is a link to
// the checkout, with LLVM's tools on PATH.
#include "fatal.h"
#include "measure.h"
#include "options.h"
#include "output.h"
#include "process.h"
#include "source.h"

#include <stdlib.h>
#include <string.h>

static const char page[] = "source/docs/performance.md";
static const char page_chart[] = "source/docs/performance.svg";
static const char charted_table[] = "throw";

static void build(const struct acs_options *options) {
  struct acs_string_list command = acs_make_command();
  acs_list_add(&command, "counter.so");
  for (size_t i = 0; i < options->report_count; i++) {
    const struct acs_report *report = &options->reports[i];
    for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++) {
      const bool needed = options->action == ACS_PROFILE ? variant == options->profiled
                                                         : acs_has_variant(report->table, variant);
      // Compilations are measured, not prepared.
      if (!needed || report->table->metric == ACS_COMPILE_TIME)
        continue;
      for (size_t j = 0; j < report->count; j++)
        acs_list_add_format(&command, "%s/%s", acs_variant_names[variant],
                            report->results[j].row->program);
    }
  }
  fputs("==> Building the measured programs\n", stderr);
  if (acs_run_and_wait(&command) != 0)
    acs_fatal("cannot build the measured programs");
  acs_list_free(&command);
}

static void print_rows(const struct acs_options *options) {
  for (size_t i = 0; i < options->report_count; i++) {
    const struct acs_table *table = options->reports[i].table;
    for (size_t j = 0; j < options->reports[i].count; j++) {
      const struct acs_row *row = options->reports[i].results[j].row;
      if (options->action == ACS_PROFILE)
        acs_print_profile(table, row, options->profiled);
      else
        printf("%s/%-*s %s: %s\n", table->name, 32 - (int)strlen(table->name), row->name,
               table->title, row->title);
    }
  }
}

static void print_verdict(const struct acs_options *options) {
  unsigned met = 0, missed = 0;
  for (size_t i = 0; i < options->report_count; i++) {
    const struct acs_report *report = &options->reports[i];
    for (size_t j = 0; j < report->count; j++) {
      const struct acs_result *result = &report->results[j];
      if (!result->met)
        printf("missed: %s/%s\n", report->table->name, result->row->name);
      missed += !result->met;
      met += result->met && result->row->target.kind != ACS_NO_TARGET;
    }
  }
  printf("Targets: %u met, %u missed.\n", met, missed);
}

static void measure(const struct acs_options *options) {
  const struct acs_report *charted = NULL;
  for (size_t i = 0; i < options->report_count; i++) {
    struct acs_report *report = &options->reports[i];
    acs_evaluate(report, options->rounds);
    acs_describe_source(report, options->rounds);
    acs_print_table(stdout, report, ACS_FOR_TERMINAL);
    putchar('\n');
    if (strcmp(report->table->name, charted_table) == 0 &&
        report->count == report->table->row_count)
      charted = report;
  }
  print_verdict(options);
  acs_write_json("results.json", options->reports, options->report_count);
  if (charted)
    acs_write_chart("performance.svg", charted);
  if (options->action != ACS_UPDATE_DOCS)
    return;
  acs_update_page(page, options->reports, options->report_count);
  if (charted)
    acs_write_chart(page_chart, charted);
}

int main(int count, char **arguments) {
  const struct acs_options options = acs_parse_options(count, arguments);
  if (options.action == ACS_UPDATE_DOCS)
    acs_check_page(page, options.reports, options.report_count);
  if (options.action != ACS_LIST)
    build(&options);
  if (options.action == ACS_LIST || options.action == ACS_PROFILE)
    print_rows(&options);
  else if (options.action != ACS_BUILD_ONLY)
    measure(&options);
  free(options.reports);
  return EXIT_SUCCESS;
}
