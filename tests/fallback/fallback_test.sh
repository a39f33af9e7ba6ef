#!/bin/bash
# One binary runs with and without pointer authentication, if its link has said so.
# shellcheck source=tests/loading/helpers.sh
source "$ACS_SOURCE/tests/loading/helpers.sh"
own=$ACS_SOURCE/tests/fallback
without=(--cpu neoverse-n1)

acs-clang++ "${flags[@]}" -c "$own/program.cpp" -o "$built/program.o"
acs-clang "${flags[@]}" -c "$own/resolved.c" -o "$built/resolved.o"
objects=("$built"/{program,resolved}.o)

expect_runs_everywhere() {
  expect_equal "$(acs-run "$1")" "authenticated 1"
  expect_equal "$(acs-run --cpu neoverse-n1 "$1")" "authenticated 0"
  expect_equal "$(acs-run --cpu cortex-a72 "$1")" "authenticated 0"
}

test_every_kind_of_link_runs_everywhere() {
  local kind
  for kind in -pie -no-pie -static -static-pie -facs-signals -facs-longjmp=bound -static-libstdc++; do
    acs-clang++ -facs-fallback $kind "${objects[@]}" -o program
    expect_runs_everywhere ./program
  done
}

test_gccs_programs_run_everywhere() {
  local kind
  command -v acs-g++ >/dev/null || return 0
  acs-g++ "${flags[@]}" -c "$own/program.cpp"
  acs-gcc "${flags[@]}" -c "$own/resolved.c"
  for kind in -pie -static -static-pie; do
    acs-g++ -facs-fallback $kind program.o resolved.o -o program
    expect_runs_everywhere ./program
  done
}

test_libraries_need_no_flag() {
  acs-clang -shared "$built/resolved.o" -o libresolved.so
  acs-clang++ -facs-fallback "$built/program.o" ./libresolved.so -o program
  expect_runs_everywhere ./program
  library acs-clang plugin.so plugin.c
  library acs-clang libhelper.so helper.c
  library acs-clang needs_helper.so plugin.c -Wl,--no-as-needed -L. -lhelper
  scenarios acs-clang host life_cycle.c -facs-fallback
  expect_ok "${without[@]}" ./host called_by_dependency
  scenarios acs-clang host wrapped.c -facs-fallback
  expect_ok "${without[@]}" ./host jumps_with_a_deep_plugin
}

test_accidents_are_still_caught() {
  acs-clang++ -facs-fallback "${objects[@]}" -o program
  expect_error "acs: broken link on return" acs-run "${without[@]}" ./program damaged
  expect_error "acs: longjmp to a function that has returned" acs-run "${without[@]}" ./program expired
}

test_consent_is_the_programs() {
  acs-clang -shared -facs-fallback "$built/resolved.o" -o libresolved.so
  acs-clang++ "$built/program.o" ./libresolved.so -o program
  expect_error "linked with -facs-fallback" acs-run "${without[@]}" ./program
}

test_short_links_are_refused() {
  local mode
  for mode in masked nomask; do
    acs-clang "${flags[@]}" -facs=$mode -c "$own/resolved.c"
    acs-clang -shared resolved.o -o libresolved.so
    acs-clang++ -facs-fallback "$built/program.o" ./libresolved.so -o program
    expect_error "cannot load ./libresolved.so: it has code built with -facs=masked or -facs=nomask" \
      acs-run "${without[@]}" ./program
  done
  acs-clang++ -facs-fallback -static "$built/program.o" resolved.o -o program
  expect_error "-facs=masked or -facs=nomask" acs-run "${without[@]}" ./program
}

# The control is the same call on a CPU without the feature, which goes through.
test_rewriter_refuses_on_a_cpu_that_has_the_feature() {
  acs-clang "${flags[@]}" "-I$ACS_SOURCE/libunwind-acs" -static -facs-fallback "$own/rewriter.c" -o program
  expect_equal "$(acs-run "${without[@]}" ./program)" "authenticated 0"
  expect_equal "$(acs-run "${without[@]}" ./program modules)" "authenticated 0"
  expect_error "acs: this CPU or kernel lacks" acs-run ./program
  expect_error "acs: cannot load" acs-run ./program modules
}

run_tests "$@"
