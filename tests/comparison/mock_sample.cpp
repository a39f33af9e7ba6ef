// GoogleMock comes with no sample of its own.
#include <gmock/gmock.h>

#include <stdexcept>

namespace {

TEST(Mock, ReturnsAndThenThrows) {
  testing::MockFunction<int(int)> function;
  EXPECT_CALL(function, Call(1))
      .WillOnce(testing::Return(2))
      .WillOnce(testing::Throw(std::range_error("second")));
  EXPECT_EQ(function.Call(1), 2);
  EXPECT_THROW(function.Call(1), std::range_error);
}

} // namespace
