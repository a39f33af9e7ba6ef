#include "clang_options.h"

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

bool acs_option_takes_value(const char *option) {
  return acs_after_prefix(option, "-Xarch_") ||
         ACS_IS_ONE_OF(
             option, "-o", "-x", "-A", "-B", "-D", "-F", "-G", "-I", "-L", "-T", "-U", "-e", "-l",
             "-u", "-z", "-MF", "-MJ", "-MQ", "-MT", "-Xanalyzer", "-Xassembler", "-Xclang",
             "-Xclangas", "-Xlinker", "-Xpreprocessor", "-arch", "-cxx-isystem", "-dependency-dot",
             "-dependency-file", "-dumpdir", "-idirafter", "-imacros", "-imultilib", "-include",
             "-include-pch", "-iprefix", "-iquote", "-isysroot", "-isystem", "-isystem-after",
             "-ivfsoverlay", "-iwithprefix", "-iwithprefixbefore", "-iwithsysroot", "-mllvm",
             "-mthread-model", "-resource-dir", "-rpath", "-serialize-diagnostics",
             "-stdlib++-isystem", "-target", "-working-directory", "--config", "--define-macro",
             "--for-linker", "--force-link", "--imacros", "--include", "--include-directory",
             "--language", "--library-directory", "--output", "--param", "--prefix", "--rtlib",
             "--serialize-diagnostics", "--std", "--stdlib", "--sysroot", "--undefine-macro");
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
