// acs-check: audits the machine code of objects, archives, programs and shared libraries.
#include "acs_config.h"
#include "elf/needs.h"
#include "gate/folder.h"
#include "gate/needed.h"
#include "process.h"
#include "report/print.h"
#include "run.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static const char help[] =
    "usage: acs-check [options] file|folder...\n\n"
    "Checks that the machine code in AArch64 objects, archives, programs and shared libraries\n"
    "keeps the authenticated call stack. In a folder, all other files are passed over.\n\n"
    "  --require=LIST     make it a gap to lack any of wide, fresh, strict, signals, sysroot\n"
    "  --allow=FILE       accept the functions and problems that FILE lists, one to a line\n"
    "  --needed           also check the libraries that the files load\n"
    "  --root=FOLDER      find libraries, and follow links, as if FOLDER were /\n"
    "  --json             write one JSON array, with an object for each file\n"
    "  --verbose          also list the unprotected functions that are not counted, or allowed\n"
    "  --count-libraries  count the toolchain's libraries as gaps, start-up code excepted\n"
    "  --help, --version\n\n"
    "The status is 0 if every file is protected, 1 if one has gaps, 2 if one cannot be read or\n"
    "a folder has nothing to check.\n";

static const struct acs_reference_file reference_files[] = {
#include "reference_files.inc"
};

struct command {
  struct acs_run run;
  bool follows_needed;
  const char *root;
};

__attribute__((noreturn)) static void refuse(const char *subject, const char *cause) {
  acs_complain("error", subject, cause);
  exit(ACS_UNREADABLE);
}

// `word` is the argument that getopt has just passed.
static void take_option(struct command *command, int option, const char *word) {
  struct acs_run *run = &command->run;
  struct acs_error error;
  struct stat status;
  switch (option) {
  case 'j':
    run->is_json = true;
    break;
  case 'v':
    run->options.is_verbose = true;
    break;
  case 'c':
    run->options.counts_libraries = true;
    break;
  case 'n':
    command->follows_needed = true;
    break;
  case 'R':
    if (stat(optarg, &status) != 0 || !S_ISDIR(status.st_mode))
      refuse(optarg, "the root is not a folder");
    command->root = optarg;
    break;
  case 'r':
    if (!acs_add_requirements(&run->requirements, optarg, &error))
      refuse("--require", error.message);
    break;
  case 'a':
    if (!acs_read_allowances(&run->allowances, optarg, &error))
      refuse(optarg, error.message);
    break;
  case 'h':
  case 'V':
    fputs(option == 'h' ? help : "acs-check (libunwind-acs) " ACS_VERSION "\n", stdout);
    exit(EXIT_SUCCESS);
  case ':':
    refuse(word, "it needs a value; see --help");
  default:
    if (strncmp(word, "--", 2) != 0)
      refuse((char[]){'-', (char)optopt, 0}, "unknown option; see --help");
    refuse(word, optopt != 0 ? "it takes no value; see --help" : "unknown option; see --help");
  }
}

static void read_options(struct command *command, int argc, char **argv) {
  static const struct option options[] = {{"require", required_argument, NULL, 'r'},
                                          {"allow", required_argument, NULL, 'a'},
                                          {"needed", no_argument, NULL, 'n'},
                                          {"root", required_argument, NULL, 'R'},
                                          {"json", no_argument, NULL, 'j'},
                                          {"verbose", no_argument, NULL, 'v'},
                                          {"count-libraries", no_argument, NULL, 'c'},
                                          {"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'V'},
                                          {0}};
  for (int option = 0; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;)
    take_option(command, option, argv[optind - 1]);
  if (optind == argc)
    refuse("no file given", "see --help");
}

static bool has_program(const acs_targets *targets) {
  bool is_found = false;
  for (size_t i = 0; i < targets->count && !is_found; i++) {
    struct acs_needs needs;
    if (targets->items[i].kind != ACS_TARGET_FAILURE &&
        acs_read_needs(targets->items[i].detail, &needs)) {
      is_found = needs.is_program;
      acs_needs_free(&needs);
    }
  }
  return is_found;
}

static void settle_requirements(struct acs_run *run) {
  const bool *forbids = run->requirements.forbids;
  if (!forbids[ACS_LACKS_STRICT] && !forbids[ACS_LACKS_SIGNALS] && !forbids[ACS_LACKS_SYSROOT])
    return;
  run->requirements.spares_libraries = has_program(&run->targets);
  if (!run->requirements.spares_libraries)
    acs_complain("warning", "--require",
                 "no program is among the files, and only a program shows its process's policies");
}

int main(int argc, char **argv) {
  static struct command command = {
      .run.references = {.files = reference_files,
                         .file_count = sizeof reference_files / sizeof *reference_files}};
  struct acs_run *run = &command.run;
  read_options(&command, argc, argv);
  run->references.prefix = acs_prefix();
  for (int i = optind; i < argc; i++)
    acs_add_argument(&run->targets, argv[i], command.root);
  run->has_summary = command.follows_needed || run->targets.count > (size_t)(argc - optind);
  settle_requirements(run);
  if (command.follows_needed)
    acs_add_needed(&run->targets, command.root);
  return (int)acs_check_targets(run);
}
