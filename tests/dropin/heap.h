/* Watches and starves the allocator, for the whole process. */
#ifndef ACS_TESTS_HEAP_H
#define ACS_TESTS_HEAP_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

extern volatile unsigned long heap_requests;
extern volatile bool heap_is_exhausted;

#ifdef __cplusplus
}
#endif

#endif
