/* The number encodings that the frame table and the LSDA are written in. Portable C. */
#ifndef ACS_ENCODING_H
#define ACS_ENCODING_H

#include <stdbool.h>
#include <stdint.h>

#define ACS_PARSER static inline __attribute__((always_inline, unused))

/* No reader here consumes more than this many bytes, whatever they hold. */
#define ACS_LONGEST_NUMBER 10

ACS_PARSER uint64_t acs_read_uleb(const uint8_t **at) {
  uint64_t byte = *(*at)++;
  uint64_t value = byte;
  if (__builtin_expect(byte < 0x80, 1))
    return value;
  value &= 0x7f;
#pragma clang loop unroll(disable)
  for (unsigned shift = 7; byte >= 0x80 && shift < 64; shift += 7) {
    byte = *(*at)++;
    value |= (byte & 0x7f) << shift;
  }
  return value;
}

ACS_PARSER int64_t acs_read_sleb(const uint8_t **at) {
  const uint8_t *first = *at;
  if (__builtin_expect(*first < 0x80, 1))
    return (int64_t)((uint64_t)*(*at)++ << 57) >> 57;
  uint64_t value = acs_read_uleb(at);
  const unsigned bits = 7 * (unsigned)(*at - first);
  if (bits < 64 && (value >> (bits - 1)) != 0)
    value |= UINT64_MAX << bits;
  return (int64_t)value;
}

/* DWARF's pointer encodings. */
enum {
  ACS_PE_ABSOLUTE = 0x00,
  ACS_PE_ULEB = 0x01,
  ACS_PE_UDATA2 = 0x02,
  ACS_PE_UDATA4 = 0x03,
  ACS_PE_SIGNED = 0x08,
  ACS_PE_SLEB = 0x09,
  ACS_PE_FORMAT = 0x0f,
  ACS_PE_PC_RELATIVE = 0x10,
  ACS_PE_BASE = 0x70,
  ACS_PE_INDIRECT = 0x80,
  ACS_PE_OMITTED = 0xff
};

/* The size in bytes of a fixed-size encoding; 0 for any other. */
ACS_PARSER unsigned acs_encoded_size(unsigned encoding) {
  const unsigned width = encoding & 7;
  if (width == 0)
    return 8;
  return width >= 2 && width <= 4 ? 1U << (width - 1) : 0;
}

/* AArch64 has no text or data base, so compilers use only these. */
ACS_PARSER bool acs_is_known_encoding(unsigned encoding) {
  return (encoding & 7) <= 4 && (encoding & ACS_PE_BASE) <= ACS_PE_PC_RELATIVE;
}

/* Does not follow ACS_PE_INDIRECT. */
ACS_PARSER uint64_t acs_read_encoded(const uint8_t **at, unsigned encoding) {
  typedef uint16_t __attribute__((aligned(1), may_alias)) loose16;
  typedef uint32_t __attribute__((aligned(1), may_alias)) loose32;
  typedef uint64_t __attribute__((aligned(1), may_alias)) loose64;
  const uint8_t *place = *at;
  const bool is_signed = (encoding & ACS_PE_SIGNED) != 0;
  const unsigned size = acs_encoded_size(encoding);
  uint64_t value = 0;
  *at += size;
  if (size == 8)
    value = *(const loose64 *)place;
  else if (size == 4)
    value = is_signed ? (uint64_t)(int32_t)*(const loose32 *)place : *(const loose32 *)place;
  else if (size == 2)
    value = is_signed ? (uint64_t)(int16_t)*(const loose16 *)place : *(const loose16 *)place;
  else
    value = is_signed ? (uint64_t)acs_read_sleb(at) : acs_read_uleb(at);
  if (value != 0 && (encoding & ACS_PE_BASE) == ACS_PE_PC_RELATIVE)
    value += (uintptr_t)place;
  return value;
}

#endif
