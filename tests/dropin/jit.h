/* Machine code made at run time, which lies in no module. */
#ifndef ACS_TESTS_JIT_H
#define ACS_TESTS_JIT_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct jit {
  /* Changes x19 and d8, and calls function(argument). */
  void (*call)(const void *argument, void (*function)(const void *));
  void *section; /* an .eh_frame with one CIE and one FDE */
  void *fde;
};

/* A new copy each time, not yet registered. */
struct jit make_jit(void);

#ifdef __cplusplus
}
#endif

#endif
