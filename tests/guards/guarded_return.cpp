// Gives an uninstrumented frame the return address of an earlier call, which had another handler,
// and throws across it. No link can tell: both calls are of one activation.
#include "misuse.h"

namespace {
uint64_t earlier_return;

volatile Record &callers_record(uint64_t pointer) { return *reinterpret_cast<Record *>(pointer); }

FRAME void note() { earlier_return = callers_record(OWN_RECORD.caller).ret; }

FRAME void forge_and_throw() {
  callers_record(OWN_RECORD.caller).ret = earlier_return;
  fail();
}
} // namespace

int main() {
  try {
    plain_frame(note);
  } catch (int) {
    return puts("diverted") < 0;
  }
  try {
    plain_frame(forge_and_throw);
  } catch (int) {
    return puts("intact") < 0;
  }
}
