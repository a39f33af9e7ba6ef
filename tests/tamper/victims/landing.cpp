// A personality routine lets the library's decide, and then changes the request.
//
//   landing nothing|function|other-function|other-call|inside|state|resume
//
// "state" rewrites the unwinder's own record of the frame instead, and "resume" asks through
// unw_resume.
#include "adversary.h"

#include <unwind.h>

#ifndef __GLIBCXX__
#include <libunwind.h>
#endif

namespace {
enum Request { NOTHING, FUNCTION, OTHER_FUNCTION, OTHER_CALL, INSIDE, STATE, RESUME };
Request request;
bool rehearsing = true;

/// The frame that was last landed in while rehearsing.
uint64_t rehearsed_call, rehearsed_pad;

OWN_FRAME void fail_if(bool wanted) {
  if (wanted)
    throw 0;
}

OWN_FRAME void decoy() {
  try {
    fail_if(true);
  } catch (int) {
    decoy_point();
  }
}

OWN_FRAME void victim(bool early) {
  try {
    fail_if(early);
  } catch (int) {
    decoy_point();
    return;
  }
  try {
    fail_if(true);
  } catch (int) {
    intact();
  }
}

/// Replaces every copy of the frame's call site in the unwinder's frames.
OWN_FRAME void forge_state(_Unwind_Context *context, uint64_t call) {
  for (auto *word = static_cast<volatile uint64_t *>(__builtin_frame_address(0));
       address_of(word) < _Unwind_GetCFA(context) - 256; ++word)
    if (*word == call - 1)
      *word = rehearsed_call - 1;
}

#ifndef __GLIBCXX__
OWN_FRAME void resume_elsewhere() {
  unw_context_t context;
  unw_cursor_t cursor;
  unw_getcontext(&context);
  unw_init_local(&cursor, &context);
  unw_step(&cursor);
  unw_set_reg(&cursor, UNW_REG_IP, address_of(diverted));
  unw_resume(&cursor);
}
#endif
} // namespace

using Personality = _Unwind_Reason_Code(int, _Unwind_Action, uint64_t, _Unwind_Exception *,
                                        _Unwind_Context *);
extern "C" Personality __real___gxx_personality_v0, __wrap___gxx_personality_v0;

_Unwind_Reason_Code __wrap___gxx_personality_v0(int version, _Unwind_Action actions,
                                                uint64_t exception_class,
                                                _Unwind_Exception *exception,
                                                _Unwind_Context *context) {
  const uint64_t call = _Unwind_GetIP(context);
  const _Unwind_Reason_Code reason =
      __real___gxx_personality_v0(version, actions, exception_class, exception, context);
  if (reason != _URC_INSTALL_CONTEXT)
    return reason;
  const uint64_t pad = _Unwind_GetIP(context);
  if (rehearsing) {
    rehearsed_call = call;
    rehearsed_pad = pad;
    return reason;
  }
  corrupted = true;
  if (request == STATE)
    forge_state(context, call);
  if (request == FUNCTION)
    _Unwind_SetIP(context, address_of(diverted));
  else if (request == INSIDE)
    _Unwind_SetIP(context, pad + 4);
  else if (request != NOTHING)
    _Unwind_SetIP(context, rehearsed_pad);
  return reason;
}

int main(int argc, char **argv) {
  request = static_cast<Request>(choose(argc, argv, 1, "nothing", "function", "other-function",
                                        "other-call", "inside", "state", "resume"));
#ifndef __GLIBCXX__
  if (request == RESUME)
    resume_elsewhere();
#endif
  request == OTHER_CALL ? victim(true) : decoy();
  rehearsing = false;
  victim(false);
}
