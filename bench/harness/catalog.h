// What the benchmark measures: tables of rows, each of which is a formula over single runs.
#ifndef ACS_CATALOG_H
#define ACS_CATALOG_H

#include <stdbool.h>
#include <stddef.h>

#define ACS_COUNT_OF(array) (sizeof(array) / sizeof *(array))

// A way to build a program. The Makefile knows each by its name.
enum acs_variant {
  ACS_WIDE,
  ACS_MASKED,
  ACS_NOMASK,
  ACS_LIBGCC,
  ACS_LLVM,
  ACS_PAC_RET,
  ACS_SHADOW_STACK,
  ACS_CANARY,
  ACS_LIBUNWIND8,
  ACS_GCC_WIDE,
  ACS_GCC_PAC_RET,
  ACS_SYSROOT,
  ACS_VARIANTS
};
enum { ACS_MODES = ACS_NOMASK + 1 };
extern const char *const acs_variant_names[ACS_VARIANTS];

enum acs_metric {
  ACS_INHERITED, // a row's is its table's, and a divisor's is its row's
  ACS_INSTRUCTIONS,
  ACS_PAC,
  ACS_CYCLES_V2,
  ACS_CYCLES_N2,
  ACS_CYCLES_N3,
  ACS_SYSTEM_CALLS,
  ACS_ATOMICS,
  ACS_ALLOCATIONS,
  ACS_HEAP_BYTES,
  ACS_STACK_BYTES,
  ACS_CODE_BYTES,
  ACS_TABLE_BYTES,
  ACS_EH_FRAME_BYTES,
  ACS_TIME_IMPDEF,
  ACS_TIME_NATIVE,
  ACS_THREAD_SCALING,
  ACS_COMPILE_TIME,
  ACS_METRICS
};

struct acs_term {
  const char *work;
  unsigned depth;
  double weight;
};

struct acs_target {
  enum {
    ACS_NO_TARGET,
    ACS_AT_MOST,         // wide's figure
    ACS_BELOW,           // wide's figure
    ACS_MODES_AT_MOST,   // each mode's figure, with a limit for each
    ACS_RATIO_AT_LEAST,  // the table's ratio
    ACS_RATIO_AT_MOST,   // the table's ratio
    ACS_SCALES_AS_A_LOOP // wide's figure reaches the limit, or a plain loop's if that is lower
  } kind;
  double limits[ACS_MODES];
};

// Its value is the weighted sum of the terms, over the divisor if it has one.
struct acs_row {
  const char *name;
  const char *title;
  const char *program;
  struct acs_term terms[4];
  struct acs_target target;
  enum acs_metric metric;
  struct acs_term divisor;
  enum acs_metric divisor_metric;
};

struct acs_table {
  const char *name;
  const char *title;
  enum acs_metric metric;
  unsigned variants; // a bit for each
  enum acs_variant peer;
  // How a variant's value is shown. The peer's own is always shown as it is.
  enum { ACS_ABSOLUTE, ACS_ADDED, ACS_PERCENT } view;
  enum { ACS_NO_RATIO, ACS_PEER_OVER_WIDE, ACS_WIDE_OVER_PEER } ratio;
  const struct acs_row *rows;
  size_t row_count;
  const struct acs_row *mean; // names the geometric mean of the rows, and gives its target
  enum acs_variant judged;    // whose figure a target applies to: wide, if none is named
};

extern const struct acs_table acs_tables[];
extern const size_t acs_table_count;

static inline bool acs_has_variant(const struct acs_table *table, enum acs_variant variant) {
  return table->variants >> variant & 1;
}

static inline enum acs_metric acs_metric_of(const struct acs_table *table,
                                            const struct acs_row *row) {
  return row->metric ? row->metric : table->metric;
}

static inline bool acs_is_modelled(enum acs_metric metric) {
  return metric >= ACS_CYCLES_V2 && metric <= ACS_CYCLES_N3;
}

#endif
