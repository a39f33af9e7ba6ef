// The forms in which results leave the benchmark.
#ifndef ACS_OUTPUT_H
#define ACS_OUTPUT_H

#include "results.h"

#include <stdio.h>

// With separators, and with decimals only if it is small. Valid until the next call.
const char *acs_format_number(double value);

// Targets are for those who work on the code, so the manual shows none.
enum acs_reader { ACS_FOR_TERMINAL, ACS_FOR_MANUAL };

// A Markdown table, aligned so that it also reads well in a terminal.
void acs_print_table(FILE *out, const struct acs_report *report, enum acs_reader reader);

void acs_write_json(const char *path, const struct acs_report *reports, size_t count);

// An SVG bar chart of the rows that have a target.
void acs_write_chart(const char *path, const struct acs_report *report);

// Ends the benchmark unless the page has markers for some report, and those come in pairs.
void acs_check_page(const char *path, const struct acs_report *reports, size_t count);

// Replaces what stands between those markers.
void acs_update_page(const char *path, const struct acs_report *reports, size_t count);

// Prints what each function contributes to a row of instructions.
void acs_print_profile(const struct acs_table *table, const struct acs_row *row,
                       enum acs_variant variant);

#endif
