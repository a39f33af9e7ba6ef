#include "command.h"

#include "acs_config.h"
#include "sysroot.h"

void acs_add_link_flags(struct acs_string_list *command, const struct acs_request *request,
                        const char *prefix) {
  // Its libraries have the ABI of the system's, so the system's headers serve.
  if (request->link.sysroot) {
    const char *libraries = acs_sysroot_libraries(prefix);
    acs_list_add_format(command, "-B%s/", libraries);
    acs_list_add_format(command, "-L%s", libraries);
  }
  // For -print-file-name.
  acs_list_add_format(command, "-B%s/" ACS_LIBRARY_DIR "/", prefix);
  acs_add_link_settings(command, &request->link);
}
