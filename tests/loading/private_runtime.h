// What private_runtime.cpp offers. Its errors count their destructions.
#ifndef ACS_TESTS_LOADING_PRIVATE_RUNTIME_H
#define ACS_TESTS_LOADING_PRIVATE_RUNTIME_H

#include <exception>
#include <future>

struct Offers {
  std::exception_ptr (*never_thrown)(int *destroyed);
  std::exception_ptr (*thrown)(int *destroyed);
  void (*fail)(std::promise<int> *promise, int *destroyed);
  void (*release)(std::exception_ptr *pointer);
  bool (*catches_its_own)();
};

#endif
