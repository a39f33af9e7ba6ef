// usage: events EVENT [SYSTEM_CALL_NUMBER...]
// Calls getppid as a mark, then does what the event names. Given numbers, it first installs a
// seccomp filter that kills it for any other call.
#include "exceptions/require.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <map>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stddef.h>
#include <string>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>
#include <vector>

void add_frames(const void *section) __asm__("__register_frame");
void drop_frames(const void *section) __asm__("__deregister_frame");

namespace {
jmp_buf buffer;

void through_qsort(int (*compare)(const void *, const void *)) {
  int numbers[2] = {};
  qsort(numbers, 2, sizeof *numbers, compare);
}

void unwind() {
  try {
    through_qsort([](const void *, const void *) { return std::stoi("many"); });
  } catch (const std::exception &) {
    void *addresses[16];
    REQUIRE(backtrace(addresses, 16) > 0);
  }
  if (setjmp(buffer) == 0)
    through_qsort([](const void *, const void *) -> int { longjmp(buffer, 1); });
}

// On a stack that the runtime has not been told of.
void unwind_on_fiber() {
  static char stack[1 << 17];
  ucontext_t back, fiber;
  getcontext(&fiber);
  fiber.uc_stack = {stack, 0, sizeof stack};
  fiber.uc_link = &back;
  makecontext(&fiber, unwind, 0);
  swapcontext(&back, &fiber);
}

void run_thread() {
  pthread_t thread;
  REQUIRE(pthread_create(&thread, nullptr, [](void *none) { return none; }, nullptr) == 0);
  pthread_join(thread, nullptr);
}

void run_child() {
  if (fork() == 0)
    _exit(0);
  REQUIRE(wait(nullptr) > 0);
}

void load_library() {
  void *library = dlopen(getenv("LIBRARY"), RTLD_NOW);
  REQUIRE(library != nullptr && dlclose(library) == 0);
}

void register_frames() {
  // A CIE, and an FDE for 16 bytes at address 4096.
  static const uint32_t section[] = {12, 0, 0x78040001, 0x1f0c1e, 20, 20, 4096, 0, 16, 0, 0};
  add_frames(section);
  drop_frames(section);
}

void jump_to_nothing() {
#ifdef __ACS__
  longjmp(buffer, 1);
#endif
}

void allow_only(char **numbers) {
  std::vector<sock_filter> code = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
  for (; *numbers != nullptr; ++numbers) {
    code.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ, static_cast<unsigned>(std::stoul(*numbers)), 0, 1));
    code.push_back(BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW));
  }
  code.push_back(BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS));
  const sock_fprog filter = {static_cast<unsigned short>(code.size()), code.data()};
  REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
  REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) == 0);
}
} // namespace

int main(int argc, char **argv) {
  REQUIRE(argc > 1);
  const std::map<std::string, void (*)()> events = {
      {"nothing", [] {}},
      {"dlopen", load_library},
      {"exit", [] { exit(0); }},
      {"thread", run_thread},
      {"fork", run_child},
      {"throw", unwind},
      {"fiber", unwind_on_fiber},
      {"register", register_frames},
      {"sigaction", [] { signal(SIGUSR1, [](int) {}); }},
      {"violation", jump_to_nothing}};
  // glibc's backtrace loads a library when it is first used.
  void *address = nullptr;
  backtrace(&address, 1);
  if (argc > 2)
    allow_only(argv + 2);
  getppid();
  events.at(argv[1])();
  _exit(0);
}
