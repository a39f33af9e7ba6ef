// A fixture that repeats a test for each build of frames.cpp.
#ifndef ACS_TESTS_EACH_BUILD_H
#define ACS_TESTS_EACH_BUILD_H

#include "stack.h"

#include <gtest/gtest.h>

inline const Frames *const all_builds[] = {&frames_wide,        &frames_masked, &frames_nomask,
                                           &frames_unoptimised, &frames_none,   &frames_pac_ret,
                                           &frames_gcc};

class EachBuild : public testing::TestWithParam<const Frames *> {
protected:
  const Frames &a = *GetParam();
};

// Once in each program.
#define INSTANTIATE_FOR_EACH_BUILD()                                                               \
  INSTANTIATE_TEST_SUITE_P(, EachBuild, testing::ValuesIn(all_builds),                             \
                           [](const auto &build) { return build.param->name; })

#endif
