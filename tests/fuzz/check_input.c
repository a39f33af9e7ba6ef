// acs-check gives any file either a cause for refusing it or a report, in printable ASCII.
#include "audit.h"
#include "fuzzer.h"
#include "report/print.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static struct acs_references no_references;
  const struct acs_options options = {.is_verbose = true};
  char *file = padded_copy(data, size, size == 0, 0);
  char *text = NULL;
  size_t length = 0;
  FILE *out = open_memstream(&text, &length);
  struct acs_report report = {0};
  struct acs_error error = {""};
  if (acs_audit(file, size, &no_references, &report, &error)) {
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
  free(file);
  return 0;
}
