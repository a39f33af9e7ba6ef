#!/bin/bash
# C++ plugins that bring a runtime of their own.
# shellcheck source=tests/loading/helpers.sh
source "$ACS_SOURCE/tests/loading/helpers.sh"

hidden=(-static-libstdc++ "-Wl,--exclude-libs,ALL")
acs-clang++ "${flags[@]}" -c "$here/private_runtime.cpp" -o "$built/plugin.o"
stock-clang++ "${flags[@]}" -c "$here/private_runtime.cpp" -o "$built/stock_plugin.o"
acs-clang++ -shared "$built/plugin.o" "${hidden[@]}" -o "$built/private.so"
plain-cc "${flags[@]}" -c "$ACS_SOURCE/tests/sysroot/main.c" -o "$built/main.o"
host() { "$1" "${flags[@]}" "$here/private_runtime_host.cpp" "$built/main.o" -o "$2"; }
host acs-clang++ "$built/host"

# Opens each plugin that it is given, and tries all that are open.
cat >"$built/opener.c" <<'EOF'
#include <dlfcn.h>
#include <stdio.h>
int main(int count, char **names) {
  _Bool (*works[count])(void);
  for (int index = 1; index < count; ++index) {
    void *plugin = dlopen(names[index], RTLD_NOW);
    if (plugin == NULL)
      return puts(dlerror());
    works[index] = dlsym(plugin, "works");
    if (!works[index]() || !works[1]())
      return 1;
  }
  return puts("ok") < 0;
}
EOF
plain-cc "$built/opener.c" -o "$built/opener"

test_exceptions_pass_between_copies_of_our_runtime() {
  expect_not_in "$(llvm-nm --dynamic "$built/private.so")" __cxa_throw
  expect_ok "$built/host" pointers_from_the_plugin
  expect_ok "$built/host" future_from_the_plugin
  expect_ok "$built/host" pointer_to_the_plugin
}

test_header_from_another_copy_is_still_authenticated() {
  expect_error "acs: forged exception header" \
    acs-run --env "LD_LIBRARY_PATH=$built" "$built/host" forged_destructor
  stock-clang++ -shared "$built/stock_plugin.o" -o private.so
  host stock-clang++ control
  expect_in "$(acs-run --env LD_LIBRARY_PATH=. ./control forged_destructor)" diverted
}

test_hidden_runtime_takes_no_static_tls() {
  local number
  llvm-strip "$built/private.so" -o small.so
  for number in {1..130}; do cp small.so "copy$number.so"; done
  expect_ok "$built/opener" ./copy*.so
}

test_our_libcxx_and_llvms_work_in_either_order() {
  acs-clang++ -shared "$built/plugin.o" -o ours.so
  stock-clang++ -shared "$built/stock_plugin.o" -o stock.so
  expect_ok "$built/opener" ./ours.so ./stock.so
  expect_ok "$built/opener" ./stock.so ./ours.so
}

run_tests "$@"
