#include "report/report.h"

#include <stdlib.h>

bool acs_origin_is_gap(enum acs_origin origin, const struct acs_options *options) {
  return origin == ACS_FROM_PROGRAM || (options->counts_libraries && origin != ACS_FROM_START_UP);
}

size_t acs_count_gaps(const struct acs_report *report, const struct acs_options *options) {
  size_t gaps = report->flawed;
  for (enum acs_origin origin = 0; origin < ACS_ORIGIN_COUNT; origin++)
    gaps += acs_origin_is_gap(origin, options) ? report->exposed_from[origin] : 0;
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++)
    gaps += report->problems[problem];
  return gaps;
}

static void free_place(const struct acs_place *place) {
  free(place->member);
  free(place->section);
  free(place->name);
}

void acs_report_free(struct acs_report *report) {
  for (size_t i = 0; i < report->findings.count; i++)
    free_place(&report->findings.items[i].place);
  for (size_t i = 0; i < report->handovers.count; i++)
    free_place(&report->handovers.items[i]);
  for (size_t i = 0; i < report->exposed.count; i++)
    free_place(&report->exposed.items[i].place);
  for (size_t i = 0; i < report->in_data.count; i++)
    free_place(&report->in_data.items[i]);
  free(report->in_data.items);
  free(report->findings.items);
  free(report->handovers.items);
  free(report->exposed.items);
}
