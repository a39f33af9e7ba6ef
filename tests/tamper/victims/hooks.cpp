// Sets every hook that could run as a process dies, prints its tokens, and then dies.
//
//   hooks return|throw|longjmp|header|terminate|exit handled|blocked|ignored
//
// The second argument is what becomes of SIGABRT. "terminate" and "exit" corrupt nothing.
#include "adversary.h"

#include <exception>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

namespace {
enum Death { RETURN, THROW, LONGJMP, HEADER, TERMINATE, EXIT };
enum Disposition { HANDLED, BLOCKED, IGNORED };
Death death;
jmp_buf buffer;

struct Announces {
  const char *text;
  ~Announces() { say(text); }
};
const Announces global = {"hook: static destructor\n"};

void set_hooks(Disposition disposition) {
  atexit([] { say("hook: atexit\n"); });
  std::set_terminate([] {
    say("hook: terminate\n");
    abort();
  });
  for (int number = 1; number <= SIGSYS; ++number)
    signal(number, [](int) { finish("hook: signal handler\n"); });
  sigset_t only_abort;
  sigemptyset(&only_abort);
  sigaddset(&only_abort, SIGABRT);
  if (disposition == BLOCKED)
    sigprocmask(SIG_BLOCK, &only_abort, nullptr);
  if (disposition == IGNORED)
    signal(SIGABRT, SIG_IGN);
}

OWN_FRAME void print_tokens() {
  volatile Frame *frame = THIS_FRAME;
  for (int level = 0; level < 4; ++level, frame = frame->caller)
    dprintf(STDOUT_FILENO, "token %016lx\n", frame->link);
  printf("hook: buffered output\n");
}

struct Error {
  Error() : header_end(reinterpret_cast<uint64_t *>(this)) {}
  uint64_t *header_end;
};

void forge_header() {
  try {
    throw Error();
  } catch (const Error &error) {
    constexpr int DESTRUCTOR = 13;
    error.header_end[-DESTRUCTOR] = address_of(diverted);
  }
}
} // namespace

extern "C" OWN_FRAME void smashed() {
  print_tokens();
  if (death == TERMINATE)
    std::terminate();
  if (death == EXIT)
    exit(EXIT_SUCCESS);
  if (death == HEADER)
    forge_header();
  // A token in place of the address, so that a report which quoted the frame would show one.
  THIS_FRAME->ret = THIS_FRAME->link;
  if (death == THROW)
    throw 0;
  if (death == LONGJMP)
    longjmp(buffer, 1);
}

static OWN_FRAME void with_destructor() {
  const Announces local = {"hook: local destructor\n"};
  smashed();
}

int main(int argc, char **argv) {
  death = static_cast<Death>(
      choose(argc, argv, 1, "return", "throw", "longjmp", "header", "terminate", "exit"));
  set_hooks(static_cast<Disposition>(choose(argc, argv, 2, "handled", "blocked", "ignored")));
  try {
    if (setjmp(buffer) == 0)
      with_destructor();
  } catch (...) {
    say("hook: catch\n");
  }
  intact();
}
