// Prints the names of the runtime's formulas that give the very tokens that compiled code made, on
// every one of many chains: first for a plain function, then for a caller of setjmp.
#include "adversary.h"
#include "base/chain.h"

#include <setjmp.h>

namespace {
const char *const names[] = {"", "nomask", "masked", "wide", "nonce"};
bool refuted[ACS_LINK_NONCE + 1];

bool explains(unsigned kind, const volatile Frame *frame, uint64_t token) {
  const uint64_t link = acs_link(kind, frame->ret, frame->link);
  if (kind != ACS_LINK_NONCE)
    return link == token;
  for (const volatile uint64_t *word = &frame->link; address_of(word) < address_of(frame->caller);
       ++word)
    if (acs_wide(*word, link) == token)
      return true;
  return false;
}

/// Its own link is its caller's token.
OWN_FRAME void compare() {
  for (unsigned kind = ACS_LINK_NOMASK; kind <= ACS_LINK_NONCE; ++kind)
    if (!explains(kind, THIS_FRAME->caller, THIS_FRAME->link))
      refuted[kind] = true;
}

OWN_FRAME void plain() { compare(); }

OWN_FRAME void with_nonce(void (*callee)()) {
  jmp_buf buffer;
  if (setjmp(buffer) == 0)
    callee();
}

void print_formulas(void (*callee)()) {
  memset(refuted, 0, sizeof refuted);
  // Each nonce starts another chain.
  for (int chain = 0; chain < 1000; ++chain)
    with_nonce(callee);
  for (unsigned kind = ACS_LINK_NOMASK; kind <= ACS_LINK_NONCE; ++kind)
    if (!refuted[kind])
      say(names[kind]);
  say("\n");
}
} // namespace

int main() {
  print_formulas(plain);
  print_formulas(compare);
}
