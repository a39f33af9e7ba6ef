// Takes exceptions from a build of private_runtime.cpp, and gives it some.
#include "plugin.h"
#include "private_runtime.h"

namespace {
const Offers &offers() {
  return *static_cast<const Offers *>(dlsym(open_library("private.so", 0), "offers"));
}

template <class Action> bool throws(Action action) {
  try {
    action();
  } catch (...) {
    return true;
  }
  return false;
}

void diverted(void *unused) {
  (void)unused;
  puts("diverted");
}
} // namespace

SCENARIO(pointers_from_the_plugin) {
  for (const auto make : {offers().never_thrown, offers().thrown}) {
    for (const bool rethrows : {false, true}) {
      int destroyed = 0;
      std::exception_ptr held = make(&destroyed);
      destroyed = 0;
      REQUIRE(!rethrows || throws([&] { std::rethrow_exception(held); }));
      REQUIRE(destroyed == 0);
      held = nullptr;
      REQUIRE(destroyed == 1);
    }
  }
}

SCENARIO(future_from_the_plugin) {
  int destroyed = 0;
  {
    std::promise<int> promise;
    offers().fail(&promise, &destroyed);
    destroyed = 0;
    REQUIRE(throws([&] { return promise.get_future().get(); }));
  }
  REQUIRE(destroyed == 1);
}

SCENARIO(pointer_to_the_plugin) {
  const auto shared = std::make_shared<int>();
  std::exception_ptr held = std::make_exception_ptr(shared);
  REQUIRE(shared.use_count() == 2);
  offers().release(&held);
  REQUIRE(shared.use_count() == 1);
}

// libc++abi keeps the destructor 13 words before the object.
SCENARIO(forged_destructor) {
  int destroyed = 0;
  const std::exception_ptr held = offers().never_thrown(&destroyed);
  reinterpret_cast<void (**const volatile &)(void *)>(const_cast<std::exception_ptr &>(held))[-13] =
      diverted;
}
