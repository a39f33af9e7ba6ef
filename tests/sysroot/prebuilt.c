// Uses one of Debian's libraries, and two parts of glibc that it loads itself. With an argument, it
// exits its thread from a callback of that library.
#include "exceptions/require.h"

#include <dlfcn.h>
#include <iconv.h>
#include <pthread.h>
#include <zlib.h>

static void *exit_thread(void *unused, unsigned count, unsigned size) {
  REQUIRE(count * size != 0);
  pthread_exit(unused);
}

int main(int argc, char **argv) {
  (void)argv;
  z_stream stream = {.zalloc = argc > 1 ? exit_thread : NULL};
  REQUIRE(deflateInit(&stream, 1) == Z_OK && deflateEnd(&stream) == Z_OK);

  for (int round = 0; round < 2; ++round) {
    void *library = dlopen("libm.so.6", RTLD_NOW);
    REQUIRE(library != NULL && ((double (*)(double))dlsym(library, "cbrt"))(8) == 2);
    REQUIRE(dlclose(library) == 0);
  }

  char text[] = "\xa4";
  char converted[8] = "";
  char *from = text;
  char *to = converted;
  size_t left = 1;
  size_t room = sizeof converted;
  REQUIRE(iconv(iconv_open("UTF-8", "ISO-8859-15"), &from, &left, &to, &room) == 0);
  puts(converted);
  return 0;
}
