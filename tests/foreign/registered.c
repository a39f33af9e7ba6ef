/* The index of registered frames, and the expressions that a JIT may register. */
#include "scenario.h"

#include <acs.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <unwind.h>

void register_frame(const void *) __asm__("__register_frame");
void deregister_frame(const void *) __asm__("__deregister_frame");

enum { FUNCTIONS = 600, CODE_SIZE = 16, ROOM = 40 };

struct cie {
  uint32_t length, id;
  uint8_t content[8];
};

struct fde {
  uint32_t length, cie_distance;
  uint64_t start, size;
  uint8_t rules[8];
  uint8_t more_rules[ROOM];
};

struct section {
  struct cie cie;
  struct fde fdes[FUNCTIONS + 1];
};

typedef void jit_function(void (*callee)(void));

static jit_function *function_at(size_t index) {
  /* stp x29, x30, [sp, #-16]!; blr x0; ldp x29, x30, [sp], #16; ret */
  static const uint32_t model[] = {0xa9bf7bfd, 0xd63f0000, 0xa8c17bfd, 0xd65f03c0};
  static char *code;
  if (code == NULL) {
    const size_t size = (size_t)FUNCTIONS * CODE_SIZE;
    code = mmap(NULL, size, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(code != MAP_FAILED);
    for (size_t at = 0; at < size; at += CODE_SIZE)
      memcpy(code + at, model, CODE_SIZE);
    __builtin___clear_cache(code, code + size);
  }
  return (jit_function *)(code + index * CODE_SIZE);
}

/* Describes every `stride`th function from `first`, the last of them first. */
static struct section *new_section(size_t first, size_t stride) {
  const size_t count = (FUNCTIONS - first + stride - 1) / stride;
  struct section *section = calloc(1, sizeof(struct cie) + (count + 1) * sizeof(struct fde));
  CHECK(section != NULL);
  section->cie = (struct cie){sizeof(struct cie) - 4, 0, {1, 0, 4, 0x78, 30, 0x0c, 31, 0}};
  for (size_t index = 0; index < count; ++index) {
    struct fde *fde = &section->fdes[count - 1 - index];
    *fde = (struct fde){.length = sizeof *fde - 4,
                        .cie_distance = (uint32_t)((char *)&fde->cie_distance - (char *)section),
                        .start = (uint64_t)function_at(first + index * stride),
                        .size = CODE_SIZE,
                        .rules = {0x41, 0x0e, 16, 0x9d, 2, 0x9e, 1}};
  }
  return section;
}

static bool is_known(size_t index) {
  void *start = _Unwind_FindEnclosingFunction((char *)function_at(index) + 8);
  CHECK(start == NULL || start == (void *)function_at(index));
  return start != NULL;
}

SCENARIO(sections_that_interleave_come_and_go_in_any_order) {
  enum { SECTIONS = 150 };
  struct section *sections[SECTIONS];
  bool registered[SECTIONS] = {false};
  unsigned seed = 1;
  for (size_t index = 0; index < SECTIONS; ++index)
    sections[index] = new_section(index, SECTIONS);
  for (int change = 0; change < 1000; ++change) {
    const size_t chosen = (size_t)rand_r(&seed) % SECTIONS;
    (registered[chosen] ? deregister_frame : register_frame)(sections[chosen]);
    registered[chosen] = !registered[chosen];
    for (size_t index = (size_t)change % 37; index < FUNCTIONS; index += 37)
      CHECK(is_known(index) == registered[index % SECTIONS]);
  }
}

SCENARIO(section_removes_fdes_that_were_registered_singly) {
  struct section *section = new_section(0, FUNCTIONS / 2);
  register_frame(&section->fdes[0]);
  CHECK(is_known(FUNCTIONS / 2) && !is_known(0));
  register_frame(&section->fdes[1]);
  deregister_frame(section);
  CHECK(!is_known(FUNCTIONS / 2) && !is_known(0));
}

static enum acs_result result;
static void verify(void) { result = acs_verify_chain(); }

SCENARIO(layout_does_not_outlive_its_registration) {
  struct section *section = new_section(0, FUNCTIONS);
  register_frame(section);
  function_at(0)(verify);
  CHECK(result == ACS_OK);
  deregister_frame(section);
  function_at(0)(verify);
  CHECK(result == ACS_NO_UNWIND_INFO);
  section->fdes[0].rules[2] = 0; /* a wrong size */
  register_frame(section);
  function_at(0)(verify);
  CHECK(result != ACS_OK);
}

static atomic_bool is_over;

static void *keep_registering(void *unused) {
  while (!is_over)
    for (size_t index = 1; index < 8; ++index) {
      struct section *section = new_section(index, 8 * index);
      register_frame(section);
      deregister_frame(section);
      free(section);
    }
  return unused;
}

SCENARIO(search_and_fork_while_another_thread_registers) {
  pthread_t thread;
  struct section *own = new_section(2, FUNCTIONS);
  register_frame(new_section(0, 8));
  CHECK(pthread_create(&thread, NULL, keep_registering, NULL) == 0);
  for (int round = 0; round < 20; ++round) {
    for (size_t index = 0; index < 2000; ++index)
      CHECK(is_known(index * 8 % FUNCTIONS));
    const pid_t child = fork();
    if (child == 0) {
      register_frame(own);
      _exit(!is_known(2) || !is_known(8));
    }
    int status = 1;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
  }
  is_over = true;
  CHECK(pthread_join(thread, NULL) == 0);
}

/* A heap profiler's. */
void *__libc_malloc(size_t size);
static bool is_profiling;
static unsigned samples;

void *malloc(size_t size) {
  if (is_profiling) {
    CHECK(acs_verify_chain() == ACS_OK);
    ++samples;
  }
  return __libc_malloc(size);
}

static void register_many(void) {
  struct section *section = new_section(1, 1);
  is_profiling = true;
  register_frame(section);
  void *volatile block = malloc(1);
  free(block);
  is_profiling = false;
}

SCENARIO(malloc_takes_backtraces_during_registration) {
  register_frame(new_section(0, FUNCTIONS));
  function_at(0)(register_many);
  CHECK(samples != 0 && is_known(FUNCTIONS - 1));
}

/* Whatever the expression, the result is an answer or an error: LLVM's engine never aborts. */
SCENARIO(random_expressions_never_crash) {
  struct section *section = new_section(0, FUNCTIONS);
  unsigned seed = 1;
  unsigned counts[3] = {0};
  register_frame(section);
  for (int round = 0; round < 20000; ++round) {
    uint8_t *at = section->fdes[0].more_rules;
    const uint8_t size = (uint8_t)(1 + rand_r(&seed) % 6);
    memset(at, 0, ROOM);
    *at++ = round % 2 == 0 ? 0x10 : 0x16;
    *at++ = 19;
    *at++ = size;
    for (uint8_t left = size; left != 0; --left)
      *at++ = (uint8_t)(rand_r(&seed) % (rand_r(&seed) % 2 == 0 ? 0x34 : 0xa0));
    function_at(0)(verify);
    ++counts[-result];
  }
  CHECK(counts[0] > 100 && counts[1] > 100 && counts[2] > 100);
}
