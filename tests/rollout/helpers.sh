# shellcheck shell=bash
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# expect_run STATUS OUTPUT COMMAND...: OUTPUT has commas for newlines. Standard error goes to `said`.
expect_run() {
  local status=0
  acs-run "${@:3}" >output 2>said || status=$?
  expect_equal "$status: $(paste -s -d , output)" "$1: $2"
}
