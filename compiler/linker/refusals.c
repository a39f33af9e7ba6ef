#include "refusals.h"

#include "additions.h"
#include "fatal.h"
#include "response_file.h"
#include "text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

// GCC gives its linker no sign of LTO but its own options, in this variable.
static bool gcc_has_lto(void) {
  const char *text = getenv("COLLECT_GCC_OPTIONS");
  struct acs_string_list options = {0};
  bool lto = false;
  if (text)
    acs_response_split(text, strlen(text), &options);
  for (size_t i = 0; i < options.count; i++)
    if (ACS_MATCHES(options.items[i], "-flto", "-flto=*", "-fno-lto"))
      lto = strcmp(options.items[i], "-fno-lto") != 0;
  acs_list_free(&options);
  return lto;
}

static void check_linker(const struct acs_link_plan *plan, const char *linker) {
  const struct acs_link_line *line = plan->line;
  if (acs_kind_of_linker(linker) == ACS_LINKER_OTHER)
    acs_fatal("cannot link with '%s': only lld and bfd are known to keep the frame table in the "
              "order of the code",
              linker);
  if (line->settings.all_bitcode && (plan->bfd || line->settings.gcc))
    acs_fatal("-facs-all-bitcode needs acs-clang and lld, which compiles the bitcode");
  const bool has_bitcode =
      line->loads_llvm_plugin || (line->settings.clang && line->has_lto_options);
  if (plan->bfd ? has_bitcode : line->settings.gcc && gcc_has_lto())
    acs_fatal("cannot link with '%s' and -flto: only %s loads the plugin that protects the code",
              linker, plan->bfd ? "lld" : "GNU ld");
}

static void check_sanitizers(const struct acs_link_line *line) {
  for (size_t i = 0; i < line->item_count; i++) {
    const char *name = acs_item_file_name(&line->items[i]);
    if (ACS_MATCHES(name, "libtsan", "libtsan.*", "libclang_rt.tsan*"))
      acs_fatal(ACS_THREAD_SANITIZER_REFUSAL);
    if (ACS_MATCHES(name, "libhwasan", "libhwasan.*", "libclang_rt.hwasan*"))
      acs_fatal(ACS_HWADDRESS_SANITIZER_REFUSAL);
  }
}

// Released drivers took these flags, so they are no errors.
static void warn_of_overrides(const struct acs_link_line *line) {
  if (line->lazy)
    acs_warn("-z lazy is overridden: one write to the GOT could redirect calls to the unwinder");
  if (line->no_relro)
    acs_warn("-z norelro is overridden: one write to the GOT could redirect calls to the unwinder");
  if (line->no_eh_frame_hdr)
    acs_warn("--no-eh-frame-hdr is overridden: the unwinder finds frames through that section");
  if (line->common_page_size != 0 && line->common_page_size < acs_relro_page_size(line))
    acs_warn("-z common-page-size=%" PRIu64 " is overridden: with larger pages, part of the GOT "
             "would stay writable; to link for such pages alone, give -z max-page-size too",
             line->common_page_size);
}

void acs_check_link(const struct acs_link_plan *plan, const char *linker) {
  const struct acs_link_line *line = plan->line;
  const struct acs_link_settings *settings = &line->settings;
  check_linker(plan, linker);
  check_sanitizers(line);
  if (settings->strict && settings->libstdcxx && !settings->sysroot)
    acs_fatal("-facs-strict cannot be used with -stdlib=libstdc++: its __cxa_throw is not "
              "instrumented, so every throw would be a violation; add -facs-sysroot");
  if (plan->output == ACS_OUTPUT_OBJECT)
    return;
  if (plan->output == ACS_OUTPUT_LIBRARY && plan->is_static && plan->has_libc)
    acs_fatal("-shared cannot be used with -static: a shared library must use the one unwinder "
              "of its process");
  if (plan->output == ACS_OUTPUT_PROGRAM && line->wraps_start_main && line->wraps_main)
    acs_fatal("--wrap=main cannot be used with --wrap=__libc_start_main: one of the two is needed "
              "to seed the chain before main");
  if (acs_is_freestanding(plan) && (settings->strict || settings->signals))
    acs_fatal("-facs-strict and -facs-signals need the runtime, which a static program without "
              "the C library cannot have");
  if (settings->fallback && plan->output == ACS_OUTPUT_PROGRAM &&
      (settings->sysroot || acs_is_freestanding(plan)))
    acs_fatal("-facs-fallback cannot be used with -facs-sysroot, whose C library runs before "
              "anything could be rewritten, nor in a static program without the C library");
  warn_of_overrides(line);
}
