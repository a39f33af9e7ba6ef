#include "special_frames.h"

void faults(const Step *step) {
  const Local local{step};
  const int *volatile nowhere = nullptr;
  note(step, "read", *nowhere);
}
