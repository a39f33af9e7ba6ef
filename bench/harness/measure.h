// Single measurements of programs in the current folder, which is <build>/bench.
#ifndef ACS_MEASURE_H
#define ACS_MEASURE_H

#include "catalog.h"
#include "string_list.h"

// Whether timed programs run on this machine's own processor.
extern bool acs_native;

struct acs_subject {
  enum acs_variant variant;
  const char *program;
  const char *work;
  unsigned depth;
};

// Whether the metric depends on the machine and its load.
bool acs_is_timed(enum acs_metric metric);

// Results are remembered. A timed one is the best of `rounds` runs, those of earlier calls
// included.
double acs_measure(enum acs_metric metric, struct acs_subject subject, unsigned rounds);

// Returns the counter's line for each block of the subject's work, or of an empty region.
struct acs_string_list acs_count_blocks(struct acs_subject subject, bool markers_only);

// The start of a command that runs bench/Makefile.
struct acs_string_list acs_make_command(void);

#endif
