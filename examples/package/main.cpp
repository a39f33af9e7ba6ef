// usage: tally NUMBER...
#include "tally.hpp"

#include <cstdio>
#include <exception>

int main(int argc, char **argv) {
  try {
    std::printf("%lld\n", tally({argv + 1, argv + argc}));
  } catch (const std::exception &error) {
    std::fprintf(stderr, "tally: %s\n", error.what());
    return 1;
  }
  return 0;
}
