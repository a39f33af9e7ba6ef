// What the parts of the corpus offer each other.
#ifndef ACS_TESTS_CORPUS_H
#define ACS_TESTS_CORPUS_H

#include <setjmp.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

// archive.c
long archive_count_on_threads(int threads);
int backtrace(int row, int column); // C leaves this name to programs.

// library.c
int library_call(int (*function)(int), int argument);
void library_jump(jmp_buf buffer, int value);
int library_bump_thread_local(void);
unsigned library_divide(unsigned shift, unsigned divisor);

// plugin.cpp
long plugin_count_owners(void);
int plugin_throw(int value);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
