// Corrupts one frame of ten, and then leaves them all.
//
//   depth address|link return|throw|destructor DEPTH
//
// A link alone leads nowhere, so "link" also makes the next frame agree with it. "destructor"
// corrupts while the exception is already in flight.
#include "adversary.h"
#include "wrong_link.h"

namespace {
enum Corruption { ADDRESS, LINK };
enum Exit { RETURN, THROW, DESTRUCTOR };
constexpr unsigned LEVELS = 10;
// Two more, since a stock unwinder knows the catching frame by its SP alone.
constexpr unsigned OUTERMOST = LEVELS + 1;

Corruption corruption;
Exit way_out;
unsigned long depth;
volatile Frame *frames[OUTERMOST + 1];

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

OWN_FRAME void innermost() {
  const CorruptsInFlight cleanup;
  if (way_out != DESTRUCTOR)
    corrupt();
  if (way_out != RETURN)
    throw 0;
}

volatile unsigned cleanups;

struct Counted {
  ~Counted() { cleanups = cleanups + 1; }
};

/// The unwinder has a path for frames with a cleanup and one for frames without.
template <unsigned LEVEL> OWN_FRAME void level() {
  frames[LEVEL] = THIS_FRAME;
  if constexpr (LEVEL == 0) {
    innermost();
  } else if constexpr (LEVEL % 2 == 0) {
    level<LEVEL - 1>();
  } else {
    const Counted cleanup;
    level<LEVEL - 1>();
  }
}
} // namespace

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
