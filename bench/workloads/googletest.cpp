// GoogleTest runs a parameterised suite whose bodies do little but use the framework.
#include "workload.h"

#include <gtest/gtest.h>
#include <string>
#include <vector>

namespace {

class Numbers : public testing::TestWithParam<int> {};

TEST_P(Numbers, Compare) {
  const int number = GetParam();
  SCOPED_TRACE(number);
  const std::string text = std::to_string(number);
  ASSERT_FALSE(text.empty());
  EXPECT_STRNE(text.c_str(), "none");
  EXPECT_DOUBLE_EQ(number / 2.0, number * 0.5);
  EXPECT_NEAR(number, number + 0.25, 0.5);
}

TEST_P(Numbers, Print) {
  const std::vector<std::string> words(4, "number\t" + std::to_string(GetParam()));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "number\\t", testing::PrintToString(words));
}

INSTANTIATE_TEST_SUITE_P(Hundred, Numbers, testing::Range(0, 100));

uint64_t run_tests() {
  if (RUN_ALL_TESTS() != 0)
    acs_workload_failed("a test failed");
  return static_cast<uint64_t>(testing::UnitTest::GetInstance()->successful_test_count());
}

} // namespace

acs_operation *acs_prepare(const char *, unsigned) {
  testing::InitGoogleTest();
  testing::TestEventListeners &listeners = testing::UnitTest::GetInstance()->listeners();
  delete listeners.Release(listeners.default_result_printer());
  return run_tests;
}
