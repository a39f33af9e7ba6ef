#include "request.h"

#include "acs_config.h"
#include "fatal.h"

#include <string.h>

// Choices that only matter until the whole line is read, because the last of each kind wins.
struct reader {
  struct acs_request request;
  const char *target;
  const char *language;
  const char *linker_flavour;
  const char *linker_path;
  bool has_linker_input;
  bool stops_early;
  bool thread_sanitizer;
  bool hwaddress_sanitizer;
};

static const char *checked_value(const char *option, const char *value, bool is_known,
                                 const char *expected) {
  if (!is_known)
    acs_fatal("unknown value '%s' in '%s'; expected %s", value, option, expected);
  return value;
}

// The value of an option that clang takes with one dash or two.
static const char *long_value(const char *option, const char *name) {
  return acs_after_prefix(option + (option[1] == '-' ? 2 : 1), name);
}

static bool read_acs_flag(struct acs_request *request, const char *option) {
  const char *mode = acs_after_prefix(option, "-facs=");
  const char *jumps = acs_after_prefix(option, "-facs-longjmp=");
  if (mode) {
    request->mode = checked_value(option, mode, ACS_IS_ONE_OF(mode, "wide", "masked", "nomask"),
                                  "wide, masked or nomask");
  } else if (jumps) {
    checked_value(option, jumps, ACS_IS_ONE_OF(jumps, "fresh", "bound"), "fresh or bound");
    request->bound_longjmp = strcmp(jumps, "bound") == 0;
  } else if (strcmp(option, "-fno-acs") == 0) {
    request->mode = "none";
  } else if (strcmp(option, "-facs-strict") == 0) {
    request->strict = true;
  } else if (strcmp(option, "-facs-signals") == 0) {
    request->signals = true;
  } else if (strcmp(option, "-facs-sysroot") == 0) {
    request->sysroot = true;
  } else if (acs_after_prefix(option, "-facs") || acs_after_prefix(option, "-fno-acs")) {
    acs_fatal("unknown flag '%s'; see --help", option);
  } else {
    return false;
  }
  return true;
}

// A process has one unwinder, and ours stands in for each that clang knows, so these flags have
// nothing left to choose.
static bool read_unwinder_flag(const char *option) {
  const char *name = long_value(option, "unwindlib=");
  if (name)
    checked_value(option, name,
                  ACS_IS_ONE_OF(name, "libunwind-acs", "libunwind", "libgcc", "platform", "none"),
                  "libunwind-acs");
  return name != NULL;
}

// The command names the library again where clang does not warn that the flag is unused, as it
// would once it has been told where libc++'s headers are.
static size_t read_cxx_library(struct acs_request *request, char *const *arguments, size_t count) {
  bool is_separate = count > 1 && strcmp(arguments[0], "--stdlib") == 0;
  const char *name = is_separate ? arguments[1] : long_value(arguments[0], "stdlib=");
  if (!name)
    return 0;
  checked_value(arguments[0], name, ACS_IS_ONE_OF(name, "libc++", "libstdc++", "platform"),
                "libc++ or libstdc++");
  request->names_libcxx = strcmp(name, "libc++") == 0;
  request->libstdcxx = !request->names_libcxx;
  return is_separate ? 2 : 1;
}

// `words` is `prefix` and then what the linker is given, separated by commas.
static void note_linker_words(struct acs_request *request, const char *words, const char *prefix) {
  request->relocatable |=
      acs_option_lists(words, prefix, "-r") || acs_option_lists(words, prefix, "--relocatable");
  request->shared |=
      acs_option_lists(words, prefix, "-shared") || acs_option_lists(words, prefix, "--shared");
}

static void note_sanitizer(bool *enabled, const char *option, const char *name) {
  if (acs_option_lists(option, "-fsanitize=", name))
    *enabled = true;
  if (acs_option_lists(option, "-fno-sanitize=", name) ||
      acs_option_lists(option, "-fno-sanitize=", "all"))
    *enabled = false;
}

static void note_option_with_value(struct reader *reader, const char *option, const char *value) {
  if (ACS_IS_ONE_OF(option, "-x", "--language"))
    reader->language = value;
  else if (strcmp(option, "-target") == 0)
    reader->target = value;
  else if (strcmp(option, "-Xlinker") == 0)
    note_linker_words(&reader->request, value, "");
}

static void note_joined_option(struct reader *reader, const char *option) {
  const struct {
    const char *prefix;
    const char **choice;
  } choices[] = {{"--target=", &reader->target},
                 {"--language=", &reader->language},
                 {"-x", &reader->language},
                 {"-fuse-ld=", &reader->linker_flavour},
                 {"--ld-path=", &reader->linker_path}};
  for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
    const char *value = acs_after_prefix(option, choices[i].prefix);
    if (value)
      *choices[i].choice = value;
  }
  note_linker_words(&reader->request, option, "-Wl,");
  note_sanitizer(&reader->thread_sanitizer, option, "thread");
  note_sanitizer(&reader->hwaddress_sanitizer, option, "hwaddress");
}

static void note_flag(struct acs_request *request, const char *option) {
  if (ACS_IS_ONE_OF(option, "-m16", "-m32", "-mx32", "-mbig-endian", "-EB", "-mabi=ilp32"))
    acs_fatal("cannot protect code built with '%s': only " ACS_TRIPLE " is supported", option);
  if (strcmp(option, "--rsp-quoting=windows") == 0)
    acs_fatal("'%s' is not supported: response files are read with POSIX quoting", option);
  request->relocatable |= strcmp(option, "-r") == 0;
  request->shared |= ACS_IS_ONE_OF(option, "-shared", "--shared");
  request->is_static |= ACS_IS_ONE_OF(option, "-static", "--static", "-static-pie");
  request->no_standard_includes |= ACS_IS_ONE_OF(option, "-nostdinc", "--no-standard-includes");
  request->help |= ACS_IS_ONE_OF(option, "--help", "-help");
  request->version |= strcmp(option, "--version") == 0;
  if (ACS_IS_ONE_OF(option, "-flto", "-fno-lto") || acs_after_prefix(option, "-flto="))
    request->lto = strcmp(option, "-fno-lto") != 0;
}

// Returns how many of the `count` arguments it has used.
static size_t read_argument(struct reader *reader, char *const *arguments, size_t count) {
  struct acs_request *request = &reader->request;
  const char *argument = arguments[0];
  bool only_files_follow = request->operands.count > 0;
  if (!only_files_follow && strcmp(argument, "--") == 0) {
    acs_list_add(&request->operands, argument);
    return 1;
  }
  if (only_files_follow || argument[0] != '-' || argument[1] == 0) {
    reader->has_linker_input |= argument[0] && !acs_input_is_header(argument, reader->language);
    acs_list_add(only_files_follow ? &request->operands : &request->arguments, argument);
    return 1;
  }
  if (read_acs_flag(request, argument) || read_unwinder_flag(argument))
    return 1;
  size_t used = read_cxx_library(request, arguments, count);
  if (used > 0)
    return used;

  acs_list_add(&request->arguments, argument);
  reader->has_linker_input |= acs_option_is_linker_input(argument);
  reader->stops_early |= acs_option_prevents_link(argument);
  if (!acs_option_takes_value(request->compiler, argument)) {
    note_joined_option(reader, argument);
    note_flag(request, argument);
    return 1;
  }
  // The compiler would take one of our own arguments for the missing value.
  if (count < 2)
    acs_fatal("argument to '%s' is missing", argument);
  acs_list_add(&request->arguments, arguments[1]);
  note_option_with_value(reader, argument, arguments[1]);
  return 2;
}

static void check_target(const char *target) {
  bool is_aarch64 = acs_after_prefix(target, "aarch64-") || acs_after_prefix(target, "arm64-");
  const char *system = strstr(target, "-linux");
  if (!is_aarch64 || !system || !ACS_IS_ONE_OF(system, "-linux", "-linux-gnu"))
    acs_fatal("cannot protect code for target '%s': only " ACS_TRIPLE " is supported", target);
}

static void check_sanitizers(const struct reader *reader) {
  if (reader->thread_sanitizer)
    acs_fatal("-fsanitize=thread is not supported: its runtime needs glibc's setjmp and jmp_buf");
  if (reader->hwaddress_sanitizer)
    acs_fatal("-fsanitize=hwaddress is not supported: its runtime has an unprotected longjmp that "
              "would replace ours");
}

static void check_gcc_request(const struct acs_request *request) {
  if (!ACS_IS_ONE_OF(request->mode, "wide", "none"))
    acs_fatal("-facs=%s needs acs-clang: with GCC the only mode is wide", request->mode);
  if (request->cxx && !request->libstdcxx)
    acs_fatal("-stdlib=libc++ needs acs-clang++: with GCC the C++ library is libstdc++");
}

static void imply_libstdcxx(struct acs_request *request) {
  if (request->names_libcxx)
    acs_fatal("-facs-sysroot cannot be used with -stdlib=libc++: the sysroot's C++ library is "
              "libstdc++");
  request->libstdcxx = true;
}

static void choose_linker(struct reader *reader) {
  const char *linker = reader->linker_path ? reader->linker_path : reader->linker_flavour;
  const char *name = basename(linker);
  reader->request.bfd = strstr(name, "bfd") || ACS_IS_ONE_OF(name, "ld", ACS_TRIPLE "-ld");
  if (!reader->request.bfd && !strstr(name, "lld"))
    acs_fatal("cannot link with '%s': only lld and bfd are known to keep the frame table in the "
              "order of the code",
              linker);
  const bool is_gcc = reader->request.compiler == ACS_COMPILER_GCC;
  if (reader->request.lto && reader->request.bfd != is_gcc)
    acs_fatal("cannot link with '%s' and -flto: only %s loads the plugin that protects the code",
              linker, is_gcc ? "GNU ld" : "lld");
}

static void check_link(const struct acs_request *request) {
  if (request->strict && request->libstdcxx && !request->sysroot)
    acs_fatal("-facs-strict cannot be used with -stdlib=libstdc++: its __cxa_throw is not "
              "instrumented, so every throw would be a violation; add -facs-sysroot");
  if (request->shared && request->is_static)
    acs_fatal("-shared cannot be used with -static: a shared library must use the one unwinder "
              "of its process");
}

struct acs_request acs_read_request(enum acs_compiler compiler, bool cxx,
                                    const struct acs_string_list *arguments) {
  const bool is_gcc = compiler == ACS_COMPILER_GCC;
  struct reader reader = {
      .request = {.compiler = compiler, .cxx = cxx, .mode = "wide", .libstdcxx = is_gcc && cxx},
      .target = ACS_TRIPLE,
      .linker_flavour = is_gcc ? "bfd" : "lld"};
  for (size_t i = 0; i < arguments->count;)
    i += read_argument(&reader, arguments->items + i, arguments->count - i);

  check_target(reader.target);
  check_sanitizers(&reader);
  if (reader.request.sysroot)
    imply_libstdcxx(&reader.request);
  if (is_gcc)
    check_gcc_request(&reader.request);
  reader.request.links = reader.has_linker_input && !reader.stops_early;
  if (reader.request.links) {
    choose_linker(&reader);
    check_link(&reader.request);
  }
  return reader.request;
}
