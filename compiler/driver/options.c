#include "options.h"

#include <string.h>

const char *acs_after_prefix(const char *text, const char *prefix) {
  size_t length = strlen(prefix);
  return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool acs_option_lists(const char *option, const char *prefix, const char *item) {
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

bool acs_is_among(const char *text, const char *const *choices) {
  for (; *choices; choices++)
    if (strcmp(text, *choices) == 0)
      return true;
  return false;
}

static bool takes_value_in_clang(const char *option) {
  return acs_after_prefix(option, "-Xarch_") ||
         ACS_IS_ONE_OF(option, "-G", "-MJ", "-Xanalyzer", "-Xclang", "-Xclangas", "-arch",
                       "-cxx-isystem", "-dependency-dot", "-dependency-file", "-include-pch",
                       "-isystem-after", "-ivfsoverlay", "-iwithsysroot", "-mllvm",
                       "-mthread-model", "-resource-dir", "-rpath", "-serialize-diagnostics",
                       "-stdlib++-isystem", "-target", "-working-directory", "--config", "--rtlib",
                       "--serialize-diagnostics", "--stdlib");
}

static bool takes_value_in_gcc(const char *option) {
  return ACS_IS_ONE_OF(
      option, "-J", "-R", "-Tbss", "-Tdata", "-Ttext", "-aux-info", "-dumpbase", "-dumpbase-ext",
      "-h", "-imultiarch", "-specs", "-wrapper", "--assert", "--dump", "--dumpbase",
      "--dumpbase-ext", "--dumpdir", "--entry", "--for-assembler", "--include-directory-after",
      "--include-prefix", "--include-with-prefix", "--include-with-prefix-after",
      "--include-with-prefix-before", "--print-file-name", "--print-prog-name", "--specs");
}

bool acs_option_takes_value(enum acs_compiler compiler, const char *option) {
  return (compiler == ACS_COMPILER_GCC ? takes_value_in_gcc(option)
                                       : takes_value_in_clang(option)) ||
         ACS_IS_ONE_OF(option, "-o", "-x", "-A", "-B", "-D", "-F", "-I", "-L", "-T", "-U", "-e",
                       "-l", "-u", "-z", "-MF", "-MQ", "-MT", "-Xassembler", "-Xlinker",
                       "-Xpreprocessor", "-dumpdir", "-idirafter", "-imacros", "-imultilib",
                       "-include", "-iprefix", "-iquote", "-isysroot", "-isystem", "-iwithprefix",
                       "-iwithprefixbefore", "--define-macro", "--for-linker", "--force-link",
                       "--imacros", "--include", "--include-directory", "--language",
                       "--library-directory", "--output", "--param", "--prefix", "--std",
                       "--sysroot", "--undefine-macro");
}

bool acs_option_prevents_link(const char *option) {
  return ACS_IS_ONE_OF(option, "-c", "-S", "-E", "-M", "-MM", "-fsyntax-only", "-emit-ast",
                       "-extract-api", "-module-file-info", "-verify-pch", "--analyze",
                       "--assemble", "--compile", "--dependencies", "--emit-static-lib",
                       "--precompile", "--preprocess", "--user-dependencies");
}

bool acs_option_is_linker_input(const char *option) {
  return acs_after_prefix(option, "-l") || acs_after_prefix(option, "-Wl,") ||
         acs_after_prefix(option, "--for-linker") || ACS_IS_ONE_OF(option, "-Xlinker");
}

bool acs_input_is_header(const char *path, const char *language) {
  if (language && strcmp(language, "none") != 0)
    return strstr(language, "-header") != NULL;
  const char *extension = strrchr(path, '.');
  return extension && ACS_IS_ONE_OF(extension, ".h", ".H", ".hh", ".hpp", ".hxx");
}
