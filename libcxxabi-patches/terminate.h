/* Gives up on an exception. */
#ifndef ACS_CXX_TERMINATE_H
#define ACS_CXX_TERMINATE_H

#include "header.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Marks as caught an exception for which no personality has chosen a handler. */
ACS_HIDDEN void acs_catch_unhandled(_Unwind_Exception *exception);

/* Catches the exception, as the standard asks, and calls the handler that it was thrown with. */
ACS_HIDDEN _Noreturn void acs_terminate_with(_Unwind_Exception *exception);

#ifdef __cplusplus
}
#endif

#endif
