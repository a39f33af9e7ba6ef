#ifndef TESTS_GDB_LAYERS_H
#define TESTS_GDB_LAYERS_H

#ifdef __cplusplus
extern "C" {
#endif

struct layer {
  int (*call)(const struct layer *rest);
};

/* Each calls the first of `rest`, and returns one more than it does. */
int in_wide(const struct layer *rest);
int in_masked(const struct layer *rest);
int in_nomask(const struct layer *rest);
int in_none(const struct layer *rest);

#ifdef __cplusplus
}
#endif

#endif
