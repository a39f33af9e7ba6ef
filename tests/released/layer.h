// The frames that one build of layer.cpp and of the exception tests' frames.cpp provides.
#ifndef ACS_TESTS_LAYER_H
#define ACS_TESTS_LAYER_H

#include "exceptions/frames.h"

struct Layer {
  const Frames *frames;
  Frame sets;           // fills a buffer, and notes the value that a jump brings
  Frame sets_with_mask; // the same with sigsetjmp; also notes whether SIGUSR1 is blocked
  Frame jumps;          // with 7, to a copy of the latest buffer
  Frame signals;        // calls the next frame from a handler of SIGUSR1
  Frame forks;          // calls the next frame in a child, and notes its re-seeding
  Frame traces;         // notes how many of four kinds of backtrace list every frame of the stack
};

#ifdef BUILD
#define FRAMES_OF(build) frames_##build
extern "C" const Frames EXPAND(FRAMES_OF, BUILD);
#endif

// Each build calls this before main.
extern "C" void add_layer(const Layer *layer);

extern "C" void *latest_buffer;

#endif
