// The figures of a table's rows, and whether they meet their targets.
#ifndef ACS_RESULTS_H
#define ACS_RESULTS_H

#include "catalog.h"

enum { ACS_MAX_ROWS = 32 };

struct acs_result {
  const struct acs_row *row;
  double values[ACS_VARIANTS];
  double pac[ACS_VARIANTS]; // only if acs_counts_instructions()
  bool met;
};

// The chosen rows of one table.
struct acs_report {
  const struct acs_table *table;
  struct acs_result results[ACS_MAX_ROWS + 1];
  size_t count;
  char source[512]; // the command, tools and machine that the figures come from
};

// Fills in the results, whose rows are chosen and whose programs are built. If they are all of a
// table that has a mean, adds one more for that.
void acs_evaluate(struct acs_report *report, unsigned rounds);

bool acs_counts_instructions(const struct acs_table *table, const struct acs_row *row);

// A variant's value in the table's view.
double acs_shown(const struct acs_table *table, const double *values, enum acs_variant variant);

double acs_ratio(const struct acs_table *table, const double *values);

#endif
