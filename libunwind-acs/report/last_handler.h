/* -facs-violation=abort: the program's own SIGABRT handler runs before the process ends. */
#ifndef ACS_LAST_HANDLER_H
#define ACS_LAST_HANDLER_H

#include "base/line.h"

/* Writes the report, runs the handler and ends the process. Returns, having written nothing, if
 * there is no handler, or if the process could not be made sure to end. */
void acs_run_last_handler(const struct acs_line *report);

#endif
