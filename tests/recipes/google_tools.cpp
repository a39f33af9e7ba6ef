// usage: google_tools crash|profile
// Crashes under glog's failure handler, or throws and jumps under gperftools' profiler.
#include "exceptions/require.h"

#include <algorithm>
#include <fstream>
#include <setjmp.h>
#include <string>
#include <time.h>
#include <vector>

// Their headers change from one release to the next, and these do not.
namespace google {
void InstallFailureSignalHandler();
}
extern "C" int ProfilerStart(const char *path);
extern "C" void ProfilerStop();

namespace {
int *volatile nowhere;
uintptr_t caller;

[[gnu::noinline]] void keep_busy() {
  caller = reinterpret_cast<uintptr_t>(__builtin_return_address(0));
  REQUIRE(ProfilerStart("profile") != 0);
  for (const clock_t start = clock(); clock() - start < 2 * CLOCKS_PER_SEC;) {
    for (volatile int round = 0; round < 100; round = round + 1) {
      jmp_buf buffer;
      try {
        if (setjmp(buffer) == 0)
          longjmp(buffer, 1);
        (void)std::stoi("many");
      } catch (const std::invalid_argument &) {
        continue;
      }
    }
  }
  ProfilerStop();
}

// After five words of header, each record is a count, a depth and that many addresses.
void check_profile() {
  std::ifstream file("profile");
  const auto read = [&](size_t count) {
    std::vector<uintptr_t> words(count);
    REQUIRE(file.read(reinterpret_cast<char *>(words.data()), static_cast<long>(8 * count)));
    return words;
  };
  read(5);
  uintptr_t samples = 0;
  for (auto record = read(2); record[0] != 0; record = read(2)) {
    const auto stack = read(record[1]);
    if (std::find(stack.begin(), stack.end(), caller) == stack.end())
      for (const uintptr_t address : stack)
        printf("%#lx\n", address);
    REQUIRE(std::find(stack.begin(), stack.end(), caller) != stack.end());
    samples += record[0];
  }
  REQUIRE(samples >= 20);
  puts("every sample reaches its caller");
}
} // namespace

extern "C" [[gnu::noinline]] void inner() { *nowhere = 1; }

extern "C" [[gnu::noinline]] int outer() {
  inner();
  return *nowhere;
}

int main(int argc, char **argv) {
  REQUIRE(argc == 2);
  if (std::string(argv[1]) == "crash") {
    google::InstallFailureSignalHandler();
    return outer() + 1;
  }
  keep_busy();
  check_profile();
}
