// Checks a list of files and reports on each, whatever happens to the others.
#ifndef ACS_CHECK_RUN_H
#define ACS_CHECK_RUN_H

#include "file/origin.h"
#include "gate/allow.h"
#include "gate/require.h"
#include "gate/targets.h"

struct acs_run {
  acs_targets targets;
  struct acs_options options;
  struct acs_requirements requirements;
  acs_allowances allowances;
  struct acs_references references;
  bool is_json;
  bool has_summary;
};

// Returns the worst status of any file.
enum acs_status acs_check_targets(struct acs_run *run);

#endif
