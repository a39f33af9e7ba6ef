// The compiler's command line for a request. `prefix` is where the toolchain is installed.
//
// All that we add stands before the user's arguments, and none of it is an input. So the compiler
// decides by itself whether to link, and the user's last option cannot take ours for its value.
#ifndef ACS_COMMAND_H
#define ACS_COMMAND_H

#include "request.h"

struct acs_string_list acs_clang_command(const struct acs_request *request, const char *prefix);
struct acs_string_list acs_gcc_command(const struct acs_request *request, const char *prefix);

// The part that both share: where libraries are, and the settings for the linker front.
void acs_add_link_flags(struct acs_string_list *command, const struct acs_request *request,
                        const char *prefix);

#endif
