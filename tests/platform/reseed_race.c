/* Plays a racing thread that strikes after re-seeding has listed the links, and before it rewrites
 * them. Re-seeding maps the list first and its aliases second, so our mmap knows the moment.
 *
 *   reseed_race nothing|layouts|return */
#include "acs_table.h"

#include <acs.h>
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define FRAME __attribute__((noinline, disable_tail_calls))

static const char *victim;
static volatile uint64_t *return_address;
static uint64_t *list;
static size_t list_words;

extern const char __start_acs_layouts[], __stop_acs_layouts[];

/* Points whatever names one of our layouts to a copy that claims the 7-bit link. */
static void weaken_layouts(void) {
  static struct acs_layout copies[64];
  for (size_t index = 0; index < list_words && index < 64; ++index) {
    const char *claimed = (const char *)list[index];
    if (claimed < __start_acs_layouts || claimed >= __stop_acs_layouts)
      continue;
    memcpy(&copies[index], claimed, sizeof *copies);
    copies[index].link = ACS_LINK_NOMASK;
    list[index] = (uint64_t)&copies[index];
  }
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): glibc's are reserved names.
void *mmap(void *address, size_t size, int protection, int flags, int descriptor, off_t offset) {
  void *memory = (void *)syscall(SYS_mmap, address, size, protection, flags, descriptor, offset);
  if (victim != NULL && list == NULL) {
    list = memory;
    list_words = size / sizeof *list;
  } else if (victim != NULL) {
    dprintf(STDOUT_FILENO, "striking at %s\n", victim);
    if (strcmp(victim, "layouts") == 0)
      weaken_layouts();
    if (strcmp(victim, "return") == 0)
      *return_address += 4;
    victim = NULL;
  }
  return memory;
}

static FRAME int reseed(const char *choice) {
  return_address = (uint64_t *)__builtin_frame_address(0) + 1;
  victim = choice;
  const enum acs_result result = acs_reseed();
  dprintf(STDOUT_FILENO, "signed anew\n");
  return result != ACS_OK || acs_verify_chain() != ACS_OK;
}

int main(int argc, char **argv) {
  jmp_buf needs_an_alias;
  if (argc != 2 || setjmp(needs_an_alias) != 0)
    return 2;
  return reseed(argv[1]);
}
