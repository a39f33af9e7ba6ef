/* Plays a racing thread that strikes after re-seeding has listed the links, and before it rewrites
 * them. Re-seeding maps the list first and its aliases second, so our mmap knows the moment.
 *
 *   reseed_race nothing|kind|return|outside */
#include <acs.h>
#include <setjmp.h>
#include <stdint.h>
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

static uint64_t in_plain_frame;

static FRAME void note_caller(void) { in_plain_frame = (uint64_t)__builtin_return_address(0); }

static FRAME void with_plain_link(void) { note_caller(); }

/* The list points to each saved return address, and the kind of the caller's link follows from
 * that. This makes main's out to be one without a nonce. */
static void weaken_kind(void) {
  for (size_t index = 0; index < list_words; ++index)
    if (list[index] == (uint64_t)return_address) {
      list[index] = (uint64_t)&in_plain_frame;
      dprintf(STDOUT_FILENO, "changed the list\n");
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
    if (strcmp(victim, "kind") == 0)
      weaken_kind();
    if (strcmp(victim, "return") == 0)
      *return_address += 4;
    if (strcmp(victim, "outside") == 0)
      *return_address = (uint64_t)dprintf + 4;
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
  with_plain_link();
  return reseed(argv[1]);
}
