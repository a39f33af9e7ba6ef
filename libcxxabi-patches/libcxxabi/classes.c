/* For the members of libc++abi that we keep. */
#include "header.h"

uint64_t acs_class_of(const _Unwind_Exception *exception) __asm__(
    "_ZN10__cxxabiv119__getExceptionClassEPK17_Unwind_Exception");
bool acs_has_native_class(const _Unwind_Exception *exception) __asm__(
    "_ZN10__cxxabiv121__isOurExceptionClassEPK17_Unwind_Exception");

uint64_t acs_class_of(const _Unwind_Exception *exception) { return exception->exception_class; }

bool acs_has_native_class(const _Unwind_Exception *exception) {
  return acs_authenticate(acs_header_of(exception)).is_native;
}
