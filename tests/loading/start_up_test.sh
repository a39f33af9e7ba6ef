#!/bin/bash
# The runtime starts beside tracers and other first constructors, and its wrappers displace nobody.
# shellcheck source=tests/loading/helpers.sh
source "$ACS_SOURCE/tests/loading/helpers.sh"

runtime=$ACS_LIBRARIES/libunwind-acs.so.1
library acs-clang "$built/plugin.so" plugin.c
scenarios acs-clang "$built/host" wrapped.c
scenarios acs-clang "$built/bound_host" wrapped.c -facs-signals
scenarios plain-cc "$built/plain_host" wrapped.c
echo 'int main(void) { return 0; }' >"$built/empty.c"

# Each of these stands for a tracer's wrapper whose constructor has not run. The dynamic linker
# itself needs malloc and free, and names with an underscore are the C library's own.
test_start_up_and_loading_call_nothing_that_a_tracer_wraps() {
  llvm-nm --dynamic --undefined-only -j "$ACS_LIBRARIES/libunwind-acs.so.1" | sed 's/@.*//' |
    grep -vxE '_.*|malloc|free|stderr' | sed 's/.*/.globl &; .type &, %function; &: brk 1/' >traps.s
  expect_in "$(<traps.s)" memcpy
  plain-cc -shared -nostdlib traps.s -o traps.so
  acs-clang -x c - -o program <<<'#include <dlfcn.h>
    int main(int count, char **names) { return count != 2 || dlclose(dlopen(names[1], RTLD_NOW)); }'
  expect_quiet acs-run --env LD_PRELOAD=./traps.so ./program "$built/plugin.so"
}

# Of the libraries that ask to be initialised first, the one that is loaded last is.
test_another_constructor_may_come_first() {
  local flag first
  library plain-cc libearly.so early.c -Wl,-z,initfirst
  for flag in -O2 -facs-signals; do
    acs-clang $flag "$built/empty.c" -Wl,--no-as-needed "$runtime" ./libearly.so -o program
    expect_in "$(acs-run --env LD_DEBUG=libs ./program fork 2>&1 | grep -m1 'calling init')" libearly.so
    for first in threads signals fork sigsetjmp setjmp; do
      expect_ok ./program $first
    done
  done
}

# A link puts the runtime behind the program's libraries. Releases before 0.3.0 put it in front.
orders=(-O2 "$runtime")

test_linked_tracer_is_called_and_protection_stays() {
  local order style
  for order in "${orders[@]}"; do
    scenarios_with() { scenarios acs-clang "$1" wrapped.c -Wl,--no-as-needed "$order" ./libtracer.so "${@:2}"; }
    library plain-cc libtracer.so tracer.c
    scenarios_with program
    scenarios_with bound -facs-signals
    for style in gnu sysv; do
      library plain-cc libtracer.so tracer.c -Wl,--hash-style=$style
      expect_ok ./program seeding_behind_a_tracer
      expect_ok ./program signals_behind_a_tracer
      expect_ok --env BOUND=1 ./bound signals_behind_a_tracer
    done
  done
  expect_equal "$(needed_by program | cut -d ' ' -f 1)" libunwind-acs.so.1
}

test_namesakes_are_called_as_they_are() {
  local order flag
  library acs-clang libnamesakes.so namesakes.c -fno-builtin
  for order in "${orders[@]}"; do
    for flag in -O2 -facs-signals; do
      acs-clang "${flags[@]}" -fno-builtin -DMAIN $flag "$here/namesakes.c" "$order" ./libnamesakes.so -o program
      expect_ok ./program
    done
  done
}

test_own_definitions_win_in_a_static_link() {
  local name
  for name in pthread_create thrd_create fork sigaction signal longjmp setjmp backtrace unw_step logAPIs; do
    echo "int $name(int value) { return value + 1; }" >>own.c
    echo "int $name(int); if ($name(1) != 2) return 1;" >>calls
  done
  echo "int main(void) { $(<calls) return 0; }" >main.c
  acs-clang -w -fno-builtin -static -facs-signals own.c main.c -o program
  expect_quiet acs-run ./program
}

test_deep_plugin_starts_threads_in_any_host() {
  expect_ok "$built/host" thread_of_a_deep_plugin
  expect_ok "$built/plain_host" thread_of_a_deep_plugin
  scenarios plain-cc program wrapped.c -Wl,--no-as-needed,--allow-shlib-undefined -lc "$built/plugin.so"
  cp "$built/plugin.so" .
  expect_ok ./program thread_of_a_deep_plugin
}

test_deep_plugins_handlers_are_bound_with_the_programs() {
  expect_ok "$built/host" signals_of_a_deep_plugin
  expect_ok "$built/plain_host" signals_of_a_deep_plugin
  expect_ok --env BOUND=1 "$built/bound_host" signals_of_a_deep_plugin
}

test_kernels_action_decides_which_handler_runs() {
  expect_ok "$built/bound_host" action_outlives_later_handlers
  scenarios acs-clang program wrapped.c -facs-signals -static
  expect_ok ./program action_outlives_later_handlers
}

test_protected_plugin_jumps_as_its_host_does() {
  local flag host
  for flag in -O2 -facs-longjmp=bound -D_FORTIFY_SOURCE=2; do
    library acs-clang plugin.so plugin.c $flag
    for host in host plain_host; do
      expect_ok "$built/$host" jumps_with_a_plugin
      expect_ok "$built/$host" jumps_with_a_deep_plugin
    done
  done
}

test_buffer_that_glibc_has_filled_is_refused_with_cures_that_work() {
  library plain-cc plugin.so plugin.c
  expect_error RTLD_DEEPBIND acs-run --env LD_LIBRARY_PATH=. "$built/host" jump_to_a_deep_plugin
  expect_ok "$built/host" jumps_with_a_plugin
  patchelf --add-needed libunwind-acs.so.1 plugin.so
  expect_ok "$built/host" jumps_with_a_deep_plugin
}

run_tests "$@"
