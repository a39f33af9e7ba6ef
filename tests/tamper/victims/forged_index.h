// An .eh_frame_hdr whose one FDE says that a function's caller lies at a chosen place.
#ifndef ACS_TESTS_TAMPER_FORGED_INDEX_H
#define ACS_TESTS_TAMPER_FORGED_INDEX_H

#include <stdint.h>
#include <string.h>

struct ForgedIndex {
  alignas(8) uint8_t bytes[96];

  /// The caller's SP is to be `cfa`, and it is to go on at `ret`.
  void write(uint64_t function, uint64_t cfa, uint64_t ret) {
    enum : uint8_t { ABSOLUTE = 0, OMITTED = 0xff, MINUS_8 = 0x78, X30 = 30 };
    enum : uint8_t { CFA_EXPRESSION = 0x0f, VAL_EXPRESSION = 0x16, CONST8U = 0x0e };
    enum : uint32_t { CIE = 16, FDE = 32, END = 80 };
    memset(bytes, 0, sizeof bytes);
    put(0, uint8_t{1}, ABSOLUTE, OMITTED, OMITTED, &bytes[CIE]);
    put(CIE, FDE - CIE - 4, uint32_t{0}, uint8_t{1}, '\0', uint8_t{1}, MINUS_8, X30);
    put(FDE, END - FDE - 4, FDE + 4 - CIE, function, uint64_t{128}, CFA_EXPRESSION, uint8_t{9},
        CONST8U, cfa, VAL_EXPRESSION, X30, uint8_t{9}, CONST8U, ret);
  }

private:
  template <class... Fields> void put(size_t at, Fields... fields) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): one field is a pointer.
    ((memcpy(&bytes[at], static_cast<void *>(&fields), sizeof fields), at += sizeof fields), ...);
  }
};

#endif
