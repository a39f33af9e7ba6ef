#include "report/report.h"

#include <stdlib.h>

bool acs_origin_is_gap(enum acs_origin origin, const struct acs_options *options) {
  return origin == ACS_FROM_PROGRAM || (options->counts_libraries && origin != ACS_FROM_START_UP);
}

size_t acs_count_flawed(const struct acs_report *report) {
  size_t count = 0;
  size_t last = SIZE_MAX;
  for (size_t i = 0; i < report->findings.count; i++) {
    const struct acs_finding *finding = &report->findings.items[i];
    if (!finding->place.is_allowed && finding->function != last) {
      last = finding->function;
      count++;
    }
  }
  return count;
}

static size_t count(const struct acs_report *report, const struct acs_options *options,
                    bool allowed) {
  size_t gaps = allowed ? report->flawed - acs_count_flawed(report) : acs_count_flawed(report);
  for (size_t i = 0; i < report->exposed.count; i++)
    gaps += acs_origin_is_gap(report->exposed.items[i].origin, options) &&
            report->exposed.items[i].place.is_allowed == allowed;
  for (enum acs_problem problem = 0; problem < ACS_PROBLEM_COUNT; problem++)
    gaps += report->problems[problem] && report->allowed_problems[problem] == allowed;
  return gaps;
}

size_t acs_count_gaps(const struct acs_report *report, const struct acs_options *options) {
  return count(report, options, false);
}

size_t acs_count_allowed(const struct acs_report *report, const struct acs_options *options) {
  return count(report, options, true);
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
