#!/bin/bash
# The harness, on one small table, in a copy of the folders that scripts/bench gives it.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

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

test_estimate_charges_four_cycles_for_a_pac_instruction() {
  bench backtrace/10
  local pac
  pac=$(figure 10 pac.wide)
  ((pac > 0))
  expect_equal "$(figure 10 cycles.wide)" $(($(figure 10 values.wide) - pac + 4 * pac))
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
  expect_error "has no '<!-- table foreign -->' followed by" bench --update-docs foreign
  cmp was "$page"
}

test_manual_has_a_place_for_every_table() {
  local table
  for table in $(bench --list | cut -d / -f 1 | uniq); do
    grep -qx "<!-- table $table -->" "$ACS_SOURCE/docs/performance.md" || fail "no table $table"
  done
  [[ -n ${table-} ]]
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
