// acs-check: audits the machine code of objects, archives, programs and shared libraries.
#include "acs_config.h"
#include "audit.h"
#include "elf/input.h"
#include "process.h"
#include "report/print.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const char help[] =
    "usage: acs-check [options] file...\n\n"
    "Checks that the machine code in AArch64 objects, archives, programs and shared libraries\n"
    "keeps the authenticated call stack.\n\n"
    "  --json             write one JSON array, with an object for each file\n"
    "  --verbose          also list the unprotected functions of the toolchain's libraries\n"
    "  --count-libraries  count those as gaps, start-up code excepted\n"
    "  --help, --version\n\n"
    "The status is 0 if every file is protected, 1 if one has gaps, 2 if one cannot be read.\n";

static const struct acs_reference_file reference_files[] = {
#include "reference_files.inc"
};

struct command {
  struct acs_options options;
  bool is_json;
  struct acs_references references;
};

static void complain(const char *subject, const char *cause) {
  fflush(stdout);
  fputs("acs-check: error: ", stderr);
  acs_print_escaped(stderr, subject);
  fputs(": ", stderr);
  acs_print_escaped(stderr, cause);
  fputc('\n', stderr);
}

static enum acs_status check(struct command *command, const char *path) {
  struct acs_error error;
  struct acs_report report = {0};
  enum acs_status status = ACS_UNREADABLE;
  size_t size = 0;
  char *file = acs_read_file(path, &size, &error);
  if (file && acs_audit(file, size, &command->references, &report, &error)) {
    (command->is_json ? acs_print_json : acs_print_text)(stdout, path, &report, &command->options);
    status = acs_count_gaps(&report, &command->options) != 0 ? ACS_HAS_GAPS : ACS_PROTECTED;
  } else {
    complain(path, error.message);
    if (command->is_json)
      acs_print_json_error(stdout, path, &error);
  }
  acs_report_free(&report);
  free(file);
  return status;
}

static void read_options(struct command *command, int argc, char **argv) {
  static const struct option options[] = {{"json", no_argument, NULL, 'j'},
                                          {"verbose", no_argument, NULL, 'v'},
                                          {"count-libraries", no_argument, NULL, 'c'},
                                          {"help", no_argument, NULL, 'h'},
                                          {"version", no_argument, NULL, 'V'},
                                          {0}};
  for (int option = 0; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
    command->is_json |= option == 'j';
    command->options.is_verbose |= option == 'v';
    command->options.counts_libraries |= option == 'c';
    if (option == 'h' || option == 'V') {
      fputs(option == 'h' ? help : "acs-check (libunwind-acs) " ACS_VERSION "\n", stdout);
      exit(EXIT_SUCCESS);
    }
    if (option == '?') {
      const bool is_long = strncmp(argv[optind - 1], "--", 2) == 0;
      complain(is_long ? argv[optind - 1] : (char[]){'-', (char)optopt, 0},
               "unknown option; see --help");
      exit(ACS_UNREADABLE);
    }
  }
  if (optind == argc) {
    complain("no file given", "see --help");
    exit(ACS_UNREADABLE);
  }
}

int main(int argc, char **argv) {
  static struct command command = {
      .references = {.files = reference_files,
                     .file_count = sizeof reference_files / sizeof *reference_files}};
  read_options(&command, argc, argv);
  command.references.prefix = acs_prefix();

  enum acs_status worst = ACS_PROTECTED;
  for (int i = optind; i < argc; i++) {
    if (command.is_json)
      fputs(i == optind ? "[" : ",\n ", stdout);
    const enum acs_status status = check(&command, argv[i]);
    worst = status > worst ? status : worst;
  }
  if (command.is_json)
    puts("]");
  if (fflush(stdout) != 0 || ferror(stdout)) {
    complain("cannot write the report", strerror(errno));
    return ACS_UNREADABLE;
  }
  return (int)worst;
}
