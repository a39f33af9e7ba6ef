// The library functions whose callers both plugins treat specially.
#ifndef ACS_LIBRARY_CALLS_H
#define ACS_LIBRARY_CALLS_H

#include <string_view>

namespace acs {

/// Their callers get a nonce.
inline constexpr std::string_view setjmp_family[] = {"setjmp", "_setjmp", "sigsetjmp",
                                                     "__sigsetjmp"};

/// Under -facs-longjmp=bound, each of these stands for `bound_longjmp`.
inline constexpr std::string_view longjmp_family[] = {"longjmp", "_longjmp", "siglongjmp",
                                                      "__longjmp_chk"};
inline constexpr char bound_longjmp[] = "__acs_longjmp_bound";

/// Whether `callee` puts x28 where the C library, not our longjmp, will restore it from. So does
/// any other function that returns twice.
inline bool keeps_token(std::string_view callee) {
  return callee == "swapcontext" || callee == "getcontext" || callee == "unw_getcontext" ||
         callee.rfind("__pthread_register_cancel", 0) == 0;
}

} // namespace acs

#endif
