// A destructor rewrites one word of the header of the exception in flight.
//
//   header WORD zero|function|earlier inner|catching caught|rethrown|dependent|terminate
//
// WORD counts back from the header's end, from 0. It gets zero, the address of diverted(), or its
// value in an earlier exception of another type. The destructor belongs to an inner frame or to
// the catching one.
#include "adversary.h"

#include <exception>

/// The Itanium ABI's __cxa_eh_globals begins with this.
struct CaughtExceptions {
  uint64_t *header;
};
extern "C" CaughtExceptions *__cxa_get_globals();

namespace {
#ifdef __GLIBCXX__
constexpr unsigned WORDS = 14;
#else
constexpr unsigned WORDS = 16;
#endif

enum Value { ZERO, FUNCTION, EARLIER };
enum Moment { INNER, CATCHING };
enum Journey { CAUGHT, RETHROWN, DEPENDENT, TERMINATE };
unsigned long word;
Value value;
Moment moment;
Journey journey;

uint64_t *header_end;
uint64_t earlier;
bool rehearsing = true;

template <int KIND> struct Error {
  Error() { header_end = reinterpret_cast<uint64_t *>(this); }
  Error(const Error &) = default;
  ~Error() {
    if (KIND == 0)
      decoy_point();
  }
  int kind = KIND;
};
using Decoy = Error<0>;
using Real = Error<1>;

template <Moment MOMENT> struct Corrupts {
  OWN_FRAME ~Corrupts() {
    if (moment != MOMENT)
      return;
    volatile uint64_t &place = header_end[-1 - static_cast<long>(word)];
    if (rehearsing) {
      earlier = place;
      return;
    }
    corrupted = true;
    place = value == ZERO ? 0 : value == FUNCTION ? address_of(diverted) : earlier;
  }
};

template <class Type> OWN_FRAME void raise() {
  if (journey == CAUGHT || journey == TERMINATE)
    throw Type();
  try {
    if (journey == DEPENDENT)
      std::rethrow_exception(std::make_exception_ptr(Type()));
    throw Type();
  } catch (const Type &) {
    header_end = __cxa_get_globals()->header + WORDS;
    throw;
  }
}

template <class Type> OWN_FRAME void inner() {
  const Corrupts<INNER> cleanup;
  raise<Type>();
}

OWN_FRAME void rehearse() {
  try {
    const Corrupts<CATCHING> cleanup;
    inner<Decoy>();
  } catch (const Decoy &) {
    decoy_point();
    // Keeps it alive, so that the next exception lies elsewhere.
    static const auto *kept = new std::exception_ptr(std::current_exception());
    static_cast<void>(kept);
  }
}

/// Holds a handler that only a change of the exception's type can select.
OWN_FRAME void bystander() {
  try {
    inner<Real>();
  } catch (const Decoy &) {
    diverted();
  }
}

OWN_FRAME void catcher() {
  try {
    const Corrupts<CATCHING> cleanup;
    bystander();
  } catch (const Decoy &) {
    diverted();
  } catch (const Real &error) {
    if (error.kind != 1)
      diverted();
    if (journey == TERMINATE)
      std::terminate();
    return;
  }
  diverted();
}
} // namespace

int main(int argc, char **argv) {
  word = number(argc, argv, 1, WORDS);
  value = static_cast<Value>(choose(argc, argv, 2, "zero", "function", "earlier"));
  moment = static_cast<Moment>(choose(argc, argv, 3, "inner", "catching"));
  journey =
      static_cast<Journey>(choose(argc, argv, 4, "caught", "rethrown", "dependent", "terminate"));
  std::set_terminate(diverted);
  rehearse();
  rehearsing = false;
  std::set_terminate([] { journey == TERMINATE ? intact() : abort(); });
  try {
    catcher();
  } catch (...) {
    diverted();
  }
  corrupted ? intact() : finish("nothing was corrupted\n");
}
