// acs-run: runs an AArch64 program, under QEMU unless the host is AArch64 too.
#include "acs_config.h"
#include "fatal.h"
#include "launch.h"
#include "process.h"
#include "program.h"
#include "sysroot.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char help[] =
    "usage: acs-run [options] program [argument...]\n\n"
    "Runs an AArch64 Linux program: under QEMU, or directly on an arm64 host.\n\n"
    "  --env NAME=VALUE  set a variable for the program alone, such as LD_PRELOAD\n"
    "  --cpu MODEL       QEMU's CPU (default: $QEMU_CPU, else max,pauth-impdef=on)\n"
    "  --sysroot DIR     where QEMU finds the C library (default: " ACS_QEMU_SYSROOT ",\n"
    "                    or the protected one for a program linked with -facs-sysroot)\n"
    "  --qemu-arg ARG    pass one argument to QEMU\n"
    "  --gdb             debug the program, stopped at its first instruction\n"
    "  --gdb-arg ARG     pass one argument to gdb; implies --gdb\n"
    "  --ex COMMAND      have gdb run a command; implies --gdb\n"
    "  --batch           have gdb exit after its commands; implies --gdb\n"
    "  --help, --version\n\n"
    "--cpu, --sysroot and --qemu-arg select QEMU on an arm64 host too.\n";

static const struct option options[] = {{"env", required_argument, NULL, 'e'},
                                        {"cpu", required_argument, NULL, 'c'},
                                        {"sysroot", required_argument, NULL, 's'},
                                        {"qemu-arg", required_argument, NULL, 'q'},
                                        {"gdb", no_argument, NULL, 'g'},
                                        {"gdb-arg", required_argument, NULL, 'a'},
                                        {"ex", required_argument, NULL, 'x'},
                                        {"batch", no_argument, NULL, 'b'},
                                        {"help", no_argument, NULL, 'h'},
                                        {"version", no_argument, NULL, 'v'},
                                        {0}};

static void read_option(struct acs_launch *launch, int option, const char *spelling) {
  switch (option) {
  case 'e':
    if (optarg[0] == '=' || !strchr(optarg, '='))
      acs_fatal("--env wants NAME=VALUE, not '%s'", optarg);
    acs_list_add(&launch->environment, optarg);
    break;
  case 'c':
    launch->cpu = optarg;
    break;
  case 's':
    launch->sysroot = optarg;
    break;
  case 'q':
    acs_list_add(&launch->qemu_arguments, optarg);
    break;
  case 'g':
    break;
  case 'a':
    acs_list_add(&launch->gdb_arguments, optarg);
    break;
  case 'x':
    ACS_LIST_ADD(&launch->gdb_arguments, "-ex", optarg);
    break;
  case 'b':
    acs_list_add(&launch->gdb_arguments, "-batch");
    break;
  case 'h':
    fputs(help, stdout);
    exit(EXIT_SUCCESS);
  case 'v':
    puts("acs-run (libunwind-acs) " ACS_VERSION);
    exit(EXIT_SUCCESS);
  case ':':
    acs_fatal("argument to '%s' is missing", spelling);
  default:
    acs_fatal("unknown option '%s'; see --help", spelling);
  }
  launch->emulate |= strchr("csq", option) != NULL;
  launch->debug |= strchr("gaxb", option) != NULL;
}

// QEMU can give the program another root. A kernel cannot, so there the loader is run by name.
static void use_protected_libraries(struct acs_launch *launch) {
  const char *libraries = acs_sysroot_libraries(acs_prefix());
  struct acs_string_list root = {0};
  acs_list_add_format(&root, "%s/" ACS_SYSROOT_DIR, acs_prefix());
  launch->sysroot = root.items[0];
  if (launch->emulate)
    return;
  const char *more = getenv("LD_LIBRARY_PATH");
  for (size_t i = 0; i < launch->environment.count; i++)
    if (strncmp(launch->environment.items[i], "LD_LIBRARY_PATH=", strlen("LD_LIBRARY_PATH=")) == 0)
      more = strchr(launch->environment.items[i], '=') + 1;
  acs_list_add_format(&launch->program, "%s/ld-linux-aarch64.so.1", libraries);
  acs_list_add(&launch->program, "--library-path");
  acs_list_add_format(&launch->program, "%s%s%s", libraries, more && *more ? ":" : "",
                      more ? more : "");
}

int main(int argc, char **argv) {
  struct acs_launch launch = {.emulate = !ACS_NATIVE};
  for (;;) {
    const char *spelling = argv[optind];
    int option = getopt_long(argc, argv, "+:", options, NULL);
    if (option == -1)
      break;
    read_option(&launch, option, spelling);
  }
  if (optind >= argc)
    acs_fatal("no program given; see --help");
  const struct acs_program program = acs_read_program(argv[optind]);
  if (!launch.sysroot && program.needs_sysroot && program.is_dynamic)
    use_protected_libraries(&launch);
  if (!launch.sysroot)
    launch.sysroot = ACS_QEMU_SYSROOT;
  for (int i = optind; i < argc; i++)
    acs_list_add(&launch.program, argv[i]);

  if (launch.debug)
    return acs_debug(&launch);
  acs_launch(&launch);
}
