/* The C++ ABI's entry points as C sees them. C++ files have <cxxabi.h> instead. */
#ifndef ACS_CXA_H
#define ACS_CXA_H

#include "globals.h"

_Static_assert(sizeof(struct acs_header) == ACS_HEADER_SIZE, "the library's layout");

/* A program may define the function in our place, in a static link too. */
#define ACS_REPLACEABLE __attribute__((weak))

#pragma GCC visibility push(default)
void *__cxa_allocate_exception(size_t size);
void __cxa_free_exception(void *object);
void *__cxa_allocate_dependent_exception(void);
void __cxa_free_dependent_exception(void *header);
void *__cxa_init_primary_exception(void *object, const struct acs_type *type,
                                   acs_destructor *destructor);
void __cxa_increment_exception_refcount(void *object);
void __cxa_decrement_exception_refcount(void *object);

_Noreturn void __cxa_throw(void *object, const struct acs_type *type, acs_destructor *destructor);
_Noreturn void __cxa_rethrow(void);
void __cxa_rethrow_primary_exception(void *object);
_Noreturn void __cxa_call_terminate(void *exception);

void *__cxa_get_exception_ptr(void *exception);
void *__cxa_begin_catch(void *exception);
void __cxa_end_catch(void);
const struct acs_type *__cxa_current_exception_type(void);
void *__cxa_current_primary_exception(void);
unsigned __cxa_uncaught_exceptions(void);
bool __cxa_uncaught_exception(void);
struct acs_globals *__cxa_get_globals_fast(void);

_Noreturn void acs_std_terminate(void) __asm__("_ZSt9terminatev");
#pragma GCC visibility pop

#endif
