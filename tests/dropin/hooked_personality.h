/* A frame with a personality of the test's choosing, as a language runtime would have. */
#ifndef ACS_TESTS_HOOKED_PERSONALITY_H
#define ACS_TESTS_HOOKED_PERSONALITY_H

#include <unwind.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Returns what body(argument) returns. Its landing pad sets *cleaned and goes on unwinding. */
typedef long hooked_frame(_Unwind_Personality_Fn personality, long (*body)(const void *),
                          const void *argument, int *cleaned);
hooked_frame hooked_frame_wide, hooked_frame_none;

#ifdef __cplusplus
}
#endif

#endif
