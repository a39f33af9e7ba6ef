#!/bin/bash
# usage: corpus.sh GENERATOR clang|gcc
# No false alarm on our own output: the comparison's corpus, a random program and the demo's attacks,
# at every level, stripped and not. Each level gets one set of hardening flags, or with
# ACS_EVERY_FLAG=1 each set in turn.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
generator=$1 compiler=$2
corpus=$ACS_SOURCE/tests/comparison/corpus
levels=(-O0 -Og -O1 -O2 -O3 -Os -Oz)
usual="-fstack-protector-strong -fstack-clash-protection -mbranch-protection=standard"
sve="-march=armv8.2-a+sve -msve-vector-bits=256"
if [[ $compiler == clang ]]; then
  cc=acs-clang cxx=acs-clang++
  hardenings=("-mspeculative-load-hardening -facs=masked" "$usual -fuse-ld=bfd" "-facs=nomask $sve"
    "-mspeculative-load-hardening $usual" "-fsanitize=undefined -fsanitize-trap=all"
    "-mharden-sls=all -fomit-frame-pointer" "-fzero-call-used-regs=all")
else
  cc=acs-gcc cxx=acs-g++
  hardenings=("-fnon-call-exceptions -ftrapv" "$usual -fuse-ld=lld" "$sve"
    "-mharden-sls=all -fnon-call-exceptions" "-funroll-loops $usual"
    "-mharden-sls=all -fomit-frame-pointer" "-fzero-call-used-regs=all -fharden-compares")
fi

# build SEED FLAG... leaves objects in objects/, and linked files in linked/.
build() {
  local flags=(-w -fPIC "${@:2}") attacks=$ACS_SOURCE/examples/attacks
  "$generator" source "$1" 1 >random.cpp
  mkdir objects linked
  cd objects
  $cc "${flags[@]}" -fexceptions -c "$corpus"/{archive,library,program}.c "$attacks"/*.c
  mv program.o c.o
  $cxx "${flags[@]}" -std=c++20 -DPLUGIN_IS_LINKED "-I$ACS_SOURCE/tests/random" \
    -c "$corpus"/{plugin,program}.cpp "$attacks"/*.cpp ../random.cpp
  $cc "${flags[@]}" -shared library.o -o ../linked/library.so
  $cxx "${flags[@]}" -shared plugin.o random.o -o ../linked/plugin.so
  $cc "${flags[@]}" c.o archive.o ../linked/library.so -o ../linked/c
  $cxx "${flags[@]}" -static {program,plugin,archive,library}.o -o ../linked/cxx
  $cc "${flags[@]}" expired_jump.o -o ../linked/jump
  $cxx "${flags[@]}" -static-libstdc++ {program,plugin,archive,library}.o -o ../linked/own-runtime
  cd ..
}

check() {
  local verdict='[.status, .verified, (.unprotected | length)] | tojson'
  echo "$compiler ${*:2}"
  rm -rf objects linked stripped
  build "$@"
  cp -r linked stripped
  aarch64-linux-gnu-strip stripped/*
  # That attack does overwrite its return address.
  expect_status 0 --allow=<(echo 'overwrite_and_throw.o: *parse_request*') objects
  expect_status 0 linked
  expect_equal "$(query "$verdict" stripped/*)" "$(query "$verdict" linked/*)"
}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
for level in "${!levels[@]}"; do
  for set in "${!hardenings[@]}"; do
    [[ $level == "$set" || -n ${ACS_EVERY_FLAG-} ]] || continue
    read -ra flags <<<"${hardenings[set]}"
    check $((level * ${#hardenings[@]} + set)) "${levels[level]}" "${flags[@]}"
  done
done
