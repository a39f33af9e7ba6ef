// Does everything that needs a link or a seal, and prints whether those were authenticated.
#include "exceptions/require.h"

#include <acs.h>
#include <csetjmp>
#include <csignal>
#include <cstring>
#include <link.h>
#include <pthread.h>
#include <stdexcept>
#include <string>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

extern "C" int resolved(), data_is_intact();

namespace {
#define FRAME __attribute__((noinline))

struct Counted {
  int &count;
  ~Counted() { ++count; }
};

FRAME void throw_from(int depth, int &destroyed) {
  const Counted counted{destroyed};
  depth == 0 ? throw std::runtime_error("deep") : throw_from(depth - 1, destroyed);
}

void throws() {
  int destroyed = 0;
  std::exception_ptr kept;
  try {
    throw_from(5, destroyed);
  } catch (const std::exception &) {
    kept = std::current_exception();
  }
  try {
    std::rethrow_exception(kept);
  } catch (const std::runtime_error &) {
    ++destroyed;
  }
  try {
    destroyed = std::stoi("many");
  } catch (const std::invalid_argument &) {
    ++destroyed;
  }
  REQUIRE(destroyed == 8 && acs_verify_chain() == ACS_OK);
}

sigjmp_buf buffer;
FRAME void jump(int value) { siglongjmp(buffer, value); }

void jumps() {
  for (const int saves_mask : {0, 1})
    if (sigsetjmp(buffer, saves_mask) == 0)
      jump(1);
  REQUIRE(signal(SIGUSR1, jump) != SIG_ERR);
  for (static int round = 0; round < 2; ++round)
    if (sigsetjmp(buffer, 1) == 0)
      _exit(raise(SIGUSR1) + 2); // the handler does not return
}

void *wait_forever(void *destroyed) {
  const Counted counted{*static_cast<int *>(destroyed)};
  for (;;)
    pause();
}

void cancels() {
  int destroyed = 0;
  pthread_t thread;
  REQUIRE(pthread_create(&thread, nullptr, wait_forever, &destroyed) == 0);
  REQUIRE(pthread_cancel(thread) == 0 && pthread_join(thread, nullptr) == 0 && destroyed == 1);
}

void forks() {
  int status = 1;
  if (sigsetjmp(buffer, 0) != 0) {
    throws();
    _exit(acs_reseed_result());
  }
  if (fork() == 0)
    jump(1);
  REQUIRE(wait(&status) > 0 && status == 0);
}

// Counts pacga, xpaci, pacia and pacib in the libraries that we ship, on paths that run or not.
int count_keyed(dl_phdr_info *object, size_t /*size*/, void *total) {
  for (unsigned index = 0; index < object->dlpi_phnum; ++index) {
    const ElfW(Phdr) &segment = object->dlpi_phdr[index];
    const auto *words = reinterpret_cast<const uint32_t *>(object->dlpi_addr + segment.p_vaddr);
    const bool is_ours = strstr(object->dlpi_name, "/lib/acs/") != nullptr;
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0 || !is_ours)
      continue;
    for (size_t at = 0; at < segment.p_memsz / sizeof *words; ++at)
      *static_cast<int *>(total) += (words[at] & 0xffe0fc00) == 0x9ac03000 ||
                                    words[at] >> 5 == 0xdac143e0 >> 5 ||
                                    words[at] >> 11 == 0xdac10000 >> 11;
  }
  return 0;
}

FRAME void set_and_return() { REQUIRE(sigsetjmp(buffer, 0) == 0); }

FRAME void damage_return() {
  auto *record = static_cast<volatile uintptr_t *>(__builtin_frame_address(0));
  record[1] = record[1] + 4;
  REQUIRE(getpid() > 0);
}
} // namespace

int main(int argc, char **argv) {
  if (argc > 1 && strcmp(argv[1], "expired") == 0) {
    set_and_return();
    jump(1);
  } else if (argc > 1) {
    damage_return();
  }
  REQUIRE(resolved() == 7 && data_is_intact());
  throws();
  jumps();
  std::thread(throws).join();
  cancels();
  forks();
  int keyed = 0;
  dl_iterate_phdr(count_keyed, &keyed);
  REQUIRE(getauxval(AT_BASE) == 0 || (keyed != 0) == (acs_is_authenticated() != 0));
  printf("authenticated %d\n", acs_is_authenticated());
}
