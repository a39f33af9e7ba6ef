// The clang command that carries out a request.
#ifndef ACS_COMMAND_H
#define ACS_COMMAND_H

#include "request.h"

// `cxx` selects clang++. `prefix` is where the toolchain is installed.
struct acs_string_list acs_compose_command(const struct acs_request *request, bool cxx,
                                           const char *prefix);

#endif
