#include "settings.h"

#include "fatal.h"
#include "text.h"

#include <limits.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define MARK "__acs_link="
#define SWITCH(name) {#name, offsetof(struct acs_link_settings, name)}

static const struct {
  const char *name;
  size_t offset;
} switches[] = {SWITCH(clang),       SWITCH(gcc),         SWITCH(libstdcxx), SWITCH(bound_longjmp),
                SWITCH(strict),      SWITCH(signals),     SWITCH(sysroot),   SWITCH(abort_handler),
                SWITCH(report_only), SWITCH(all_bitcode), SWITCH(fallback),  SWITCH(no_run_path)};

static void add_setting(struct acs_string_list *command, const char *name, const char *value) {
  acs_list_add(command, "-u");
  acs_list_add_format(command, MARK "%s%s", name, value);
}

void acs_add_link_settings(struct acs_string_list *command,
                           const struct acs_link_settings *settings) {
  for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
    if (*(const bool *)((const char *)settings + switches[i].offset))
      add_setting(command, switches[i].name, "");
  if (settings->linker)
    add_setting(command, "linker=", settings->linker);
}

bool acs_read_link_setting(struct acs_link_settings *settings, const char *symbol) {
  const char *name = acs_after_prefix(symbol, MARK);
  if (!name)
    return false;
  for (size_t i = 0; i < sizeof switches / sizeof *switches; i++)
    if (strcmp(name, switches[i].name) == 0)
      return *(bool *)((char *)settings + switches[i].offset) = true;
  settings->linker = acs_after_prefix(name, "linker=");
  if (!settings->linker)
    acs_fatal("unknown setting '%s'; the driver is of another release than this linker", name);
  return true;
}

static enum acs_linker_kind kind_by_name(const char *name) {
  if (strstr(name, "lld"))
    return ACS_LINKER_LLD;
  return ACS_MATCHES(name, "*bfd*", "ld", "*-ld") ? ACS_LINKER_BFD : ACS_LINKER_OTHER;
}

enum acs_linker_kind acs_kind_of_linker(const char *path) {
  char target[PATH_MAX];
  const char *name = basename(path);
  if (!ACS_MATCHES(name, "*lld*", "*bfd*", "*gold*", "*mold*") && strchr(path, '/') &&
      realpath(path, target) && ACS_MATCHES(basename(target), "*lld*", "*bfd*", "*gold*", "*mold*"))
    name = basename(target);
  return kind_by_name(name);
}
