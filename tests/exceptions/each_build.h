// A fixture that repeats a test for each build of frames.cpp.
#ifndef ACS_TESTS_EACH_BUILD_H
#define ACS_TESTS_EACH_BUILD_H

#include "stack.h"

#include <gtest/gtest.h>

#ifdef WITH_ACS_GCC
inline const Frames *const all_builds[] = {&frames_acs_gcc_optimised,
                                           &frames_acs_gcc_unoptimised,
                                           &frames_acs_gcc_hardened,
                                           &frames_wide,
                                           &frames_masked,
                                           &frames_gcc};
#else
inline const Frames *const all_builds[] = {&frames_wide,        &frames_masked, &frames_nomask,
                                           &frames_unoptimised, &frames_none,   &frames_pac_ret,
                                           &frames_gcc};
#endif

class EachBuild : public testing::TestWithParam<const Frames *> {
protected:
  const Frames &a = *GetParam();
};

// Once in each program.
#define INSTANTIATE_FOR_EACH_BUILD()                                                               \
  INSTANTIATE_TEST_SUITE_P(, EachBuild, testing::ValuesIn(all_builds),                             \
                           [](const auto &build) { return build.param->name; })

#endif
