#include "request.h"

#include "acs_config.h"
#include "clang_choices.h"
#include "fatal.h"
#include "text.h"

#include <string.h>

// Choices that only matter until the whole line is read, because the last of each kind wins.
struct reader {
  struct acs_request request;
  const char *target;
  const char *cxx_library;
  struct acs_string_list clang_choices; // The arguments for acs_clang_chooses.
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
  const char *violation = acs_after_prefix(option, "-facs-violation=");
  if (mode) {
    request->mode = checked_value(option, mode, ACS_IS_ONE_OF(mode, "wide", "masked", "nomask"),
                                  "wide, masked or nomask");
  } else if (jumps) {
    checked_value(option, jumps, ACS_IS_ONE_OF(jumps, "fresh", "bound"), "fresh or bound");
    request->link.bound_longjmp = strcmp(jumps, "bound") == 0;
  } else if (violation) {
    checked_value(option, violation, ACS_IS_ONE_OF(violation, "kill", "abort"), "kill or abort");
    request->link.abort_handler = strcmp(violation, "abort") == 0;
  } else if (strcmp(option, "-facs-report-only") == 0) {
    request->link.report_only = true;
  } else if (strcmp(option, "-fno-acs") == 0) {
    request->mode = "none";
  } else if (strcmp(option, "-facs-strict") == 0) {
    request->link.strict = true;
  } else if (strcmp(option, "-facs-signals") == 0) {
    request->link.signals = true;
  } else if (strcmp(option, "-facs-fallback") == 0) {
    request->link.fallback = true;
  } else if (strcmp(option, "-facs-sysroot") == 0) {
    request->link.sysroot = true;
  } else if (strcmp(option, "-facs-all-bitcode") == 0) {
    request->link.all_bitcode = true;
  } else if (ACS_MATCHES(option, "-facs*", "-fno-acs*")) {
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
static bool read_cxx_library(struct reader *reader, const char *option, const char *value) {
  const char *name = strcmp(option, "--stdlib") == 0 ? value : long_value(option, "stdlib=");
  if (name)
    reader->cxx_library =
        checked_value(option, name, ACS_IS_ONE_OF(name, "libc++", "libstdc++", "platform"),
                      "libc++ or libstdc++");
  return name != NULL;
}

// The flag is clang's, which also applies it to the sanitizers' libraries. GCC does not know it.
static bool read_run_path_flag(struct acs_link_settings *link, const char *option) {
  if (!ACS_IS_ONE_OF(option, "-frtlib-add-rpath", "-fno-rtlib-add-rpath"))
    return false;
  link->no_run_path = acs_after_prefix(option, "-fno-") != NULL;
  return link->gcc;
}

// The toolchain files pass one of these. It tells clangd and its kin what the driver adds.
static bool is_for_other_tools(const char *option) {
  return ACS_MATCHES(option, "--config=*/share/acs/analysis/*.cfg");
}

// Clang's --ld-path must name the linker front, which is then told the user's.
static bool read_clang_choice(struct reader *reader, const char *option, const char *value) {
  if (reader->request.link.gcc ||
      !ACS_MATCHES(option, "--config*", "-B*", "--prefix*", "-fuse-ld=*", "--ld-path=*"))
    return false;
  acs_list_add(&reader->clang_choices, option);
  if (value)
    acs_list_add(&reader->clang_choices, value);
  return acs_after_prefix(option, "--ld-path=") != NULL;
}

// Whether `option` is `prefix` and then a list, separated by commas, that has `item` in it.
static bool lists(const char *option, const char *prefix, const char *item) {
  const char *list = acs_after_prefix(option, prefix);
  while (list) {
    const char *rest = acs_after_prefix(list, item);
    if (rest && (*rest == ',' || *rest == 0))
      return true;
    const char *comma = strchr(list, ',');
    list = comma ? comma + 1 : NULL;
  }
  return false;
}

static void note_sanitizer(bool *enabled, const char *option, const char *name) {
  if (lists(option, "-fsanitize=", name))
    *enabled = true;
  if (lists(option, "-fno-sanitize=", name) || lists(option, "-fno-sanitize=", "all"))
    *enabled = false;
}

static void note_option(struct reader *reader, const char *option, const char *value) {
  struct acs_request *request = &reader->request;
  if (ACS_IS_ONE_OF(option, "-m16", "-m32", "-mx32", "-mbig-endian", "-EB", "-mabi=ilp32"))
    acs_fatal("cannot protect code built with '%s': only " ACS_TRIPLE " is supported", option);
  if (strcmp(option, "--rsp-quoting=windows") == 0)
    acs_fatal("'%s' is not supported: response files are read with POSIX quoting", option);
  const char *target =
      strcmp(option, "-target") == 0 ? value : acs_after_prefix(option, "--target=");
  if (target)
    reader->target = target;
  note_sanitizer(&reader->thread_sanitizer, option, "thread");
  note_sanitizer(&reader->hwaddress_sanitizer, option, "hwaddress");
  request->no_standard_includes |= ACS_IS_ONE_OF(option, "-nostdinc", "--no-standard-includes");
  request->own_cxx_headers |= acs_after_prefix(option, "-stdlib++-isystem") != NULL;
  request->help |= ACS_IS_ONE_OF(option, "--help", "-help");
  request->version |= strcmp(option, "--version") == 0;
}

// The options whose next word we read, and those whose next word may look like one of our flags.
static bool takes_value(const char *option) {
  return ACS_MATCHES(option, "-target", "--stdlib", "--config", "-B", "--prefix", "-X?*", "-mllvm",
                     "--for-linker", "--for-assembler", "-o", "-M[TQF]");
}

// Returns how many of the arguments, which end with a null, it has used.
static size_t read_argument(struct reader *reader, char *const *arguments) {
  struct acs_request *request = &reader->request;
  const char *option = arguments[0];
  const char *value = takes_value(option) ? arguments[1] : NULL;
  const size_t used = value ? 2 : 1;
  if (option[0] == '-') {
    if (is_for_other_tools(option) || read_acs_flag(request, option) ||
        read_unwinder_flag(option) || read_cxx_library(reader, option, value) ||
        read_run_path_flag(&request->link, option) || read_clang_choice(reader, option, value))
      return used;
    note_option(reader, option, value);
  }
  acs_list_add_all(&request->arguments, (const char *const *)arguments, used);
  return used;
}

static void check_target(const char *target) {
  if (!ACS_MATCHES(target, "aarch64-*", "arm64-*") ||
      !ACS_MATCHES(target, "*-linux", "*-linux-gnu"))
    acs_fatal("cannot protect code for target '%s': only " ACS_TRIPLE " is supported", target);
}

static void settle_for_clang(struct reader *reader) {
  struct acs_request *request = &reader->request;
  const struct acs_clang_choices chosen = acs_clang_chooses(&reader->clang_choices);
  if (!reader->target)
    reader->target = chosen.target;
  request->bfd = chosen.bfd;
  request->link.linker = chosen.linker;
  request->link.libstdcxx = chosen.libstdcxx;
}

static void settle_cxx_library(struct acs_request *request, const char *named) {
  const bool names_libcxx = named && strcmp(named, "libc++") == 0;
  if (names_libcxx && request->link.sysroot)
    acs_fatal("-facs-sysroot cannot be used with -stdlib=libc++: the sysroot's C++ library is "
              "libstdc++");
  if (names_libcxx && request->link.gcc && request->cxx)
    acs_fatal("-stdlib=libc++ needs acs-clang++: with GCC the C++ library is libstdc++");
  if (named || request->link.sysroot)
    request->link.libstdcxx = !names_libcxx;
}

struct acs_request acs_read_request(enum acs_compiler compiler, bool cxx,
                                    const struct acs_string_list *arguments) {
  const bool is_gcc = compiler == ACS_COMPILER_GCC;
  struct reader reader = {
      .request = {.cxx = cxx,
                  .mode = "wide",
                  .link = {.gcc = is_gcc, .clang = !is_gcc, .libstdcxx = is_gcc && cxx}}};
  struct acs_request *request = &reader.request;
  size_t next = 0;
  while (next < arguments->count && strcmp(arguments->items[next], "--") != 0)
    next += read_argument(&reader, arguments->items + next);
  for (; next < arguments->count; next++)
    acs_list_add(&request->arguments, arguments->items[next]);

  if (!is_gcc)
    settle_for_clang(&reader);
  else if (!ACS_IS_ONE_OF(request->mode, "wide", "none"))
    acs_fatal("-facs=%s needs acs-clang: with GCC the only mode is wide", request->mode);
  if (reader.target)
    check_target(reader.target);
  if (reader.thread_sanitizer)
    acs_fatal(ACS_THREAD_SANITIZER_REFUSAL);
  if (reader.hwaddress_sanitizer)
    acs_fatal(ACS_HWADDRESS_SANITIZER_REFUSAL);
  settle_cxx_library(request, reader.cxx_library);
  return reader.request;
}
