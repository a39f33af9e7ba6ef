// The plugin: C++ in a library that is opened at run time. A static program links it in.
#include "corpus.h"

#include <memory>
#include <stdexcept>

namespace {
std::shared_ptr<int> first, second;
}

long plugin_count_owners() {
  second = first = std::make_shared<int>(1);
  try {
    return plugin_throw(1);
  } catch (const std::exception &) {
    return second.use_count();
  }
}

int plugin_throw(int value) {
  const std::shared_ptr<int> third = second;
  if (value != 0)
    throw std::out_of_range("from the plugin");
  return 0;
}
