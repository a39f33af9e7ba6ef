// The LSDA reader stays within its slack on any bytes, and reads back what is written.
#include "acs_lsda.h"
#include "fuzzer.h"

struct bounds {
  uintptr_t begin, end;
};

static bool holds(struct bounds bounds, uintptr_t address) {
  return address >= bounds.begin && address < bounds.end;
}

static void read_actions(const struct acs_lsda *lsda, uintptr_t action, struct bounds bounds) {
  // The records may form a cycle.
  for (unsigned left = 32; left != 0 && holds(bounds, action); left--) {
    const int64_t filter = acs_lsda_next_action(&action);
    const uintptr_t place = filter < 0 ? acs_lsda_specification(lsda, filter)
                                       : acs_lsda_type_slot(lsda, (uint64_t)filter);
    const uint8_t *at = (const uint8_t *)place;
    if (holds(bounds, place))
      acs_read_encoded(&at, filter < 0 ? ACS_PE_ULEB : lsda->type_encoding);
  }
}

static void read_as_lsda(const uint8_t *data, size_t size) {
  // Bytes of 0xff make every number as long as it can be.
  uint8_t *copy = padded_copy(data, size, (size_t)ACS_LSDA_SLACK, 0xff);
  const struct bounds bounds = {(uintptr_t)copy, (uintptr_t)copy + size};
  struct acs_lsda lsda;
  if (acs_lsda_open(&lsda, copy, 0x1000, bounds.end)) {
    REQUIRE(lsda.sites <= lsda.actions && (uintptr_t)lsda.actions <= bounds.end);
    for (uint64_t offset = 0; offset < UINT64_MAX / 4; offset = 3 * offset + 1)
      read_actions(&lsda, acs_lsda_find(&lsda, offset).action, bounds);
  }
  free(copy);
}

// A ULEB128 number when `width` is 0.
static uint8_t *write_number(uint8_t *at, uint64_t value, unsigned width) {
  memcpy(at, &value, width);
  if (width != 0)
    return at + width;
  for (; value >= 0x80; value >>= 7)
    *at++ = (uint8_t)(value | 0x80);
  *at++ = (uint8_t)value;
  return at;
}

static void read_back_call_sites(const uint8_t *data, size_t size) {
  enum { MOST = 16 };
  struct {
    uint16_t gap, length, pad, action;
  } sites[MOST];
  const size_t count = size / sizeof *sites < MOST ? size / sizeof *sites : MOST;
  memcpy(sites, data, count * sizeof *sites);
  static const uint8_t encodings[][2] = {{ACS_PE_ULEB, 0}, {0x03, 4}, {0x0b, 4}, {0x04, 8}};
  const uint8_t *encoding = encodings[size % 4];

  uint8_t table[MOST * 32];
  uint8_t *end = table;
  uint64_t start = 0;
  for (size_t i = 0; i < count; start += sites[i++].length) {
    start += sites[i].gap;
    end = write_number(end, start, encoding[1]);
    end = write_number(end, sites[i].length, encoding[1]);
    end = write_number(end, sites[i].pad, encoding[1]);
    end = write_number(end, sites[i].action, 0);
  }
  uint8_t bytes[sizeof table + 64] = {ACS_PE_OMITTED, ACS_PE_OMITTED, encoding[0]};
  memcpy(write_number(bytes + 3, (uint64_t)(end - table), 0), table, (size_t)(end - table));

  struct acs_lsda lsda;
  REQUIRE(acs_lsda_open(&lsda, bytes, 0x1000, ACS_NO_LIMIT));
  start = 0;
  for (size_t i = 0; i < count; start += sites[i++].length) {
    REQUIRE(sites[i].gap == 0 || !acs_lsda_find(&lsda, start).found);
    start += sites[i].gap;
    if (sites[i].length == 0)
      continue;
    const struct acs_call_site site = acs_lsda_find(&lsda, start + sites[i].length - 1);
    REQUIRE(site.found && site.pad == (sites[i].pad ? 0x1000U + sites[i].pad : 0));
    REQUIRE(site.action == (sites[i].action ? (uintptr_t)lsda.actions + sites[i].action - 1 : 0));
  }
  REQUIRE(!acs_lsda_find(&lsda, start).found);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  read_as_lsda(data, size);
  read_back_call_sites(data, size);
  return 0;
}
