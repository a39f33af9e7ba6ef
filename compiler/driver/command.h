// The compiler's command that carries out a request. `prefix` is where the toolchain is installed.
#ifndef ACS_COMMAND_H
#define ACS_COMMAND_H

#include "request.h"

struct acs_string_list acs_clang_command(const struct acs_request *request, const char *prefix);
struct acs_string_list acs_gcc_command(const struct acs_request *request, const char *prefix);

#endif
