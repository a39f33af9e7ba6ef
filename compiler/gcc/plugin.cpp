// Hooks the stages into stock GCC.
#include "chain_register.h"
#include "frame_layout.h"
#include "inlining.h"
#include "lto_guard.h"
#include "modes.h"
#include "stages.h"
#include "table_writer.h"

// clang-format off
#include <context.h>
#include <opts.h>
#include <plugin-version.h>
#include <toplev.h>
#include <tree-pass.h>
// clang-format on

// GCC loads only a plugin that says so. packaging/copyright has the terms.
__attribute__((visibility("default"))) int plugin_is_GPL_compatible;

namespace acs {
namespace {

enum class scope : uint8_t { all_functions, protected_functions };

template <typename base> class stage_pass : public base {
public:
  stage_pass(opt_pass_type type, const char *name, void (*stage)(), scope functions)
      : base({type, name, OPTGROUP_NONE, TV_NONE, 0, 0, 0, 0, 0}, g), m_stage(stage),
        m_functions(functions) {}

  bool gate(function * /*function*/) override {
    return m_functions == scope::all_functions || plan.is_protected;
  }
  unsigned execute(function * /*function*/) override {
    m_stage();
    return 0;
  }

private:
  void (*m_stage)();
  scope m_functions;
};

void add_passes(const char *plugin) {
  const auto add = [&](pass_positioning_ops where, const char *neighbour, opt_pass *pass) {
    register_pass_info info = {pass, neighbour, 1, where};
    register_callback(plugin, PLUGIN_PASS_MANAGER_SETUP, nullptr, &info);
  };
  const auto rtl_stage = [](const char *name, void (*stage)(),
                            scope functions = scope::protected_functions) {
    return new stage_pass<rtl_opt_pass>(RTL_PASS, name, stage, functions);
  };
  add(PASS_POS_INSERT_AFTER, "optimized",
      new stage_pass<gimple_opt_pass>(GIMPLE_PASS, "*acs_plan", plan_function,
                                      scope::all_functions));
  add(PASS_POS_INSERT_AFTER, "vregs", rtl_stage("*acs_refuse", refuse_conflicts));
  add(PASS_POS_INSERT_AFTER, "pro_and_epilogue", rtl_stage("acs_checks", place_checks));
#if BUILDING_GCC_MAJOR >= 14
  add(PASS_POS_INSERT_AFTER, "late_pro_and_epilogue", rtl_stage("acs_late_checks", place_checks));
#endif
  add(PASS_POS_INSERT_BEFORE, "*free_cfg", rtl_stage("*acs_finish", finish_code));
  add(PASS_POS_INSERT_BEFORE, "final", rtl_stage("*acs_describe", describe_frame));
  add(PASS_POS_INSERT_AFTER, "final", rtl_stage("*acs_table", write_table_entry));
  add(PASS_POS_INSERT_BEFORE, "*clean_state",
      rtl_stage("*acs_end", end_function, scope::all_functions));
}

bool read_options(const plugin_name_args &plugin) {
  for (int index = 0; index < plugin.argc; ++index) {
    const std::string_view key = plugin.argv[index].key;
    if (key == "unprotected") {
      options.is_unprotected = true;
    } else if (key == "bound-longjmp") {
      options.bound_longjmp = true;
    } else if (key == "c-library") {
      options.is_c_library = true;
    } else {
      error("acs: unknown option %qs", plugin.argv[index].key);
      return false;
    }
  }
  return true;
}

// GCC copies its command line to debug information and to LTO objects, where -ffile-prefix-map does
// not reach it. An object should not depend on where the toolchain is installed.
void record_without_folder(const plugin_name_args &plugin) {
  for (unsigned index = 0; index < save_decoded_options_count; ++index) {
    cl_decoded_option &option = save_decoded_options[index];
    if (option.opt_index == OPT_fplugin_ && strcmp(option.arg, plugin.full_name) == 0)
      generate_option(OPT_fplugin_, plugin.base_name, 1, CL_COMMON, &option);
  }
}

void start_interprocedural_passes(void * /*event*/, void * /*data*/) {
  apply_options();
  keep_bodies_of_opt_outs();
  add_lto_guard();
}

void start_unit(void * /*event*/, void * /*data*/) {
  if (unit_is_protected() && (TARGET_ILP32 || TARGET_BIG_END))
    error("acs: cannot protect code for ILP32 or a big-endian target");
  disarm_lto_guard();
}

} // namespace
} // namespace acs

__attribute__((visibility("default"))) int plugin_init(plugin_name_args *plugin,
                                                       plugin_gcc_version *version) {
  using namespace acs;
  if (!plugin_default_version_check(version, &gcc_version)) {
    error("acs: the plugin is for another build of GCC (%s, of %s); rebuild the toolchain",
          gcc_version.basever, gcc_version.datestamp);
    return 1;
  }
  if (!read_options(*plugin))
    return 1;
  record_without_folder(*plugin);
  // Early as well as for each function, since this decides on .eh_frame for the whole unit.
  if (unit_is_protected())
    flag_unwind_tables = flag_asynchronous_unwind_tables = 1;

  const char *name = plugin->base_name;
  register_callback(name, PLUGIN_START_UNIT, start_unit, nullptr);
  register_callback(
      name, PLUGIN_ATTRIBUTES, [](void *, void *) { register_annotations(); }, nullptr);
  register_callback(name, PLUGIN_ALL_IPA_PASSES_START, start_interprocedural_passes, nullptr);
  register_callback(
      name, PLUGIN_ALL_PASSES_START, [](void *, void *) { assign_chain_register(); }, nullptr);
  hook_inlining();
  hook_register_usage();
  hook_frame_layout();
  hook_prologues();
  hook_output();
  add_passes(name);
  return 0;
}
