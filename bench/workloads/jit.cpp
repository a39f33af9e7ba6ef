// Registered frames. The depth is the number of functions, and a work is throw or deregister, with
// "-each" if every function is registered on its own and not as part of one section.
#include "workload.h"

#include <cstring>
#include <sys/mman.h>

void register_frame(const void *) __asm__("__register_frame");
void deregister_frame(const void *) __asm__("__deregister_frame");

namespace {

// stp x29, x30, [sp, #-16]!; blr x0; ldp x29, x30, [sp], #16; ret
struct Code {
  uint32_t words[4] = {0xa9bf7bfd, 0xd63f0000, 0xa8c17bfd, 0xd65f03c0};
};

struct Cie {
  uint32_t length = sizeof(Cie) - 4, id = 0;
  uint8_t content[16] = {1, 'z', 'R', 0, 4, 0x78, 30, 1, 0x1b, 0x0c, 31, 0};
};

struct Fde {
  uint32_t length = sizeof(Fde) - 4;
  int32_t cie_distance = 0, code_distance = 0;
  uint32_t code_size = sizeof(Code);
  uint8_t rules[8] = {0, 0x41, 0x0e, 16, 0x9d, 2, 0x9e, 1};
};

int32_t distance(const void *from, const void *to) {
  return static_cast<int32_t>(static_cast<const char *>(to) - static_cast<const char *>(from));
}

// Registers a section of `count` functions, and returns it.
const void *add_section(char *&at, unsigned count, const Code *&last) {
  Code *code = reinterpret_cast<Code *>(at);
  Cie *cie = reinterpret_cast<Cie *>(code + count);
  Fde *fde = reinterpret_cast<Fde *>(cie + 1);
  *cie = {};
  for (unsigned index = 0; index < count; ++index, ++fde) {
    code[index] = {};
    *fde = {};
    fde->cie_distance = distance(cie, &fde->cie_distance);
    fde->code_distance = distance(&fde->code_distance, &code[index]);
  }
  __builtin___clear_cache(at, reinterpret_cast<char *>(cie));
  at = reinterpret_cast<char *>(fde) + 8; // a terminator
  last = &code[count - 1];
  register_frame(cie);
  return cie;
}

// The run that warms up takes one, and the measured run the other.
const void *to_deregister[2];
const Code *function;

uint64_t throw_through() {
  try {
    reinterpret_cast<void (*)(void (*)())>(const_cast<Code *>(function))([] { throw 1; });
  } catch (int value) {
    return static_cast<uint64_t>(value);
  }
  acs_workload_failed("nothing was thrown");
}

uint64_t deregister() {
  static size_t done;
  deregister_frame(to_deregister[done++ % 2]);
  return 1;
}

} // namespace

acs_operation *acs_prepare(const char *work, unsigned depth) {
  const bool one_by_one = strstr(work, "-each") != nullptr;
  const size_t size = size_t{2} * depth * (sizeof(Code) + sizeof(Cie) + sizeof(Fde) + 8);
  void *memory =
      mmap(nullptr, size, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED)
    acs_workload_failed("no memory for the functions");
  char *at = static_cast<char *>(memory);
  const bool throws = strncmp(work, "throw", 5) == 0;
  const unsigned sections = one_by_one ? depth : throws ? 1 : 2;
  // The first to be registered is the last that a list would find.
  for (unsigned index = 0; index < sections; ++index) {
    const Code *last = nullptr;
    const void *section = add_section(at, one_by_one ? 1 : depth, last);
    if (index == 0)
      function = last;
    if (index < 2)
      to_deregister[index] = section;
  }
  return throws ? throw_through : deregister;
}
