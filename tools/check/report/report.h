// The result of auditing one input.
#ifndef ACS_CHECK_REPORT_H
#define ACS_CHECK_REPORT_H

#include "file/caveats.h"
#include "file/unlisted.h"
#include "proof/flaw.h"

enum acs_file_kind { ACS_OBJECT, ACS_ARCHIVE, ACS_LINKED_STATICALLY, ACS_LINKED_DYNAMICALLY };

// Gaps that belong to no function.
enum acs_problem {
  ACS_NO_TABLE,
  ACS_NO_NOTE,
  ACS_OTHER_UNWINDER,
  ACS_OTHER_LONGJMP,
  ACS_WRITABLE_GOT,
  ACS_EXECUTABLE_STACK,
  ACS_PRIVATE_UNWINDER,
  ACS_CODE_IN_DATA,
  ACS_STALE_TABLE,
  ACS_REPORT_ONLY,
  // Those from here on are gaps only if the command line requires what the file lacks.
  ACS_LACKS_WIDE,
  ACS_LACKS_FRESH,
  ACS_LACKS_STRICT,
  ACS_LACKS_SIGNALS,
  ACS_LACKS_SYSROOT,
  ACS_PROBLEM_COUNT
};

// A function. Any of the names may be null.
struct acs_place {
  char *member;
  char *section; // in an object, where `address` counts from
  char *name;
  uint64_t address;
  bool is_allowed; // the gap that it stands for has been accepted
};

struct acs_finding {
  struct acs_place place;
  enum acs_flaw flaw;
  uint32_t offset;
  size_t function; // counts the flawed functions
};

struct acs_exposed {
  struct acs_place place;
  enum acs_origin origin;
  bool saves_x30;
  bool spills_x28;
};

// Starts out zeroed.
struct acs_report {
  enum acs_file_kind kind;
  size_t listed;
  size_t verified[ACS_LINK_NONCE + 1]; // by mode
  size_t flawed;
  size_t unlisted_leaves;
  size_t exposed_from[ACS_ORIGIN_COUNT];
  ACS_ARRAY(struct acs_finding) findings;
  ACS_ARRAY(struct acs_place) handovers;
  ACS_ARRAY(struct acs_exposed) exposed;
  ACS_ARRAY(struct acs_place) in_data;
  bool makes_bound_jumps;
  bool has_short_links;

  // For linked files.
  bool is_program;
  bool is_system_library; // without protection and not counted; then nothing else is set
  enum acs_binding unwinder;
  enum acs_binding longjmp;
  enum acs_relro relro;
  enum acs_bti bti;
  uint32_t policy;
  struct acs_release release;

  bool problems[ACS_PROBLEM_COUNT];
  bool allowed_problems[ACS_PROBLEM_COUNT];
};

struct acs_options {
  bool counts_libraries; // their uninstrumented code is a gap too
  bool is_verbose;
};

bool acs_origin_is_gap(enum acs_origin origin, const struct acs_options *options);

// The first leaves out the gaps that are allowed, and the second counts only those.
size_t acs_count_gaps(const struct acs_report *report, const struct acs_options *options);
size_t acs_count_allowed(const struct acs_report *report, const struct acs_options *options);

// The functions with a flaw that is not allowed.
size_t acs_count_flawed(const struct acs_report *report);

static inline bool acs_is_linked_file(const struct acs_report *report) {
  return report->kind >= ACS_LINKED_STATICALLY;
}

// The ACS_POLICY_* bits that the file asks for, for the process or for itself.
static inline uint32_t acs_policies_of(const struct acs_report *report) {
  return report->policy | (report->makes_bound_jumps ? ACS_POLICY_BOUND_LONGJMP : 0);
}

void acs_report_free(struct acs_report *report);

#endif
