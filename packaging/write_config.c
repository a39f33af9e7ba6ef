// usage: acs_write_config FILE
// Writes what the driver adds as a clang --config file, so that the two agree.
#include "acs_config.h"
#include "command.h"
#include "fatal.h"
#include "response_file.h"

#include <errno.h>
#include <string.h>

int main(int argc, char **argv) {
  if (argc < 2)
    acs_fatal("no output file given");
  const struct acs_string_list flags = {0};
  struct acs_request request = acs_read_request(ACS_COMPILER_CLANG, false, &flags);
  // Clang replaces <CFGDIR> with the file's folder, which is ACS_DATA_DIR.
  struct acs_string_list command = acs_clang_command(&request, "<CFGDIR>/../..");

  FILE *file = fopen(argv[1], "we");
  if (!file)
    acs_fatal("cannot write '%s': %s", argv[1], strerror(errno));
  fputs("# For " ACS_CLANG " --config=<this file>. It stands in for acs-clang.\n", file);
  for (size_t i = 1; i < command.count; i++)
    acs_response_write(file, command.items[i]);
  if (fclose(file) != 0)
    acs_fatal("cannot write '%s': %s", argv[1], strerror(errno));
  return 0;
}
