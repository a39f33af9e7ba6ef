// The stacks that the unwinders are measured on. A path is an array of functions, each of which
// calls the next, so that one set of functions serves for any depth and any order.
#ifndef ACS_FRAMES_H
#define ACS_FRAMES_H

#include <stddef.h>

struct acs_trip;
struct acs_step {
  void (*function)(const acs_step *next, acs_trip *trip);
};

struct acs_trip {
  unsigned destructors_run;
  void *jump_buffer;
};

enum acs_frame_set {
  ACS_ORDINARY,
  ACS_SAVING,  // saves ten more registers
  ACS_FOREIGN, // always compiled by stock clang
  ACS_LOADED,  // the same, in a library that dlopen loads
  ACS_FRAME_SETS
};

// Each copy of frames.cpp in the process calls this from a constructor.
void acs_add_frames(acs_frame_set set, bool with_destructor, const acs_step *steps, size_t count);

#endif
