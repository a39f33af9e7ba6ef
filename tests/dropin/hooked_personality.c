/* A shared library of its own, so that it can hide the personality that the compiler names. */
#include "hooked_personality.h"

static _Unwind_Personality_Fn hook;

__attribute__((visibility("hidden"))) _Unwind_Reason_Code
__gcc_personality_v0(int version, _Unwind_Action actions, uint64_t exception_class,
                     _Unwind_Exception *exception, _Unwind_Context *context) {
  return hook(version, actions, exception_class, exception, context);
}

static void set(int **flag) { **flag = 1; }

long NAME(_Unwind_Personality_Fn personality, long (*body)(const void *), const void *argument,
          int *cleaned) {
  hook = personality;
  int ignored = 0;
  __attribute__((cleanup(set))) int *flag = cleaned;
  const long result = body(argument);
  flag = &ignored;
  return result;
}
