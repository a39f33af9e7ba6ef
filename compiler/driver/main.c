// acs-clang and acs-clang++: clang with the plugin loaded and the protected runtime linked.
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

static const char *const name = ACS_DRIVER_CXX ? "acs-clang++" : "acs-clang";

static void print_help(void) {
  printf("usage: %s [options] file...\n\n"
         "Compiles and links for AArch64 Linux with an authenticated call stack.\n\n"
         "  -facs=wide|masked|nomask   chain mode of this translation unit (default: wide)\n"
         "  -fno-acs                   leave this translation unit unprotected\n"
         "  -facs-longjmp=fresh|bound  bound lets longjmp switch stacks (default: fresh)\n"
         "  -facs-strict               link: unwinding an uninstrumented frame is a violation\n"
         "  -facs-signals              link: authenticate signal frames\n"
         "  -unwindlib=libunwind-acs   the default\n"
         "  -stdlib=libc++|libstdc++   the C++ library (default: libc++)\n\n"
         "Every other option is clang's: see '" ACS_CLANG " --help'.\n",
         name);
}

// Expanded response files can exceed what exec takes. A file in memory needs no cleaning up.
__attribute__((noreturn)) static void exec_with_response_file(struct acs_string_list *command) {
  int descriptor = memfd_create("arguments", 0);
  FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  for (size_t i = 1; file && i < command->count; i++) {
    if (command->items[i][0] == 0)
      acs_fatal("an empty argument cannot be passed on in a command line this long");
    acs_response_write(file, command->items[i]);
  }
  if (!file || fflush(file) != 0 || ferror(file))
    acs_fatal("cannot write a response file for clang: %s", strerror(errno));

  acs_list_free(command);
  acs_list_add(command, ACS_CLANG);
  acs_list_add_format(command, "@/proc/self/fd/%d", descriptor);
  acs_exec(command);
}

int main(int argc, char **argv) {
  struct acs_string_list arguments = {0};
  for (int i = 1; i < argc; i++)
    acs_response_expand(argv[i], &arguments);
  struct acs_request request = acs_read_request(&arguments);
  if (request.help) {
    print_help();
    return 0;
  }

  struct acs_string_list command = acs_compose_command(&request, ACS_DRIVER_CXX, acs_prefix());
  if (request.version) {
    // Clang's comes first: build systems take the first version that they see for the compiler's.
    int status = acs_run_and_wait(&command);
    printf("%s (libunwind-acs) " ACS_VERSION "\n", name);
    return status;
  }
  execv(ACS_CLANG, command.items);
  if (errno != E2BIG)
    acs_fatal("cannot run '" ACS_CLANG "': %s", strerror(errno));
  exec_with_response_file(&command);
}
