#!/bin/bash
# The scripts that measure and rewrite docs/security.md.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
publish=$ACS_SOURCE/bench/security/publish
page=$ACS_SOURCE/docs/security.md

prose_of() { sed '/^<!-- begin /,/^<!-- end /d' "$1"; }

test_fills_the_tables_and_keeps_the_prose() {
  sed '/^<!-- begin /,/^<!-- end /{/^<!--/!s/.*/stale/}' "$page" >page.md
  "$publish" --quick "$TAMPER_VICTIMS" page.md
  expect_equal "$(prose_of page.md)" "$(prose_of "$page")"
  expect_not_in "$(<page.md)" $'\nstale\n'
  expect_equal "$(grep -c '^|' page.md)" "$(grep -c '^|' "$page")"
  # Wilson's intervals for 100 of 100 and for 0 of 100.
  expect_in "$(<page.md)" '| 100/100 (96.30–100%) | 0/100 (0–3.7%) |'
  expect_in "$(<page.md)" '| Return address, then throw | **diverted** |'
}

test_refuses_a_page_without_markers() {
  grep -v 'end matrix' "$page" >page.md
  expect_error "needs the lines <!-- begin matrix -->" "$publish" "$TAMPER_VICTIMS" page.md
}

test_leaves_the_page_alone_if_a_measurement_fails() {
  cp "$page" page.md
  expect_error "forgery.nomask" "$publish" --quick . page.md
  cmp "$page" page.md
}

run_tests "$@"
