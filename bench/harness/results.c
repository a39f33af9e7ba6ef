#include "results.h"

#include "measure.h"

#include <math.h>

bool acs_counts_instructions(const struct acs_table *table, const struct acs_row *row) {
  return acs_metric_of(table, row) == ACS_INSTRUCTIONS && row->program && !row->divisor.work;
}

double acs_shown(const struct acs_table *table, const double *values, enum acs_variant variant) {
  if (table->view == ACS_ABSOLUTE || variant == table->peer)
    return values[variant];
  const double added = values[variant] - values[table->peer];
  return table->view == ACS_ADDED ? added : 100 * added / values[table->peer];
}

double acs_ratio(const struct acs_table *table, const double *values) {
  const double wide = values[ACS_WIDE], peer = values[table->peer];
  return table->ratio == ACS_PEER_OVER_WIDE ? peer / wide : wide / peer;
}

static double value_of(const struct acs_row *row, enum acs_metric metric, enum acs_variant variant,
                       unsigned rounds) {
  double sum = 0;
  for (size_t i = 0; i < ACS_COUNT_OF(row->terms) && row->terms[i].work; i++) {
    const struct acs_subject subject = {variant, row->program, row->terms[i].work,
                                        row->terms[i].depth};
    sum += row->terms[i].weight * acs_measure(metric, subject, rounds);
  }
  if (row->divisor.work) {
    const struct acs_subject subject = {variant, row->program, row->divisor.work,
                                        row->divisor.depth};
    sum /= acs_measure(row->divisor_metric ? row->divisor_metric : metric, subject, rounds);
  }
  // Weights such as 1/80 are not exact, and a count that equals its limit must meet it.
  return round(sum * 1e6) / 1e6 + 0.0;
}

static bool meets_target(const struct acs_table *table, const struct acs_result *result,
                         unsigned rounds) {
  const double *limits = result->row->target.limits;
  const double wide = acs_shown(table, result->values, table->judged);
  switch (result->row->target.kind) {
  case ACS_NO_TARGET:
    break;
  case ACS_AT_MOST:
    return wide <= limits[0];
  case ACS_BELOW:
    return wide < limits[0];
  case ACS_MODES_AT_MOST:
    for (enum acs_variant mode = 0; (int)mode < ACS_MODES; mode++)
      if (acs_shown(table, result->values, mode) > limits[mode])
        return false;
    break;
  case ACS_RATIO_AT_LEAST:
    return acs_ratio(table, result->values) >= limits[0];
  case ACS_RATIO_AT_MOST:
    return acs_ratio(table, result->values) <= limits[0];
  case ACS_SCALES_AS_A_LOOP: {
    const struct acs_subject loop = {ACS_WIDE, result->row->program, "loop", 0};
    return wide >= fmin(limits[0], acs_measure(ACS_THREAD_SCALING, loop, rounds));
  }
  }
  return true;
}

static void evaluate_row(const struct acs_table *table, struct acs_result *result, unsigned round) {
  const struct acs_row *row = result->row;
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++) {
    if (!acs_has_variant(table, variant))
      continue;
    result->values[variant] = value_of(row, acs_metric_of(table, row), variant, round);
    if (acs_counts_instructions(table, row))
      result->pac[variant] = value_of(row, ACS_PAC, variant, round);
  }
  result->met = meets_target(table, result, round);
}

static void add_mean(struct acs_report *report, unsigned rounds) {
  struct acs_result mean = {.row = report->table->mean};
  for (enum acs_variant variant = 0; variant < ACS_VARIANTS; variant++) {
    mean.values[variant] = 1;
    for (size_t i = 0; i < report->count; i++)
      mean.values[variant] *= pow(report->results[i].values[variant], 1.0 / (double)report->count);
  }
  mean.met = meets_target(report->table, &mean, rounds);
  report->results[report->count++] = mean;
}

// Each round visits every row and variant, so that a slow spell does not fall on only one.
void acs_evaluate(struct acs_report *report, unsigned rounds) {
  for (unsigned round = 1; round <= rounds; round++)
    for (size_t i = 0; i < report->count; i++)
      evaluate_row(report->table, &report->results[i], round);
  if (report->table->mean && report->count == report->table->row_count)
    add_mean(report, rounds);
}
