/* -facs-report-only: a refusal that a valid program could meet is reported, and not enforced. */
#ifndef ACS_REPORT_ONLY_H
#define ACS_REPORT_ONLY_H

#include "base/violation.h"
#include "table/registry.h"

ACS_INLINE bool acs_only_reports(void) { return acs_policy_has(ACS_POLICY_REPORT_ONLY); }

/* What would let the program go on without -facs-report-only. */
enum acs_cure { ACS_CURE_BOUND, ACS_CURE_NOT_STRICT, ACS_CURE_NO_SIGNALS };

/* Whether this is the first call for the place in the program that `site` stands for. */
__attribute__((cold)) bool acs_is_first_refusal(uint64_t site);

/* Writes the report. It changes neither errno nor the signal mask. */
__attribute__((cold)) void acs_report_refusal(enum acs_violation kind, uint64_t depth,
                                              uint64_t address, enum acs_cure cure);

/* A violation, or under -facs-report-only one report for each `address`. */
__attribute__((cold)) void acs_refuse_or_report(enum acs_violation kind, uint64_t depth,
                                                uint64_t address, enum acs_cure cure);

/* The same for a signal frame that a handler has edited: one report for each handler and signal.
 * Exported for the libraries that bind signals themselves. */
ACS_EXPORT void __acs_refuse_signal_frame(uint64_t address, uint64_t handler_number);

#endif
