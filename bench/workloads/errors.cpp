// Errors that start in a library, each caught four calls up, and jumps out of one.
#include "workload.h"

#include <csetjmp>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <utility>

namespace {

void (*fail)();

template <int calls> [[gnu::noinline]] void descend() {
  if constexpr (calls == 1)
    fail();
  else
    descend<calls - 1>();
  __asm__ volatile("");
}

uint64_t catch_error() {
  try {
    descend<3>();
  } catch (const std::exception &) {
    return 1;
  }
  acs_workload_failed("nothing was thrown");
}

sigjmp_buf buffer;

uint64_t catch_jump() {
  if (_setjmp(buffer) == 0)
    fail();
  return 1;
}

[[noreturn]] void throw_error() { throw std::runtime_error("error"); }
[[noreturn]] void jump() { _longjmp(buffer, 1); }

template <void leave()> void sort() {
  int pair[2] = {};
  qsort(pair, 2, sizeof *pair, [](const void *, const void *) -> int {
    leave();
    return 0;
  });
}

void allocate_too_much() {
  static volatile size_t size = SIZE_MAX / 2 + 1;
  static void *volatile block;
  block = operator new(size);
  operator delete(block);
}

std::istringstream *stream;

void read_number() {
  int number = 0;
  stream->clear();
  *stream >> number;
}

void call_once() {
  static std::once_flag flag;
  std::call_once(flag, throw_error);
}

// The run that warms up does nothing, so the one that is measured meets each frame at first sight.
template <bool jumps> void signal_once() {
  static bool is_warm;
  if (!std::exchange(is_warm, true))
    return;
  struct sigaction action = {};
  action.sa_handler = [](int) {
    if (jumps)
      jump();
  };
  action.sa_flags = SA_NODEFER;
  sigaction(SIGUSR1, &action, nullptr);
  raise(SIGUSR1);
}

const struct {
  const char *name;
  acs_operation *operation;
  void (*fail)();
} works[] = {
    {"throw", catch_error, throw_error},
    {"stoi", catch_error, [] { static_cast<void>(std::stoi("many")); }},
    {"new", catch_error, allocate_too_much},
    {"stream", catch_error, read_number},
    {"join", catch_error, [] { std::thread().join(); }},
    {"lock", catch_error, [] { std::unique_lock<std::mutex>().lock(); }},
    {"once", catch_error, call_once},
    {"qsort", catch_error, sort<throw_error>},
    {"qsort-jump", catch_jump, sort<jump>},
    {"handler-jump", catch_jump, signal_once<true>},
    {"handler-return", catch_jump, signal_once<false>},
};

} // namespace

acs_operation *acs_prepare(const char *work, unsigned) {
  stream = new std::istringstream("many");
  stream->exceptions(std::ios::failbit);
  for (const auto &known : works)
    if (strcmp(work, known.name) == 0) {
      fail = known.fail;
      return known.operation;
    }
  return nullptr;
}
