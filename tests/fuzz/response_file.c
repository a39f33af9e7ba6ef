// Any text splits into arguments that survive being written to a response file and split again.
#include "response_file.h"
#include "fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  struct acs_string_list first = {0};
  struct acs_string_list second = {0};
  const enum acs_response_status status = acs_response_split((const char *)data, size, &first);
  REQUIRE(status == ACS_RESPONSE_OK || first.count == 0);
  REQUIRE(status != ACS_RESPONSE_HAS_NUL || memchr(data, 0, size));
  REQUIRE(status != ACS_RESPONSE_BROKEN_UTF16 || data[0] >= 0xfe);

  char *text = NULL;
  size_t length = 0;
  FILE *out = open_memstream(&text, &length);
  for (size_t i = 0; i < first.count; i++)
    acs_response_write(out, first.items[i]);
  fclose(out);
  REQUIRE(acs_response_split(text, length, &second) == ACS_RESPONSE_OK);
  REQUIRE(second.count == first.count);
  for (size_t i = 0; i < first.count; i++)
    REQUIRE(strcmp(first.items[i], second.items[i]) == 0);

  free(text);
  acs_list_free(&first);
  acs_list_free(&second);
  return 0;
}
