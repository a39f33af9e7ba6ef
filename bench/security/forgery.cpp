// The experiment of the PACStack paper's security evaluation. a() calls c(), which calls loader().
// The adversary rewrites the frames of loader() and c(), so that leaving them leads into b().
//
//   forgery FORGERY return|throw|longjmp TRIALS   prints successes, trials and tokens read
//   forgery width                                 prints the bits in a pacia tag
//
// Built without RETRY it makes one trial, and dies of a refusal as any program would.
#include "adversary.h"
#include "retry.h"

#include <setjmp.h>
#include <stdio.h>
#include <sys/random.h>

namespace {
enum Forgery { NOTHING, EQUAL_TOKENS, BLIND_PAIR, CALL_SITE, ANY_ADDRESS };
enum Exit { RETURN, THROW, LONGJMP };
Forgery forgery;
Exit way_out;

uint64_t tag_bits() {
  uint64_t bits = 0;
  for (uint64_t modifier = 0; modifier < 256; ++modifier) {
    uint64_t pointer = 0;
    __asm__(".arch_extension pauth\n\tpacia %0, %1" : "+r"(pointer) : "r"(modifier));
    bits |= pointer;
  }
  return bits;
}

uint64_t guess() {
  uint64_t value = 0;
  if (getrandom(&value, sizeof value, 0) != sizeof value)
    _exit(EXIT_FAILURE);
  return value;
}

/// What the stack shows during one call from b().
struct Sighting {
  uint64_t loader_token;
  uint64_t callee_token; // of c(), or of its twin
  Saved callee;
  jmp_buf buffer;
};

// Enough for 7-bit tokens to be all but certain to repeat.
constexpr unsigned MOST_SIGHTINGS = 96;
Sighting sightings[MOST_SIGHTINGS];
unsigned sighted;
unsigned long tokens_read;
bool in_b;
jmp_buf target, elsewhere_in_a;

const Sighting *pick(uint64_t loader_token) {
  if (forgery != EQUAL_TOKENS)
    return &sightings[0];
  for (unsigned index = 0; index < sighted; ++index)
    if (sightings[index].loader_token == loader_token)
      return &sightings[index];
  return sighted == MOST_SIGHTINGS ? &sightings[0] : nullptr;
}

/// For an address that the program has never signed, so only the address itself is used.
void guess_tokens(volatile Frame *loader, uint64_t address) {
  if (way_out == LONGJMP) {
    // The cheapest goal is in the live function, where nothing but the seal has to be guessed.
    constexpr int PC = 11;
    constexpr int SEAL = 22;
    auto *words = reinterpret_cast<uint64_t *>(target);
    words[PC] = elsewhere_in_a->__jmpbuf[PC];
    words[SEAL] = guess() << 32;
    return;
  }
  static const uint64_t tag = tag_bits();
  write_link(loader, address | (guess() & tag));
  write_frame(loader->caller, {address, guess()});
}

OWN_FRAME void adversary() {
  const uint64_t loader_token = THIS_FRAME->link;
  volatile Frame *loader = THIS_FRAME->caller;
  ++tokens_read;
  if (in_b) {
    Sighting &seen = sightings[sighted++];
    seen = {loader_token, loader->link, read_frame(loader->caller), {}};
    memcpy(seen.buffer, target, sizeof target);
    return;
  }
  const Sighting *seen = pick(loader_token);
  if (seen == nullptr)
    return;
  corrupted = true;
  if (forgery == ANY_ADDRESS) {
    guess_tokens(loader, seen->callee.ret);
  } else if (forgery != NOTHING) {
    write_link(loader, seen->callee_token);
    write_frame(loader->caller, seen->callee);
    memcpy(target, seen->buffer, sizeof target);
  }
}

OWN_FRAME void loader() {
  adversary();
  if (corrupted && way_out == THROW)
    throw_reusable();
  if (corrupted && way_out == LONGJMP)
    longjmp(target, 1);
}

OWN_FRAME void c() { loader(); }

/// Off the graph, b() calls this instead of c().
OWN_FRAME void twin_of_c() { loader(); }

/// a() and b(). The nonce of each call gives c() another token, as another path to it would.
template <Ending ENDING> OWN_FRAME void a_or_b(void (*callee)()) {
  in_b = ENDING == DIVERTED;
  if (setjmp(elsewhere_in_a) != 0)
    end_attempt(DIVERTED);
  if (setjmp(target) == 0) {
    try {
      callee();
    } catch (int) {
      end_attempt(ENDING);
    }
  }
  if (corrupted)
    end_attempt(ENDING);
}

OWN_FRAME void trial() {
  corrupted = false;
  sighted = 0;
  for (;;) {
    a_or_b<DIVERTED>(forgery >= CALL_SITE ? twin_of_c : c);
    a_or_b<INTACT>(c);
  }
}
} // namespace

#ifndef RETRY
void end_attempt(Ending ending) { ending == DIVERTED ? diverted() : intact(); }
void throw_reusable() { throw 0; }

Ending attempt(void (*body)()) {
  body();
  return INTACT;
}
#endif

int main(int argc, char **argv) {
  if (argc == 2 && strcmp(argv[1], "width") == 0)
    return printf("%d\n", __builtin_popcountll(tag_bits())) < 0;
  forgery = static_cast<Forgery>(
      choose(argc, argv, 1, "nothing", "equal-tokens", "blind-pair", "call-site", "any-address"));
  way_out = static_cast<Exit>(choose(argc, argv, 2, "return", "throw", "longjmp"));
  const unsigned long trials = number(argc, argv, 3, UINT32_MAX);
  unsigned long endings[ENDINGS] = {};
  for (unsigned long done = 0; done < trials; ++done)
    ++endings[attempt(trial)];
  // Failures mean something only if the same trial gets through when nothing is forged.
  if (forgery == NOTHING && endings[INTACT] != trials)
    return EXIT_FAILURE;
  return printf("%lu %lu %lu\n", endings[DIVERTED], trials, tokens_read) < 0;
}
