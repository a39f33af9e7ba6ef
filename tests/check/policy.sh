#!/bin/bash
# --require and --allow.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# build OUTPUT [FLAG...]
build() {
  acs-clang -O2 -fPIC -x c - -x none -o "$@" <<<'int getpid(void);
    int main(void) { return getpid() == 0; }'
}

# Makes `old`, whose gaps are the functions legacy_read, legacy_write and re.part.0.
build_with_gaps() {
  acs-clang -O2 -fno-acs -c -x c - -o legacy.o <<<'int getpid(void);
    int legacy_read(void) { return getpid() + 1; } int legacy_write(void) { return getpid() + 2; }
    int clone_of_re(void) __asm__("re.part.0"); int clone_of_re(void) { return getpid() + 3; }'
  build old legacy.o "$@"
}

# gaps_left LIST FILE... prints the number of gaps in each file. LIST is a format of printf.
gaps_left() {
  printf '%b' "$1" >allowed
  query .gaps --allow=allowed "${@:2}" 2>/dev/null
}

test_each_requirement() {
  local all=--require=wide,fresh,strict,signals
  build plain
  build masked.o -c -facs=masked
  build weak -facs=nomask -facs-longjmp=bound
  build strong -facs-strict -facs-signals
  expect_status 0 plain masked.o weak
  expect_status 0 $all strong
  expect_status 1 --require=wide --require=fresh masked.o
  expect_equal "$(query '.problems | join(",")' $all --require=sysroot plain masked.o weak strong)" \
    "lacks-strict,lacks-signals,lacks-sysroot lacks-wide $(
      echo lacks-{wide,fresh,strict,signals,sysroot} | tr ' ' ,) lacks-sysroot"
  expect_status 2 --require= plain
  expect_error "'wid' is none of wide, fresh," acs-check --require=fresh,wid plain
}

test_a_program_sets_the_policy_for_its_libraries() {
  build library.so -shared
  build app -facs-strict
  build static -static-pie
  expect_status 1 --require=strict library.so
  expect_in "$(acs-check --require=sysroot library.so 2>&1)" "warning: --require: no program"
  expect_status 0 --require=strict library.so app
  expect_status 0 --require=strict,wide,fresh --needed app
  expect_status 1 --require=strict static app
}

test_functions_are_allowed_by_name_glob_or_address() {
  build_with_gaps
  llvm-strip old -o stripped
  expect_equal "$(gaps_left '' old)" 3
  expect_equal "$(gaps_left 'legacy\nlegacy_read\n' old stripped)" "2 3"
  expect_equal "$(gaps_left "$(query '.unprotected[] | select(.name == "legacy_read") | .address' old)" \
    stripped)" 2
  expect_equal "$(gaps_left 'legacy_*\nre' old)" 0
  expect_status 0 --allow=allowed old
  expect_in "$(acs-check --allow=allowed old)" "protected, with 3 allowed gaps"
  expect_equal "$(query '.allowed, ([.unprotected[] | select(.gap)] | length)' --allow=allowed old)" "3 0"
}

test_a_glob_for_functions_allows_no_problem() {
  build_with_gaps -Wl,-z,execstack
  expect_equal "$(gaps_left 'e*\n[lr]e*\n' old)" 1
  expect_equal "$(gaps_left 'executable-stack\n' old)" 3
  expect_equal "$(query '.allowed_problems[], (.problems | length)' --allow=allowed old)" \
    "executable-stack 0"
  expect_equal "$(gaps_left 'exec*-stack\n' old)" 3
}

test_an_entry_can_be_for_some_files() {
  build_with_gaps
  mkdir bin
  cp old bin/new
  llvm-ar rc parts.a legacy.o
  expect_equal "$(gaps_left 'new: *' old bin/new)" "3 0"
  expect_equal "$(gaps_left 'bin/*:legacy_read\nld: *' ./old "$PWD/bin/new")" "3 2"
  expect_equal "$(gaps_left 'legacy.o: legacy_*\nno-table' parts.a old)" "1 3"
}

test_flaws_are_allowed_by_function_or_all_by_name() {
  build_victim victim.o -c
  erase victim.o plain 'orr x28'
  expect_equal "$(gaps_left 'no-prologue' victim.o)" 1
  expect_equal "$(gaps_left plain victim.o)" 0
  expect_equal "$(gaps_left "$(query '.flaws[].flaw' victim.o | tr ' ' '\n')" victim.o)" 0
}

test_list_is_read_as_people_save_it() {
  local list
  build_with_gaps
  printf '# caf\xc3\xa9\n\nlegacy_read  # why\n\tlegacy_write\nold : re' >unix
  sed 's/$/\r/; 1s/^/\xef\xbb\xbf/' unix >windows
  tr '\n' '\r' <unix >mac
  iconv -f UTF-8 -t UTF-16 unix >utf16
  iconv -f UTF-8 -t UTF-16BE unix >unmarked
  iconv -f UTF-8 -t LATIN1 unix >latin
  printf '"# why, and who",\n"legacy_read",\n,\nlegacy_write\xc2\xa0;\nre\n' >spreadsheet
  for list in unix windows mac utf16 unmarked latin spreadsheet; do
    expect_equal "$(acs-check --allow=$list old 2>&1 | head -n 1)" \
      "old (dynamically linked): protected, with 3 allowed gaps"
    expect_not_in "$(acs-check --allow=$list old 2>&1)" "matched nothing"
  done
  expect_status 0 --allow=<(echo 'legacy_*') --allow=<(echo re) old
}

test_entries_that_match_nothing_are_named() {
  build_with_gaps
  printf 'legacy_*\nlegacy_read\nre\nmain\ngone\e: relro\n' >allowed
  expect_status 0 --allow=allowed old
  expect_equal "$(acs-check --allow=allowed old 2>&1 >/dev/null)" \
    "acs-check: warning: allowed: line 4: 'main' matched nothing
acs-check: warning: allowed: line 5: 'gone\\x1b: relro' matched nothing"
}

test_list_that_cannot_be_understood() {
  build plain
  expect_status 2 --allow=missing plain
  expect_error "plain: it is not text" acs-check --allow=plain plain
  expect_error ".: cannot read" acs-check --allow=. plain
  expect_error "line 2: 'a, b' is not one NAME" acs-check --allow=<(printf 'a\na, b') plain
  expect_error "line 1: 'plain: ' is not one NAME" acs-check --allow=<(echo plain:) plain
  expect_error "give the mangled name" acs-check --allow=<(echo 'old::read') plain
}

run_tests "$@"
