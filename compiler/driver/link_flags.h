// What a link gets, whichever compiler runs it. `prefix` is where the toolchain is installed.
#ifndef ACS_LINK_FLAGS_H
#define ACS_LINK_FLAGS_H

#include "request.h"

// The flags that precede the user's arguments: defaults, and the runtime.
void acs_add_link_defaults(struct acs_string_list *command, const struct acs_request *request,
                           const char *prefix);

// The flags that follow the user's arguments, so that they win.
void acs_add_link_overrides(struct acs_string_list *command, const struct acs_request *request);

#endif
