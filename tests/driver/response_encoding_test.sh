#!/bin/bash
# Response files as Windows tools write them.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

# encode ENCODING copies its input, behind a byte-order mark.
encode() { cat <(printf '\xef\xbb\xbf') - | iconv -f UTF-8 -t "$1"; }

test_utf16_is_read_as_by_clang() {
  local encoding ours
  for encoding in UTF-16LE UTF-16BE; do
    printf -- '-DV1="é Ā€"\r\n@inner\r\n' | encode "$encoding" >outer
    printf -- '-DV2=😀' | encode "$encoding" >inner
    ours=$(acs-clang -w -E -dM -x c /dev/null @outer | grep 'define V')
    expect_equal "$ours" $'#define V1 é Ā€\n#define V2 😀'
    expect_equal "$ours" "$(clang -w -E -dM -x c /dev/null @outer | grep 'define V')"
  done
}

test_utf16_may_hold_our_flags_or_nothing() {
  echo -fno-acs | encode UTF-16LE >flags
  encode UTF-16BE </dev/null >empty
  expect_not_in "$(acs-clang -E -dM -x c /dev/null @flags @empty)" __ACS__
}

test_broken_utf16_is_refused() {
  local bytes
  for bytes in '-' '\x3d\xd8' '\x3d\xd8-\0' '\0\xde\0\xde'; do
    printf '\xff\xfe%b' "$bytes" >flags
    expect_error "'flags' is marked as UTF-16, but holds half a character" acs-clang @flags
  done
}

test_other_wide_encodings_are_refused() {
  echo -c | encode UTF-32LE >utf32
  expect_error "'utf32' holds a NUL byte" acs-clang @utf32
  echo -c | iconv -f UTF-8 -t UTF-16BE >unmarked
  expect_error "UTF-16 with a byte-order mark" acs-clang @unmarked
}

run_tests "$@"
