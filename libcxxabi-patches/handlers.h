/* The process's current handlers, which libc++abi defines, and how to run one. */
#ifndef ACS_CXX_HANDLERS_H
#define ACS_CXX_HANDLERS_H

#include "header.h"

#ifdef __cplusplus
extern "C" {
#endif

extern ACS_EXPORT acs_handler_function *__cxa_terminate_handler;
extern ACS_EXPORT acs_handler_function *__cxa_unexpected_handler;
extern ACS_EXPORT acs_handler_function *__cxa_new_handler;

/* Aborts if the handler returns or throws. */
ACS_HIDDEN _Noreturn void acs_run_terminate(acs_handler_function *handler);

/* Aborts if the handler returns. */
ACS_HIDDEN _Noreturn void acs_run_unexpected(acs_handler_function *handler);

#ifdef __cplusplus
}
#endif

#endif
