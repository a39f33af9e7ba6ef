// The ways in which reading a file fails.
#ifndef ACS_CHECK_FAILURE_H
#define ACS_CHECK_FAILURE_H

#include <stdbool.h>

enum acs_status { ACS_PROTECTED, ACS_HAS_GAPS, ACS_UNREADABLE };

// Why a file cannot be read.
struct acs_error {
  char message[1280];
  bool holds_no_code; // the file is sound, but is not AArch64 machine code
};

// Each fills `error` and returns false. The second sets `holds_no_code`.
__attribute__((format(printf, 2, 3))) bool acs_fail(struct acs_error *error, const char *format,
                                                    ...);
bool acs_decline(struct acs_error *error, const char *cause);

// Ends the process with ACS_UNREADABLE. The cause goes to standard error, or to the place that
// acs_leave_cause_in has named.
__attribute__((noreturn)) void acs_give_up(const char *cause);
void acs_leave_cause_in(struct acs_error *error);

#endif
