// Tries to turn -facs-strict off with one write, and then throws across an uninstrumented frame.
//
//   policy write|unprotect
//
// "unprotect" is the control: it first makes the page writable, which an adversary cannot.
#include "adversary.h"

#include <acs.h>
#include <sys/mman.h>

// The static link lets this reach the runtime's hidden symbol.
extern "C" volatile uint32_t acs_registry[];

namespace {
OWN_FRAME void fail() { throw 0; }
ACS_UNPROTECTED OWN_FRAME void uninstrumented() { fail(); }
} // namespace

int main(int argc, char **argv) {
  if (choose(argc, argv, 1, "write", "unprotect") == 1)
    mprotect(const_cast<uint32_t *>(acs_registry), 1, PROT_READ | PROT_WRITE);
  constexpr int POLICY = 4;
  acs_registry[POLICY] = 0;
  try {
    uninstrumented();
  } catch (int) {
    diverted();
  }
}
