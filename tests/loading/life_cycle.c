// Opens and closes the builds of plugin.c that registry_test.sh makes. Those named *_here.so all
// ask for the same address.
#include "plugin.h"

#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>

// A program may answer this from a stale list, so the runtime must not ask.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
int dl_iterate_phdr(int (*visit)(struct dl_phdr_info *, size_t, void *), void *argument) {
  (void)visit, (void)argument;
  return 0;
}

static bool is_protected(void *handle) { return plugin_of(handle)->is_protected(); }

// Returns where the plugin was.
static void *visit(const char *name, bool expected) {
  Dl_info place;
  void *handle = open_library(name, 0);
  REQUIRE(is_protected(handle) == expected);
  REQUIRE(dladdr(plugin_of(handle), &place) != 0 && dlclose(handle) == 0);
  return place.dli_fbase;
}

SCENARIO(take_turns) {
  void *place = visit("small_here.so", true);
  REQUIRE(visit("large_here.so", true) == place);
  REQUIRE(visit("plain_here.so", false) == place);
  REQUIRE(visit("small_here.so", true) == place);
  REQUIRE(visit("large_here.so", true) == place);
  REQUIRE(visit("large_here.so", true) == place);
  REQUIRE(visit("plain_here.so", false) == place);
}

static void call_at_end_of(void *handle, void (*function)(void)) {
  *(void (**)(void))dlsym(handle, "at_helpers_end") = function;
}

static void take_turns_and_leave(void) {
  take_turns();
  fputs("ok\n", stderr);
}

// The helper's destructor runs after the program's.
SCENARIO(take_turns_at_exit) {
  call_at_end_of(open_library("libhelper.so", 0), take_turns_and_leave);
}

static verdict *late_question;
static int late_answers;

static void ask_late(void) {
  REQUIRE(late_question());
  ++late_answers;
}

static void *open_with_late_question(void (*ask)(void)) {
  void *handle = open_library("needs_helper.so", 0);
  late_question = plugin_of(handle)->is_protected;
  call_at_end_of(handle, ask);
  return handle;
}

SCENARIO(called_by_dependency) {
  REQUIRE(dlclose(open_with_late_question(ask_late)) == 0 && late_answers == 1);
}

static void *echo(void *value) { return value; }

static void become_threaded(void) {
  pthread_t thread;
  REQUIRE(pthread_create(&thread, NULL, echo, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

SCENARIO(called_by_dependency_with_threads) {
  become_threaded();
  called_by_dependency();
}

static atomic_uint rounds;

static void *keep_asking(void *unused) {
  for ((void)unused;; ++rounds)
    REQUIRE(late_question());
}

static void wait_for_more_rounds(void) {
  for (const unsigned seen = rounds; rounds < seen + 2;)
    sched_yield();
  fputs("ok\n", stderr);
}

SCENARIO(in_use_at_exit) {
  pthread_t thread;
  open_with_late_question(wait_for_more_rounds);
  REQUIRE(pthread_create(&thread, NULL, keep_asking, NULL) == 0);
}

// Under QEMU's -R, or on a kernel. Returns one of the larger blocks.
enum { BLOCK = 8 << 20 };
static void *use_up_memory(void) {
  void *block = NULL;
  const struct rlimit limit = {1 << 29, RLIM_INFINITY};
  REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
  for (size_t size = BLOCK; size >= 4096; size /= 2)
    for (void *more;
         (more = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) != MAP_FAILED;)
      block = size == BLOCK ? more : block;
  return block;
}

SCENARIO(close_without_memory) {
  void *staying = open_library("copy1.so", 0);
  void *closing = open_with_late_question(ask_late);
  void *block = use_up_memory();
  REQUIRE(dlclose(closing) == 0 && late_answers == 1 && is_protected(staying));
  REQUIRE(munmap(block, BLOCK) == 0);
  visit("plain_here.so", false);
  visit("copy2.so", true);
  REQUIRE(is_protected(staying) && dlclose(staying) == 0);
}

SCENARIO(exit_without_memory) {
  open_library("copy1.so", 0);
  fputs("", stdout);
  use_up_memory();
}

// A limit that the process already exceeds refuses even a mapping that replaces another.
SCENARIO(close_beyond_the_limit) {
  void *closing = open_library("small_here.so", 0);
  struct rlimit limit = {4096, RLIM_INFINITY};
  REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0 && dlclose(closing) == 0);
  limit.rlim_cur = RLIM_INFINITY;
  REQUIRE(setrlimit(RLIMIT_AS, &limit) == 0);
  take_turns();
}

// The heap is writable, and so is left out.
static size_t read_only_bytes(void) {
  size_t total = 0;
  char line[1024];
  FILE *maps = fopen("/proc/self/maps", "r");
  while (fgets(line, sizeof line, maps) != NULL) {
    char *rest = NULL;
    const size_t begin = strtoul(line, &rest, 16);
    const size_t end = strtoul(rest + 1, &rest, 16);
    total += strncmp(rest, " r-", 3) == 0 ? end - begin : 0;
  }
  fclose(maps);
  return total;
}

static size_t left_by_many_plugins(void) {
  enum { COPIES = 20 };
  void *handles[COPIES];
  const size_t before = read_only_bytes();
  for (int index = 0; index < COPIES; ++index) {
    char name[32];
    snprintf(name, sizeof name, "copy%d.so", index + 1);
    handles[index] = open_library(name, 0);
  }
  REQUIRE(read_only_bytes() > before);
  for (int index = 0; index < COPIES; ++index)
    REQUIRE(is_protected(handles[index]) && dlclose(handles[index]) == 0);
  return read_only_bytes() - before;
}

SCENARIO(no_mapping_is_left) { REQUIRE(left_by_many_plugins() == 0); }

SCENARIO(one_index_is_left_with_threads) {
  become_threaded();
  REQUIRE(left_by_many_plugins() == (size_t)getpagesize());
  REQUIRE(left_by_many_plugins() == 0);
}

// These are what a module's constructor and destructor call. glibc's own dlopen does not survive a
// fork at every moment, so the race leaves it out.
__attribute__((weak)) void __acs_module_open(const void *inside);
__attribute__((weak)) void __acs_module_close(const void *inside);

static void *keep_changing(void *inside) {
  for (;; ++rounds) {
    __acs_module_close(inside);
    __acs_module_open(inside);
  }
}

SCENARIO(fork_at_any_moment) {
  pthread_t thread;
  void *changing = open_library("copy1.so", 0);
  REQUIRE(pthread_create(&thread, NULL, keep_changing, (void *)plugin_of(changing)->is_protected) ==
          0);
  for (int child = 0; child < 60; ++child) {
    for (const unsigned seen = rounds; rounds == seen;)
      sched_yield();
    if (fork() == 0) {
      alarm(60);
      void *first = open_library("copy2.so", 0);
      visit("copy3.so", true);
      _exit(is_protected(first) && is_protected(changing) ? 0 : 1);
    }
    int status = 0;
    REQUIRE(wait(&status) > 0 && status == 0);
  }
  puts("ok");
  fflush(stdout);
  _exit(0);
}

SCENARIO(open_named) { visit(getenv("PLUGIN"), true); }
