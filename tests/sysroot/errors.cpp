// Errors that start in libstdc++, or cross it or the C library.
#include "scenario.h"

#include <csignal>
#include <cxxabi.h>
#include <filesystem>
#include <fstream>
#include <future>
#include <locale>
#include <mutex>
#include <sstream>
#include <thread>

namespace {
template <class Error, class Action> void expect(Action action) {
  try {
    action();
  } catch (const Error &) {
    REQUIRE(std::uncaught_exceptions() == 0);
    return;
  }
  abort();
}

struct Counted {
  static inline int live;
  Counted() { ++live; }
  Counted(const Counted & /*other*/) { ++live; }
  ~Counted() { --live; }
};
} // namespace

SCENARIO(stoi_error) {
  expect<std::invalid_argument>([] { return std::stoi("many"); });
}

SCENARIO(new_error) {
  expect<std::bad_alloc>([] {
    static void *volatile kept;
    const volatile size_t size = SIZE_MAX / 4;
    kept = operator new(size);
    return kept;
  });
}

SCENARIO(stream_error) {
  expect<std::ios_base::failure>([] {
    std::ifstream file;
    file.exceptions(std::ios::failbit);
    file.open("missing/file");
  });
}

// The stream catches it, sets badbit and throws it again.
SCENARIO(error_through_a_stream) {
  struct Full : std::streambuf {
    int overflow(int /*character*/) override { throw Counted(); }
  } full;
  std::ostream out(&full);
  out.exceptions(std::ios::badbit);
  expect<Counted>([&] { out << 1.5; });
  REQUIRE(out.bad() && Counted::live == 0);
}

SCENARIO(filesystem_error) {
  expect<std::filesystem::filesystem_error>([] { return std::filesystem::file_size("missing"); });
}

SCENARIO(locale_error) {
  expect<std::runtime_error>([] { return std::locale("no_SUCH.place"); });
  expect<std::bad_cast>([] { return &std::use_facet<std::ctype<char16_t>>(std::locale()); });
}

SCENARIO(thread_error) {
  expect<std::system_error>([] { std::thread().join(); });
  std::thread([] { stoi_error(); }).join();
}

SCENARIO(future_error) {
  std::future<int> broken = std::promise<int>().get_future();
  expect<std::future_error>([&] { broken.get(); });
  expect<Counted>([] { std::async(std::launch::async, [] { throw Counted(); }).get(); });
  REQUIRE(Counted::live == 0);
}

SCENARIO(error_through_call_once) {
  std::once_flag flag;
  expect<int>([&] { std::call_once(flag, [] { throw 1; }); });
  expect<int>([&] { std::call_once(flag, [] { throw 2; }); });
}

SCENARIO(error_through_qsort) {
  expect<Counted>([] {
    int numbers[] = {3, 1, 2};
    qsort(numbers, 3, sizeof *numbers, [](const void *, const void *) -> int { throw Counted(); });
  });
}

SCENARIO(exception_pointers) {
  {
    const std::exception_ptr pointer = std::make_exception_ptr(Counted());
    REQUIRE(*pointer.__cxa_exception_type() == typeid(Counted));
    try {
      std::rethrow_exception(pointer);
    } catch (const Counted &) {
      REQUIRE(std::current_exception() == pointer);
      REQUIRE(*abi::__cxa_current_exception_type() == typeid(Counted));
      expect<Counted>([] { throw; });
    }
    REQUIRE(Counted::live == 1);
  }
  REQUIRE(Counted::live == 0);
}

SCENARIO(cancellation_inside_a_stream) {
  static bool was_seen;
  struct Waiting : std::streambuf {
    int overflow(int /*character*/) override { return pause(); }
  };
  const auto write = [](void *) -> void * {
    const Counted counted;
    Waiting waiting;
    try {
      std::ostream(&waiting) << "text";
    } catch (const abi::__forced_unwind &) {
      was_seen = true;
      throw;
    }
    return nullptr;
  };
  pthread_t thread;
  void *result = nullptr;
  REQUIRE(pthread_create(&thread, nullptr, write, nullptr) == 0 && pthread_cancel(thread) == 0);
  REQUIRE(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED);
  REQUIRE(was_seen && Counted::live == 0);
}

SCENARIO(exit_from_a_standard_thread) {
  std::thread([] {
    const Counted counted;
    pthread_exit(nullptr);
  }).join();
  REQUIRE(Counted::live == 0);
}

SCENARIO(throw_from_a_signal_handler) {
  struct sigaction action = {};
  action.sa_handler = [](int) { throw Counted(); };
  action.sa_flags = SA_NODEFER;
  REQUIRE(sigaction(SIGUSR1, &action, nullptr) == 0);
  int (*volatile send)(int) = raise;
  expect<Counted>([&] { send(SIGUSR1); });
}
