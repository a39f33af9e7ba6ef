#!/bin/bash
# usage: fuzz.sh NAME FUZZER RUNS
# Runs a fuzzer from freshly made seeds: RUNS times with a fixed seed, or for $ACS_FUZZ_SECONDS.
# An input that fails is left beside the fuzzer.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# Each section of that name becomes a seed.
dump_sections() {
  local offset size
  build_victim victim.o -c -ffunction-sections
  llvm-readelf --section-headers victim.o | sed 's/.*\]//' |
    awk -v name="$1" 'index($1, name) == 1 { print $4, $5 }' | while read -r offset size; do
    dd if=victim.o of="seeds/$offset" bs=1 skip=$((0x$offset)) count=$((0x$size)) status=none
  done
}

seed_cfi() {
  dump_sections .eh_frame
  stock-clang -c "$ACS_SOURCE/tests/foreign/every_rule.S" "$ACS_SOURCE/tests/foreign/odd_frames.S"
  llvm-objcopy --dump-section .eh_frame=seeds/every_rule every_rule.o
  llvm-objcopy --dump-section .eh_frame=seeds/odd_frames odd_frames.o
}

seed_lsda() { dump_sections .gcc_except_table; }

seed_table() { dump_sections acs_layouts; }

seed_check_input() {
  build_victim seeds/wide.o -c -fPIC
  build_victim seeds/masked.o -c -facs=masked
  acs-clang++ -shared -s -Wl,-z,max-page-size=4096 seeds/wide.o -o seeds/library.so
  llvm-objcopy --strip-sections seeds/library.so seeds/headerless.so
  llvm-objcopy --strip-debug "$ACS_LIBRARIES/libacs-module.a" seeds/archive.a
}

seed_response_file() {
  printf '%s\n' '-O2 "a b.c" -DA=\"x\"' "'it'\\''s' \"\" @more" >seeds/quotes
  printf '\xef\xbb\xbf-c\r\nmain.c\r\n' >seeds/windows
  printf '\xff\xfe-\0c\0 \0\x3d\xd8\x00\xde' >seeds/utf16
}

limit=(-seed=1 "-runs=$3")
[[ -z ${ACS_FUZZ_SECONDS-} ]] || limit=("-max_total_time=$ACS_FUZZ_SECONDS")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
mkdir seeds
"seed_$1"
[[ -n $(ls seeds) ]] || fail "no seeds"
"$2" "${limit[@]}" -timeout=60 -verbosity=0 -print_funcs=0 -print_final_stats=1 "-artifact_prefix=$2-" seeds
