#include "link_line.h"

#include "fatal.h"
#include "text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct reader {
  struct acs_link_line line;
  uint64_t only_archives; // Bit 0 is -Bstatic, and the others are what --push-state has saved.
};

// An option without its dashes. Both linkers take a long one with one dash or two.
struct option {
  const char *name;
  const char *value; // Null if it takes none, or none that we know of.
  size_t words;
};

// The options whose value we read, or could take for an input or for another option.
static const char *const long_options[] = {
    "library-path", "library",      "rpath-link",     "rpath",           "wrap",
    "undefined",    "plugin-opt",   "plugin",         "output",          "soname",
    "exclude-libs", "Map",          "mllvm",          "dynamic-linker",  "just-symbols",
    "filter",       "auxiliary",    "audit",          "depaudit",        "out-implib",
    "script",       "dynamic-list", "version-script", "dependency-file", 0};
static const char *const short_options[] = {"l", "L", "R", "z", "u", "o", "h",
                                            "f", "F", "T", "P", "m", 0};

static struct option split_option(char *const *words) {
  const bool has_two_dashes = words[0][1] == '-';
  const char *text = words[0] + 1 + has_two_dashes;
  for (const char *const *name = long_options; *name; name++) {
    const char *rest = acs_after_prefix(text, *name);
    if (rest && *rest == '=')
      return (struct option){*name, rest + 1, 1};
    if (rest && *rest == 0 && words[1])
      return (struct option){*name, words[1], 2};
  }
  for (const char *const *name = short_options; *name && !has_two_dashes; name++) {
    if (text[0] == **name && text[1] == 0 && words[1])
      return (struct option){*name, words[1], 2};
    if (text[0] == **name && text[1] != 0 && strchr("lLRzu", text[0]))
      return (struct option){*name, text + 1, 1};
  }
  return (struct option){text, NULL, 1};
}

static void note_keyword(struct acs_link_line *line, const char *keyword) {
  const char *max_page_size = acs_after_prefix(keyword, "max-page-size=");
  const char *common_page_size = acs_after_prefix(keyword, "common-page-size=");
  if (max_page_size)
    line->max_page_size = strtoull(max_page_size, NULL, 0);
  else if (common_page_size)
    line->common_page_size = strtoull(common_page_size, NULL, 0);
  else if (ACS_IS_ONE_OF(keyword, "lazy", "now"))
    line->lazy = keyword[0] == 'l';
  else if (ACS_IS_ONE_OF(keyword, "norelro", "relro"))
    line->no_relro = keyword[0] == 'n';
}

static bool is_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

static void note_value(struct acs_link_line *line, const char *name, const char *value) {
  if (strcmp(name, "z") == 0) {
    note_keyword(line, value);
  } else if (strcmp(name, "wrap") == 0) {
    line->wraps_start_main |= strcmp(value, "__libc_start_main") == 0;
    line->wraps_main |= strcmp(value, "main") == 0;
    line->wraps_longjmp |=
        ACS_IS_ONE_OF(value, "longjmp", "_longjmp", "siglongjmp", "__longjmp_chk");
  }
  line->has_run_path |= strcmp(name, "rpath") == 0 || (strcmp(name, "R") == 0 && !is_file(value));
  line->has_lto_options |= strcmp(name, "plugin-opt") == 0;
  line->loads_llvm_plugin |= strcmp(name, "plugin") == 0 && strstr(basename(value), "LLVMgold");
}

static void note_flag(struct reader *reader, const char *name) {
  struct acs_link_line *line = &reader->line;
  if (ACS_IS_ONE_OF(name, "Bstatic", "static", "dn", "non_shared")) {
    reader->only_archives |= 1;
  } else if (ACS_IS_ONE_OF(name, "Bdynamic", "dy", "call_shared")) {
    reader->only_archives &= ~UINT64_C(1);
  } else if (strcmp(name, "push-state") == 0) {
    reader->only_archives = reader->only_archives << 1 | (reader->only_archives & 1);
  } else if (strcmp(name, "pop-state") == 0) {
    reader->only_archives >>= 1;
  } else if (ACS_IS_ONE_OF(name, "shared", "Bshareable")) {
    line->shared = true;
    line->program_after_shared = false;
  } else if (ACS_IS_ONE_OF(name, "pie", "pic-executable", "no-pie")) {
    line->program_after_shared = true;
  } else if (ACS_IS_ONE_OF(name, "no-eh-frame-hdr", "eh-frame-hdr")) {
    line->no_eh_frame_hdr = name[0] == 'n';
  }
  line->relocatable |= ACS_IS_ONE_OF(name, "r", "i", "relocatable", "Ur");
  line->verbose |= strcmp(name, "verbose") == 0;
}

static void add_item(struct reader *reader, struct acs_link_item item, size_t words) {
  item.index = reader->line.words.count;
  item.end = item.index + words;
  item.only_archives = reader->only_archives & 1;
  reader->line.items[reader->line.item_count++] = item;
}

// Returns how many of the words, which end with a null, it has used.
static size_t read_word(struct reader *reader, char *const *words) {
  struct acs_link_line *line = &reader->line;
  if (words[0][0] != '-') {
    add_item(reader, (struct acs_link_item){.kind = ACS_ITEM_FILE, .name = words[0]}, 1);
    acs_list_add(&line->words, words[0]);
    return 1;
  }
  // The specs files pass this, so that a linker which is run in our place fails.
  if (strcmp(words[0], "--libunwind-acs-needs-its-own-linker") == 0)
    return 1;
  const struct option option = split_option(words);
  if (!option.value)
    note_flag(reader, option.name);
  else if (strcmp(option.name, "u") == 0 && acs_read_link_setting(&line->settings, option.value))
    return option.words;
  else if (ACS_IS_ONE_OF(option.name, "l", "library"))
    add_item(reader, (struct acs_link_item){.kind = ACS_ITEM_LIBRARY, .name = option.value},
             option.words);
  else if (ACS_IS_ONE_OF(option.name, "L", "library-path"))
    add_item(reader, (struct acs_link_item){.kind = ACS_ITEM_FOLDER, .name = option.value},
             option.words);
  else
    note_value(line, option.name, option.value);
  acs_list_add_all(&line->words, (const char *const *)words, option.words);
  return option.words;
}

struct acs_link_line acs_read_link_line(const struct acs_string_list *arguments) {
  struct reader reader = {0};
  reader.line.items = acs_allocated(calloc(arguments->count + 1, sizeof *reader.line.items));
  for (size_t i = 0; i < arguments->count;)
    i += read_word(&reader, arguments->items + i);
  return reader.line;
}
