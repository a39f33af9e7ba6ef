#!/bin/bash
# Every file, symbol, declaration, flag and command of the release is still there.
# shellcheck source=tests/released/helpers.sh
source "$ACS_SOURCE/tests/released/helpers.sh"
old_source=$ACS_RELEASE/source

# expect_kept OLD NEW: each line of the first list, which is not empty, is in the second.
expect_kept() {
  [[ -n $1 ]] || fail "found nothing in the release"
  expect_equal "$(comm -23 <(sort -u <<<"$1") <(sort -u <<<"$2") | xargs)" ""
}

files_in() { (cd "$1" && find bin lib share ! -type d); }

test_files() { expect_kept "$(files_in "$old_prefix")" "$(files_in "$ACS_PREFIX")"; }

# exports_of OPTION FILE... prints "file:name", with the version if there is one. A version that is
# no longer the default still serves.
exports_of() {
  local file
  for file in "${@:2}"; do
    llvm-readelf "$1" --wide "$file" | awk -v file="${file##*/}" '
      $5 ~ /GLOBAL|WEAK/ && $6 == "DEFAULT" && $7 != "UND" { sub("@@", "@", $8); print file ":" $8 }'
  done
}

# Whatever needs libacs-signals.so.1 also gets libunwind-acs.so.1, so a name may move there.
test_symbols_of_shared_libraries() {
  local moved='s/^libacs-signals.so.1:/libunwind-acs.so.1:/'
  expect_in "$(needed_by "$ACS_LIBRARIES/libacs-signals.so.1")" libunwind-acs.so.1
  expect_kept "$(exports_of --dyn-syms "$old_libraries"/*.so.1 | sed "$moved")" \
    "$(exports_of --dyn-syms "$ACS_LIBRARIES"/*.so.1 | sed "$moved")"
}

test_symbols_of_archives() {
  expect_kept "$(exports_of --syms "$old_libraries"/*.a)" "$(exports_of --syms "$ACS_LIBRARIES"/*.a)"
}

# The release's own users of <acs.h>, <unwind.h> and <libunwind.h>.
test_declarations() {
  local sources
  mapfile -t sources < <(grep -rlE '#include <(acs|unwind|libunwind)\.h>' --include='*.c' \
    "$old_source/tests/dropin")
  [[ ${#sources[@]} -gt 0 ]] || fail "found no sources"
  new acs-clang -fsyntax-only -Wall -Werror -D_GNU_SOURCE "-I$old_source/tests" "${sources[@]}"
}

macros_of() {
  "$1" acs-clang -E -dM -include acs.h -include unwind.h -include libunwind.h -x c /dev/null |
    cut -d ' ' -f 2
}

test_macros() { expect_kept "$(macros_of old)" "$(macros_of new)"; }

test_compiler_flags_choose_the_same_modes() {
  local flag
  echo 'int g(void); int f(void) { return g() + 1; }' >f.c
  for flag in -O1 -facs={wide,masked,nomask} -fno-acs; do
    old acs-clang "$flag" -c f.c -o old.o
    new acs-clang "$flag" -c f.c -o new.o
    expect_equal "$(mode_of new.o f)" "$(mode_of old.o f)"
  done
}

test_flags_of_the_manual_link() {
  local flag flags
  flags=$(sed -n '/^| Flag/,/^$/p' "$old_source/docs/flags.md" | cut -d '|' -f 2 |
    grep -oE -- '-[-a-z+=]{3,}' | grep -vxE -- '-+|--help|--version|-facs-sysroot') # gcc_test.sh tries the last.
  expect_in "$flags" -facs-signals
  old acs-clang -O1 -c "$sample"/{jump.c,throw.cpp,main.cpp}
  for flag in $flags; do
    expect_quiet new acs-clang++ "$flag" jump.o throw.o main.o -o program
    expect_sample_works acs-run ./program
  done
}

options_of() { "$1" "$2" --help | grep -oE -- '--[a-z][-a-z]+'; }

test_options_of_commands() {
  local command
  for command in acs-check acs-run; do
    expect_kept "$(options_of old "$command")" "$(options_of new "$command")"
  done
  for command in "$old_prefix"/bin/*; do
    expect_in "$(new "${command##*/}" --version)" "$ACS_VERSION"
  done
}

json_fields_of() { "$1" acs-check --json program | jq -r 'paths | map(strings) | join(".")'; }

test_fields_of_the_json_report() {
  old acs-clang++ -O1 -x c "$sample/jump.c" -x none "$sample"/{throw,main}.cpp -o program
  expect_kept "$(json_fields_of old)" "$(json_fields_of new)"
}

gdb_commands_of() {
  gdb-multiarch -nx -batch -x "$(find "$1/share" -name acs-gdb.py)" -ex 'complete acs '
}

test_gdb_commands() {
  expect_kept "$(gdb_commands_of "$old_prefix")" "$(gdb_commands_of "$ACS_PREFIX")"
}

test_scripts() {
  local script
  for script in "$old_source"/scripts/*; do
    [[ ! -x $script || -x $ACS_SOURCE/scripts/${script##*/} ]] || fail "${script##*/} is gone"
  done
}

run_tests "$@"
