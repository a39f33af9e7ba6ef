// Corrupts one frame of ten, and then leaves them all.
//
//   depth address|link return|throw|destructor DEPTH
//
// A link alone leads nowhere, so "link" also makes the next frame agree with it. "destructor"
// corrupts while the exception is already in flight.
#include "levels.h"
#include "wrong_link.h"

namespace {
enum Corruption { ADDRESS, LINK };
enum Exit { RETURN, THROW, DESTRUCTOR };

Corruption corruption;
Exit way_out;
unsigned long depth;

uint64_t decoy_callee_token;
Saved decoy_callee;

OWN_FRAME void look() {
  decoy_callee_token = THIS_FRAME->link;
  decoy_callee = read_frame(THIS_FRAME->caller);
  if (corrupted)
    throw 0;
}

OWN_FRAME void call_look() { look(); }

OWN_FRAME void decoy() {
  try {
    call_look();
  } catch (int) {
    decoy_point();
  }
  decoy_point();
}

void corrupt() {
  corrupted = true;
  volatile Frame *frame = frames[depth];
  if (corruption == ADDRESS) {
    frame->ret = decoy_callee.ret;
    return;
  }
  write_link(frame, wrong_link(read_frame(frame), decoy_callee_token));
  write_frame(frames[depth + 1], decoy_callee);
}

struct CorruptsInFlight {
  OWN_FRAME ~CorruptsInFlight() {
    if (way_out == DESTRUCTOR)
      corrupt();
  }
};
} // namespace

OWN_FRAME void innermost() {
  const CorruptsInFlight cleanup;
  if (way_out != DESTRUCTOR)
    corrupt();
  if (way_out != RETURN)
    throw 0;
}

int main(int argc, char **argv) {
  corruption = static_cast<Corruption>(choose(argc, argv, 1, "address", "link"));
  way_out = static_cast<Exit>(choose(argc, argv, 2, "return", "throw", "destructor"));
  depth = number(argc, argv, 3, LEVELS);
  decoy();
  try {
    level<OUTERMOST>();
  } catch (int) {
  }
  cleanups == (OUTERMOST + 1) / 2 ? intact() : diverted();
}
