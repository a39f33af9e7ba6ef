// acs-clang, acs-gcc and their C++ forms: the compiler with our plugin and our runtime.
#include "acs_config.h"
#include "command.h"
#include "fatal.h"
#include "process.h"
#include "request.h"
#include "response_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const bool is_gcc = ACS_DRIVER_COMPILER == ACS_COMPILER_GCC;

static void print_help(const char *compiler) {
  puts("usage: " ACS_DRIVER_NAME " [options] file...\n\n"
       "Compiles and links for AArch64 Linux with an authenticated call stack.\n");
  puts(is_gcc ? "  -facs=wide                 protect this translation unit (the default)"
              : "  -facs=wide|masked|nomask   chain mode of this translation unit (default: wide)");
  puts("  -fno-acs                   leave this translation unit unprotected\n"
       "  -facs-longjmp=fresh|bound  bound lets longjmp switch stacks (default: fresh)\n"
       "  -facs-strict               link: unwinding an uninstrumented frame is a violation\n"
       "  -facs-signals              link: authenticate signal frames\n"
       "  -facs-sysroot              use the protected glibc and libstdc++ (see scripts/sysroot)\n"
       "  -unwindlib=libunwind-acs   the default");
  if (!is_gcc)
    puts("  -stdlib=libc++|libstdc++   the C++ library (default: libc++)");
  printf("\nEvery other option is %s's: see '%s --help'.\n", is_gcc ? "GCC" : "clang", compiler);
}

// Expanded response files can exceed what exec takes. A file in memory needs no cleaning up.
__attribute__((noreturn)) static void
exec_with_response_file(const struct acs_string_list *command) {
  int descriptor = memfd_create("arguments", 0);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  for (size_t i = 1; file && i < command->count; i++) {
    if (command->items[i][0] == 0)
      acs_fatal("an empty argument cannot be passed on in a command line this long");
    acs_response_write(file, command->items[i]);
  }
  if (!file || fflush(file) != 0 || ferror(file))
    acs_fatal("cannot write a response file for the compiler: %s", strerror(errno));

  struct acs_string_list shorter = {0};
  acs_list_add(&shorter, command->items[0]);
  acs_list_add_format(&shorter, "@/proc/self/fd/%d", descriptor);
  acs_exec(&shorter);
}

int main(int argc, char **argv) {
  struct acs_string_list arguments = {0};
  for (int i = 1; i < argc; i++)
    acs_response_expand(argv[i], &arguments);
  struct acs_request request = acs_read_request(ACS_DRIVER_COMPILER, ACS_DRIVER_CXX, &arguments);
  struct acs_string_list command =
      is_gcc ? acs_gcc_command(&request, acs_prefix()) : acs_clang_command(&request, acs_prefix());
  const char *compiler = command.items[0];
  if (request.help) {
    print_help(compiler);
    return 0;
  }
  if (request.version) {
    // Ours comes last: build systems take the first version that they see for the compiler's.
    int status = acs_run_and_wait(&command);
    puts(ACS_DRIVER_NAME " (libunwind-acs) " ACS_VERSION);
    return status;
  }
  execv(compiler, command.items);
  if (errno != E2BIG)
    acs_fatal("cannot run '%s': %s", compiler, strerror(errno));
  exec_with_response_file(&command);
}
