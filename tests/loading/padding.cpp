// Keeps a pointer where Boost.Stacktrace does: in the second word of libstdc++'s exception header,
// from the allocation of the exception until it is destroyed.
#include "exceptions/require.h"

#include <dlfcn.h>
#include <exception>

namespace {
const char trace[] = "a trace";

const char *&padding_of(const void *object) {
  return const_cast<const char **>(static_cast<const char *const *>(object))[-15];
}
} // namespace

extern "C" void *__cxa_allocate_exception(size_t size) noexcept {
  void *object = reinterpret_cast<void *(*)(size_t)>(dlsym(RTLD_NEXT, __func__))(size);
  REQUIRE(padding_of(object) == nullptr);
  padding_of(object) = trace;
  return object;
}

int main() {
  std::exception_ptr held;
  try {
    throw 1;
  } catch (const int &caught) {
    REQUIRE(padding_of(&caught) == trace);
    held = std::current_exception();
  }
  try {
    std::rethrow_exception(held);
  } catch (const int &caught) {
    REQUIRE(padding_of(&caught) == trace);
    puts("ok");
  }
}
