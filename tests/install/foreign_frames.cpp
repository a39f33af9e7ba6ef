// usage: foreign_frames LIBRARY...
// Unwinds frames of the C library, and of each library's `pass`, and says what got through.
#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>
#include <pthread.h>

namespace {
struct Says {
  const char *word;
  ~Says() {
    std::puts(word);
    std::fflush(stdout);
  }
};

void throw_through_qsort() {
  int numbers[] = {2, 1};
  try {
    std::qsort(numbers, 2, sizeof *numbers, [](const void *, const void *) -> int { throw 1; });
  } catch (int) {
    const Says says{"sorted"};
  }
}

// Each library is unloaded, so that the next may take its address.
void throw_through(const char *path) {
  void *library = dlopen(path, RTLD_NOW);
  try {
    reinterpret_cast<int (*)(int (*)())>(dlsym(library, "pass"))([]() -> int { throw 1; });
  } catch (int) {
    const Says says{"loaded"};
  }
  dlclose(library);
}

void *exit_thread(void * /*unused*/) {
  const Says says{"exited"};
  pthread_exit(nullptr);
}
} // namespace

extern "C" void throw_through_all(int count, char **paths) {
  throw_through_qsort();
  for (int i = 0; i < count; i++)
    throw_through(paths[i]);
}

int main(int argc, char **argv) {
  throw_through_all(argc - 1, argv + 1);
  pthread_t thread;
  return pthread_create(&thread, nullptr, exit_thread, nullptr) || pthread_join(thread, nullptr);
}
