/* The process's current handlers, which the library defines, and how to run one. */
#ifndef ACS_CXX_HANDLERS_H
#define ACS_CXX_HANDLERS_H

#include "header.h"

#ifdef __cplusplus
extern "C" {
#endif

extern ACS_EXPORT acs_handler_function *__cxa_terminate_handler __asm__(ACS_TERMINATE_HANDLER);
extern ACS_EXPORT acs_handler_function *__cxa_unexpected_handler __asm__(ACS_UNEXPECTED_HANDLER);

/* Aborts if the handler returns or throws. */
_Noreturn void acs_run_terminate(acs_handler_function *handler) __asm__(ACS_RUN_TERMINATE);

/* Aborts if the handler returns. */
_Noreturn void acs_run_unexpected(acs_handler_function *handler) __asm__(ACS_RUN_UNEXPECTED);

#ifdef __cplusplus
}
#endif

#endif
