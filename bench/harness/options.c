#include "options.h"

#include "fatal.h"
#include "measure.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_ROUNDS = 3, MAX_ROUNDS = 1000 };

static enum acs_variant parse_variant(const char *name) {
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++)
    if (strcmp(name, acs_variant_names[variant]) == 0)
      return variant;
  acs_fatal("unknown variant '%s'; the variants head the columns of the tables", name);
}

static unsigned parse_rounds(const char *text) {
  char *end;
  const unsigned long rounds = strtoul(text, &end, 10);
  if (*end || rounds < 1 || rounds > MAX_ROUNDS)
    acs_fatal("--rounds takes a number from 1 to %d, not '%s'", MAX_ROUNDS, text);
  return (unsigned)rounds;
}

static const char *value_of(const char *argument, const char *option) {
  return strncmp(argument, option, strlen(option)) == 0 ? argument + strlen(option) : NULL;
}

static void parse_option(struct acs_options *options, const char *argument) {
  static const char *const actions[] = {[ACS_UPDATE_DOCS] = "--update-docs",
                                        [ACS_PROFILE] = "--profile",
                                        [ACS_LIST] = "--list",
                                        [ACS_BUILD_ONLY] = "--build-only"};
  const char *rounds = value_of(argument, "--rounds=");
  if (rounds) {
    options->rounds = parse_rounds(rounds);
    return;
  }
  const char *variant = value_of(argument, "--profile=");
  if (variant) {
    options->profiled = parse_variant(variant);
    argument = actions[ACS_PROFILE];
  }
  for (unsigned action = ACS_UPDATE_DOCS; action < ACS_COUNT_OF(actions); action++) {
    if (strcmp(argument, actions[action]) != 0)
      continue;
    if (options->action != ACS_MEASURE)
      acs_fatal("%s cannot be combined with %s", argument, actions[options->action]);
    options->action = action;
    return;
  }
  acs_fatal("unknown option '%s'; see --help", argument);
}

static bool selects(const char *selector, const struct acs_table *table,
                    const struct acs_row *row) {
  const bool is_native = table->metric == ACS_TIME_NATIVE;
  const bool is_emulated = table->metric == ACS_TIME_IMPDEF;
  const bool suits_host = acs_native ? !is_emulated : !is_native;
  if (strcmp(selector, "all") == 0)
    return suits_host;
  if (strcmp(selector, acs_is_timed(table->metric) ? "timed" : "counted") == 0)
    return suits_host;
  char name[128];
  snprintf(name, sizeof name, "%s/%s", table->name, row->name);
  if (fnmatch(selector, table->name, 0) != 0 && fnmatch(selector, name, FNM_PATHNAME) != 0)
    return false;
  if (is_native && !acs_native && !strpbrk(selector, "*?["))
    acs_fatal("the table %s needs an arm64 machine", table->name);
  return acs_native || !is_native;
}

static struct acs_report choose_rows(const struct acs_table *table,
                                     const struct acs_string_list *selectors, bool *used) {
  struct acs_report report = {.table = table};
  if (table->row_count > ACS_MAX_ROWS)
    acs_fatal("the table %s has too many rows", table->name);
  for (const struct acs_row *row = table->rows; row < table->rows + table->row_count; row++) {
    bool chosen = false;
    for (size_t i = 0; i < selectors->count; i++)
      if (selects(selectors->items[i], table, row))
        chosen = used[i] = true;
    if (chosen)
      report.results[report.count++].row = row;
  }
  return report;
}

static void check_choice(const struct acs_options *options, const struct acs_report *report) {
  const struct acs_table *table = report->table;
  if (options->action == ACS_UPDATE_DOCS && report->count < table->row_count)
    acs_fatal("--update-docs needs all the rows of the table %s", table->name);
  if (options->action != ACS_PROFILE)
    return;
  if (!acs_has_variant(table, options->profiled))
    acs_fatal("the table %s has no column for %s", table->name,
              acs_variant_names[options->profiled]);
  for (size_t i = 0; i < report->count; i++)
    if (!acs_counts_instructions(table, report->results[i].row))
      acs_fatal("%s/%s is not a count of instructions, so it has no profile", table->name,
                report->results[i].row->name);
}

struct acs_options acs_parse_options(int count, char **arguments) {
  struct acs_options options = {.rounds = DEFAULT_ROUNDS, .profiled = ACS_WIDE};
  struct acs_string_list selectors = {0};
  for (int i = 1; i < count; i++) {
    if (arguments[i][0] == '-')
      parse_option(&options, arguments[i]);
    else
      acs_list_add(&selectors, arguments[i]);
  }
  if (selectors.count == 0 && options.action == ACS_PROFILE)
    acs_fatal("--profile needs a row, such as throw/100");
  if (selectors.count == 0)
    acs_list_add(&selectors, "all");

  bool *used = acs_allocated(calloc(selectors.count, sizeof *used));
  options.reports = acs_allocated(calloc(acs_table_count, sizeof *options.reports));
  for (size_t i = 0; i < acs_table_count; i++) {
    const struct acs_report report = choose_rows(&acs_tables[i], &selectors, used);
    if (report.count == 0)
      continue;
    check_choice(&options, &report);
    options.reports[options.report_count++] = report;
  }
  for (size_t i = 0; i < selectors.count; i++)
    if (!used[i])
      acs_fatal("no table or row matches '%s'; see --list", selectors.items[i]);
  free(used);
  acs_list_free(&selectors);
  return options;
}
