// An exception must take the MTE tags off the frames that it leaves, and off no other.
#include "scenario.h"

#include <asm/hwcap.h>
#include <cstddef>
#include <initializer_list>
#include <pthread.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unwind.h>

using Action = void(char *local);
using Tagged = void(Action *);
extern "C" Tagged protected_tagged_frame, plain_tagged_frame;

namespace {
constexpr size_t STACK_SIZE = 1 << 18;
char *stack;
Tagged *tagged;

uint64_t tag_at(const char *place) {
  __asm__ volatile(".arch_extension memtag\n ldg %0, [%0]" : "+r"(place));
  return reinterpret_cast<uint64_t>(place) >> 56;
}

size_t tagged_granules() {
  size_t count = 0;
  for (size_t at = 0; at < STACK_SIZE; at += 16)
    count += tag_at(stack + at) != 0;
  return count;
}

void on_tagged_stack(void *(*body)(void *)) {
  constexpr unsigned long ALL_BUT_0 = 0xfffeUL << PR_MTE_TAG_SHIFT;
  if ((getauxval(AT_HWCAP2) & HWCAP2_MTE) == 0)
    return;
  CHECK(prctl(PR_SET_TAGGED_ADDR_CTRL, PR_TAGGED_ADDR_ENABLE | PR_MTE_TCF_SYNC | ALL_BUT_0, 0, 0,
              0) == 0);
  stack = static_cast<char *>(mmap(nullptr, STACK_SIZE, PROT_READ | PROT_WRITE | PROT_MTE,
                                   MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  pthread_attr_t attributes;
  CHECK(pthread_attr_init(&attributes) == 0 &&
        pthread_attr_setstack(&attributes, stack, STACK_SIZE) == 0);
  for (Tagged *each : {protected_tagged_frame, plain_tagged_frame}) {
    pthread_t thread;
    tagged = each;
    CHECK(pthread_create(&thread, &attributes, body, nullptr) == 0 &&
          pthread_join(thread, nullptr) == 0);
    CHECK(tagged_granules() == 0);
  }
}

void fail(char *local) {
  CHECK(tag_at(local) != 0);
  throw 1;
}

FRAME void catch_below_tagged_frame(char *) {
  const size_t before = tagged_granules();
  try {
    tagged(fail);
    CHECK(false);
  } catch (int) {
    CHECK(before != 0 && tagged_granules() == before);
  }
}

SCENARIO(throw_clears_the_frames_that_it_leaves) {
  on_tagged_stack([](void *) -> void * {
    tagged(catch_below_tagged_frame);
    return nullptr;
  });
}

SCENARIO(thread_exit_clears_its_frames) {
  on_tagged_stack([](void *) -> void * {
    tagged([](char *) { pthread_exit(nullptr); });
    return nullptr;
  });
}

void raise_in_vain(char *local) {
  _Unwind_Exception exception = {};
  const size_t before = tagged_granules();
  CHECK(_Unwind_RaiseException(&exception) == _URC_END_OF_STACK);
  CHECK(tag_at(local) != 0 && tagged_granules() == before);
}

SCENARIO(search_clears_nothing) {
  on_tagged_stack([](void *) -> void * {
    tagged(raise_in_vain);
    return nullptr;
  });
}
} // namespace
