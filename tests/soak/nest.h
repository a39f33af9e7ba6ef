// The frames that the soak throws and jumps through, in the program and in its modules.
#ifndef SOAK_NEST_H
#define SOAK_NEST_H

#include <setjmp.h>

struct Errand {
  long id;
  unsigned depth;
  sigjmp_buf *target; // null: throw
  unsigned destroyed;
};

struct Failure {
  long id;
};

using Nest = void (*)(Errand &errand, unsigned depth);

// Goes `depth` frames down, then throws a Failure or jumps. A throw runs `depth` / 2 destructors.
extern "C" void nest(Errand &errand, unsigned depth);

#endif
