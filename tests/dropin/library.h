/* A protected C++ library, as a program in any language sees it. */
#ifndef ACS_TESTS_LIBRARY_H
#define ACS_TESTS_LIBRARY_H

#ifdef __cplusplus
extern "C" {
#endif

struct library {
  /* The library throws and catches once when it is loaded and once when it is unloaded. */
  void (*count_catches_in)(int *count);
  /* Calls `function` under a destructor that prints "destroyed". */
  void (*guard)(void (*function)(void));
  /* Returns the int that `function` throws. */
  int (*catch_int)(void (*function)(void));
  void (*throw_int)(void);
  /* Calls `function` with its own saved return address changed to that of the next instruction. */
  void (*break_link)(void (*function)(void));
};

extern const struct library protected_library;

#ifdef __cplusplus
}
#endif

#endif
