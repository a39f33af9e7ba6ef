// The command line, which scripts/bench documents.
#ifndef ACS_OPTIONS_H
#define ACS_OPTIONS_H

#include "results.h"

struct acs_options {
  enum { ACS_MEASURE, ACS_UPDATE_DOCS, ACS_PROFILE, ACS_LIST, ACS_BUILD_ONLY } action;
  enum acs_variant profiled;
  unsigned rounds;
  struct acs_report *reports; // one for each table that has a chosen row
  size_t report_count;
};

struct acs_options acs_parse_options(int count, char **arguments);

#endif
