// acs-clang, acs-gcc and their C++ forms: the compiler with our plugin and our runtime.
#include "acs_config.h"
#include "command.h"
#include "long_command.h"
#include "process.h"
#include "request.h"

#include <stdio.h>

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
       "  -facs-violation=kill|abort link: abort runs the SIGABRT handler first (default: kill)\n"
       "  -facs-report-only          link: report what a valid program could meet, and go on\n"
       "  -facs-fallback             link: also run, unprotected, without pointer authentication\n"
       "  -facs-sysroot              use the protected glibc and libstdc++ (see scripts/sysroot)\n"
       "  -fno-rtlib-add-rpath       link: add no run path for the runtime\n"
       "  -unwindlib=libunwind-acs   the default");
  if (!is_gcc)
    puts("  -facs-all-bitcode          link: also protect other compilers' LTO bitcode\n"
         "  -stdlib=libc++|libstdc++   the C++ library (default: libc++)");
  printf("\nEvery other option is %s's: see '%s --help'.\n", is_gcc ? "GCC" : "clang", compiler);
}

int main(int argc, char **argv) {
  const enum acs_response_dialect dialect = is_gcc ? ACS_RESPONSE_GNU : ACS_RESPONSE_LLVM;
  struct acs_string_list arguments = {0};
  for (int i = 1; i < argc; i++)
    acs_response_expand(argv[i], dialect, &arguments);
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
  acs_exec_long(&command, dialect);
}
