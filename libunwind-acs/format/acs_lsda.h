/* Reads the Itanium C++ ABI's language-specific data area. Portable C that makes no calls. */
#ifndef ACS_LSDA_H
#define ACS_LSDA_H

#include "acs_encoding.h"

#include <stddef.h>

/* An LSDA does not record its size. A caller that knows where it must end passes that as `limit`
 * and keeps this many readable bytes behind it; the runtime passes ACS_NO_LIMIT. */
#define ACS_LSDA_SLACK (4 * ACS_LONGEST_NUMBER)
#define ACS_NO_LIMIT UINTPTR_MAX

struct acs_lsda {
  uint64_t pad_base;
  uintptr_t types; /* the end of the type table and the start of the specifications; or 0 */
  unsigned type_encoding;
  unsigned site_encoding;
  const uint8_t *sites;
  const uint8_t *actions; /* also the end of the call sites */
};

struct acs_call_site {
  bool found;
  uint64_t pad;     /* 0: nothing to do in this frame */
  uintptr_t action; /* the first action record; 0: only a cleanup */
};

ACS_PARSER bool acs_lsda_open(struct acs_lsda *lsda, const uint8_t *at, uint64_t function,
                              uintptr_t limit) {
  lsda->pad_base = function;
  /* A small function with only cleanups: no base, no types, and a size of one byte. */
  const uint8_t *behind = at;
  const uint64_t head = acs_read_encoded(&behind, ACS_PE_UDATA4);
  if ((head & 0x80ffffff) == (ACS_PE_ULEB << 16 | ACS_PE_OMITTED << 8 | ACS_PE_OMITTED) &&
      limit == ACS_NO_LIMIT) {
    *lsda =
        (struct acs_lsda){function, 0, ACS_PE_OMITTED, ACS_PE_ULEB, behind, behind + (head >> 24)};
    return true;
  }
  const unsigned base_encoding = *at++;
  if (__builtin_expect(base_encoding != ACS_PE_OMITTED, 0)) {
    if (!acs_is_known_encoding(base_encoding) || (base_encoding & ACS_PE_INDIRECT) != 0)
      return false;
    lsda->pad_base = acs_read_encoded(&at, base_encoding);
  }
  lsda->type_encoding = *at++;
  lsda->types = 0;
  if (lsda->type_encoding != ACS_PE_OMITTED) {
    const uint64_t distance = acs_read_uleb(&at);
    lsda->types = (uintptr_t)at + distance;
  }
  lsda->site_encoding = *at++;
  const uint64_t size = acs_read_uleb(&at);
  if (limit != ACS_NO_LIMIT && ((uintptr_t)at > limit || size > limit - (uintptr_t)at))
    return false;
  lsda->sites = at;
  lsda->actions = at + size;
  return lsda->site_encoding == ACS_PE_ULEB ||
         (lsda->site_encoding <= ACS_PE_FORMAT && acs_is_known_encoding(lsda->site_encoding));
}

struct acs_site_record {
  uint64_t start, length, pad, action;
};

ACS_PARSER struct acs_site_record acs_lsda_read_site(const uint8_t **at, unsigned encoding) {
  /* In a small function, each of the four numbers is one byte. */
  const uint8_t *behind = *at;
  const uint64_t bytes = acs_read_encoded(&behind, ACS_PE_UDATA4);
  struct acs_site_record record = {bytes & 0xff, bytes >> 8 & 0xff, bytes >> 16 & 0xff,
                                   bytes >> 24};
  if (encoding == ACS_PE_ULEB && (bytes & 0x80808080) == 0) {
    *at = behind;
    return record;
  }
  record.start = acs_read_encoded(at, encoding);
  record.length = acs_read_encoded(at, encoding);
  record.pad = acs_read_encoded(at, encoding);
  record.action = acs_read_uleb(at);
  return record;
}

ACS_PARSER struct acs_call_site acs_lsda_scan(const struct acs_lsda *lsda, unsigned encoding,
                                              uint64_t offset) {
  for (const uint8_t *at = lsda->sites; at < lsda->actions;) {
    const struct acs_site_record record = acs_lsda_read_site(&at, encoding);
    const uint64_t start = record.start, length = record.length;
    const uint64_t pad = record.pad, action = record.action;
    if (offset < start)
      break;
    if (offset - start < length) {
      const struct acs_call_site site = {true, pad != 0 ? lsda->pad_base + pad : 0,
                                         action != 0 ? (uintptr_t)lsda->actions + action - 1 : 0};
      return site;
    }
  }
  const struct acs_call_site none = {false, 0, 0};
  return none;
}

/* `offset` counts from the function's start to a byte of the call instruction. */
ACS_PARSER struct acs_call_site acs_lsda_find(const struct acs_lsda *lsda, uint64_t offset) {
  /* The usual encoding gets a loop of its own. */
  if (__builtin_expect(lsda->site_encoding == ACS_PE_ULEB, 1))
    return acs_lsda_scan(lsda, ACS_PE_ULEB, offset);
  return acs_lsda_scan(lsda, lsda->site_encoding, offset);
}

/* Returns the record's filter: above 0 a catch, below 0 an exception specification, 0 a cleanup.
 * Moves `*action` to the next record, or to 0 after the last. */
ACS_PARSER int64_t acs_lsda_next_action(uintptr_t *action) {
  const uint8_t *at = (const uint8_t *)*action;
  const int64_t filter = acs_read_sleb(&at);
  const uintptr_t link = (uintptr_t)at;
  const int64_t distance = acs_read_sleb(&at);
  *action = distance != 0 ? link + (uintptr_t)distance : 0;
  return filter;
}

/* Where the type with this index is encoded; 0 if the LSDA has no usable type table. */
ACS_PARSER uintptr_t acs_lsda_type_slot(const struct acs_lsda *lsda, uint64_t index) {
  const unsigned size = acs_encoded_size(lsda->type_encoding);
  if (lsda->types == 0 || size == 0 || !acs_is_known_encoding(lsda->type_encoding))
    return 0;
  return lsda->types - index * size;
}

/* Where the specification with this filter lies: ULEB128 type indices, ended by 0. */
ACS_PARSER uintptr_t acs_lsda_specification(const struct acs_lsda *lsda, int64_t filter) {
  return lsda->types + ~(uint64_t)filter;
}

#endif
