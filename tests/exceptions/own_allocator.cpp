// A program that must not use the heap for exceptions gives them memory of its own.
#include "require.h"

#include <cxxabi.h>
#include <exception>
#include <initializer_list>

namespace {
constexpr size_t HEADER = 128;
struct alignas(16) Block {
  char bytes[HEADER + 64];
  bool is_used;
} pool[2];

char *take() {
  Block &block = pool[pool[0].is_used ? 1 : 0];
  REQUIRE(!block.is_used);
  block = {{}, true};
  return block.bytes;
}

void give_back(void *bytes) {
  REQUIRE(bytes == &pool[0] || bytes == &pool[1]);
  static_cast<Block *>(bytes)->is_used = false;
}

int used() { return static_cast<int>(pool[0].is_used) + static_cast<int>(pool[1].is_used); }

struct WithDestructor {
  ~WithDestructor() { REQUIRE(used() == 1); }
};

template <class Type> void throw_and_rethrow() {
  std::exception_ptr kept;
  for (const bool keeps : {false, true}) {
    try {
      throw Type();
    } catch (const Type &) {
      REQUIRE(used() == 1);
      if (keeps)
        kept = std::current_exception();
    }
    REQUIRE(used() == (keeps ? 1 : 0));
  }
  try {
    std::rethrow_exception(kept);
  } catch (const Type &) {
    REQUIRE(used() == 2);
  }
  kept = nullptr;
  REQUIRE(used() == 0);
}
} // namespace

namespace __cxxabiv1 {
extern "C" {
void *__cxa_allocate_exception(size_t) noexcept { return take() + HEADER; }
void __cxa_free_exception(void *thrown_exception) noexcept {
  give_back(static_cast<char *>(thrown_exception) - HEADER);
}
void *__cxa_allocate_dependent_exception() { return take(); }
void __cxa_free_dependent_exception(void *header) { give_back(header); }
}
} // namespace __cxxabiv1

int main() {
  throw_and_rethrow<int>();
  throw_and_rethrow<WithDestructor>();
}
