/* What the process holds, to tell a leak by. */
#ifndef SOAK_USAGE_H
#define SOAK_USAGE_H

#ifdef __cplusplus
extern "C" {
#endif

struct usage {
  long heap_bytes;
  long mapped_bytes;
  long descriptors;
};

struct usage measure_usage(void);

#ifdef __cplusplus
}
#endif

#endif
