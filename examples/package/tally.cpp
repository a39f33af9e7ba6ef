#include "tally.hpp"

#include <charconv>
#include <stdexcept>

long long tally(const std::vector<std::string> &words) {
  long long sum = 0;
  for (const std::string &word : words) {
    const char *end = word.data() + word.size();
    int number = 0;
    const std::from_chars_result read = std::from_chars(word.data(), end, number);
    if (read.ec != std::errc() || read.ptr != end)
      throw std::invalid_argument("cannot add '" + word + "'");
    sum += number;
  }
  return sum;
}
