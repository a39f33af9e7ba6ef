// GoogleTest runs the tests among its own samples, which the Makefile includes ahead of this file.
#include "workload.h"

#include <gtest/gtest.h>

namespace {

uint64_t run_tests() {
  if (RUN_ALL_TESTS() != 0)
    acs_workload_failed("a sample failed");
  return static_cast<uint64_t>(testing::UnitTest::GetInstance()->successful_test_count());
}

} // namespace

acs_operation *acs_prepare(const char *, unsigned) {
  testing::InitGoogleTest();
  testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
  delete listeners.Release(listeners.default_result_printer());
  return run_tests;
}
