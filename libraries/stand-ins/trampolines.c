// GCC 14's -ftrampoline-impl=heap: code that calls a nested function with its enclosing frame.
// Each thread has a stack of them, in chunks that are both writable and executable.
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>

struct trampoline {
  uint32_t code[4];
  void *function;
  void *frame;
};

struct chunk {
  struct chunk *older;
  size_t used;
  struct trampoline trampolines[127];
};

static _Thread_local struct chunk *newest;

static void add_chunk(void) {
  // NOLINTNEXTLINE(clang-analyzer-security.MmapWriteExec): the program has asked for such code.
  struct chunk *chunk = mmap(NULL, sizeof *chunk, PROT_READ | PROT_WRITE | PROT_EXEC,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (chunk == MAP_FAILED)
    __builtin_trap();
  chunk->older = newest;
  newest = chunk;
}

void __gcc_nested_func_ptr_created(void *frame, void *function, void **pointer) {
  if (!newest || newest->used == sizeof newest->trampolines / sizeof *newest->trampolines)
    add_chunk();
  struct trampoline *trampoline = &newest->trampolines[newest->used++];
  *trampoline = (struct trampoline){{
                                        0xd503245f, // bti c
                                        0x58000071, // ldr x17, function
                                        0x58000092, // ldr x18, frame
                                        0xd61f0220, // br x17
                                    },
                                    function,
                                    frame};
  __builtin___clear_cache((char *)trampoline, (char *)&trampoline->function);
  *pointer = trampoline;
}

// The thread's first chunk stays, so that a loop does not map it again and again.
void __gcc_nested_func_ptr_deleted(void) {
  struct chunk *chunk = newest;
  if (--chunk->used == 0 && chunk->older) {
    newest = chunk->older;
    munmap(chunk, sizeof *chunk);
  }
}
