// The input is a layout. The runtime's reader and acs-check's stay within their slack, and agree on
// every row of a layout that acs-check accepts.
#include "fuzzer.h"
#include "proof/claims.h"

enum { LAYOUT = 0x1000, CODE = 0x100000, INSTRUCTIONS = 96 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < sizeof(struct acs_layout))
    return 0;
  struct acs_area area = {
      .address = LAYOUT, .size = size, .bytes = padded_copy(data, size, ACS_AREA_SLACK, 0)};
  const struct acs_image image = {.areas = {&area, 1}};
  const struct acs_listed function = {.code = {CODE, sizeof(uint32_t) * INSTRUCTIONS},
                                      .layout = LAYOUT};
  struct acs_claims claims;
  const bool accepted = acs_read_claims(&image, &function, &claims, &(struct acs_flaws){0});

  const struct acs_layout *layout = padded_copy(data, size, (size_t)3 * ACS_LONGEST_NUMBER, 0xff);
  for (uint64_t index = 0; index < INSTRUCTIONS; index++) {
    const struct acs_row row = acs_row_at(layout, 4 * index, (uintptr_t)layout + size);
    REQUIRE(row.base < 32);
    REQUIRE(!accepted ||
            (row.state == claims.rows[index].state && row.base == claims.rows[index].base));
  }
  // The runtime indexes its registers with these.
  for (unsigned i = 0; accepted && i < layout->saved_count; i++)
    REQUIRE(acs_saved_registers(layout)[i].number < ACS_REGISTER_D0 + 32);

  acs_claims_free(&claims);
  free((void *)layout);
  free(area.bytes);
  return 0;
}
