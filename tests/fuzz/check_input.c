// acs-check gives any file either a cause for refusing it or a report, in printable ASCII.
#include "audit.h"
#include "fuzzer.h"
#include "report/print.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static struct acs_references no_references;
  const struct acs_options options = {.is_verbose = true};
  const struct acs_source file = {memfd_create("input", 0), 0, size};
  REQUIRE(write(file.descriptor, data, size) == (ssize_t)size);
  char *text = NULL;
  size_t length = 0;
  FILE *out = open_memstream(&text, &length);
  struct acs_report report = {0};
  struct acs_error error = {0};
  if (acs_audit(file, &no_references, &report, &error)) {
    size_t accounted = report.flawed + report.handovers.count;
    for (unsigned mode = 0; mode <= ACS_LINK_NONCE; mode++)
      accounted += report.verified[mode];
    REQUIRE(accounted == report.listed);
    acs_print_text(out, "file", &report, &options);
    acs_print_json(out, "file", &report, &options);
  } else {
    REQUIRE(error.message[0] != 0);
    acs_print_json_error(out, "file", &error);
  }
  fclose(out);
  for (size_t i = 0; i < length; i++)
    REQUIRE(text[i] == '\n' || (text[i] >= ' ' && text[i] <= '~'));
  acs_report_free(&report);
  free(text);
  close(file.descriptor);
  return 0;
}
