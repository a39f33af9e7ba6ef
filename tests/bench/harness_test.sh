#!/bin/bash
# The harness, on one small table, in a copy of the folders that scripts/bench gives it.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"
use_qemu_7

prefix=$(mktemp -d)
trap 'rm -rf "$prefix"' EXIT
work=$prefix/bench
page=$work/source/docs/performance.md
mkdir -p "$work/source/docs"
ln -s "$ACS_PREFIX"/{bin,lib,stock,support} "$prefix"
ln -s "$ACS_SOURCE"/{bench,support,libunwind-acs} "$work/source"
make --silent --directory="$work" --file=source/bench/Makefile acs-bench

bench() { (cd "$work" && ./acs-bench "$@"); }

# figure ROW FIELD reads the results of the last run.
figure() { jq -e ".tables[0].rows[] | select(.name == \"$1\") | .$2" "$work/results.json"; }

test_counts_do_not_depend_on_the_environment() {
  bench backtrace/10 >first
  PADDING=$(printf '%1234s' '') bench backtrace/10 >second
  expect_in "$(<first)" "a whole backtrace"
  cmp first second
}

# LLVM has N2 issue one PAC instruction in five cycles, and no core retire ten instructions in one.
test_model_is_of_the_executed_instructions() {
  bench throw/1 'throw-model/1-*'
  local instructions pac
  instructions=$(figure 1 values.wide) pac=$(figure 1 pac.wide)
  jq -e "[.tables[1].rows[].values.wide] as [\$v2, \$n2] | $pac > 0 and \$n2 >= 5 * $pac and
    \$n2 > \$v2 and \$v2 > $instructions / 10 and \$n2 < 2 * $instructions" "$work/results.json"
}

test_profile_adds_up_to_the_row() {
  bench backtrace/10
  local profile
  profile=$(bench --profile backtrace/10)
  expect_in "$profile" _Unwind_Backtrace
  expect_equal "$(awk '/in all$/ { print $1 }' <<<"$profile")" "$(figure 10 values.wide).0"
}

test_update_replaces_only_the_measured_table() {
  printf '%s\n' before '<!-- table foreign -->' stale '<!-- end -->' '<!-- table throw -->' kept \
    '<!-- end -->' after >"$page"
  bench --update-docs foreign
  expect_in "$(<"$page")" $'before\n<!-- table foreign -->\n\n| Instructions per uninstrumented'
  expect_in "$(<"$page")" $'<!-- end -->\n<!-- table throw -->\nkept\n<!-- end -->\nafter'
  expect_not_in "$(<"$page")" stale
}

test_update_refuses_a_table_without_its_end() {
  printf '%s\n' '<!-- table foreign -->' prose '<!-- table throw -->' '<!-- end -->' | tee was >"$page"
  expect_error "has no '<!-- end -->' after the table foreign" bench --update-docs foreign
  expect_error "shows none of these tables" bench --update-docs calls
  cmp was "$page"
}

test_manual_shows_only_tables_that_are_measured() {
  local table
  while read -r table; do
    expect_in "$(bench --list)" "$table/"
  done < <(sed -n 's/^<!-- table \(.*\) -->$/\1/p' "$ACS_SOURCE/docs/performance.md")
  grep -qx '<!-- table programs -->' "$ACS_SOURCE/docs/performance.md"
}

test_names_bad_arguments() {
  expect_error "no table or row matches 'throw/7'" bench throw/7
  expect_error "unknown option '--fast'" bench --fast
  expect_error "unknown variant 'icc'" bench --profile=icc throw/10
  expect_error "--rounds takes a number" bench --rounds=0
  expect_error "has no profile" bench --profile compile
  expect_error "has no column for libgcc" bench --profile=libgcc programs
  expect_error "needs all the rows" bench --update-docs throw/10
  expect_error "cannot be combined" bench --list --update-docs
}

run_tests "$@"
