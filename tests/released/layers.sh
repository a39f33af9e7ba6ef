# shellcheck shell=bash
# Builds the parts of the program that throws, jumps and traces across every pair of its layers.
# shellcheck source=tests/released/helpers.sh
source "$ACS_SOURCE/tests/released/helpers.sh"
tests=$ACS_SOURCE/tests
built=$(mktemp -d)
trap 'rm -r "$built"' EXIT

# build_layer old|new NAME [FLAG...] makes $built/old_NAME.o or $built/new_NAME.o.
build_layer() {
  local name=$1_$2 source
  for source in exceptions/frames released/layer; do
    "$1" "${compiler:-acs-clang++}" -std=c++20 -O2 -fPIC -w "-I$tests" "-DBUILD=$name" "${@:3}" \
      -include released/layer.h -c "$tests/$source.cpp" -o "$built/$name.${source#*/}"
  done
  ld.lld -r "$built/$name".{frames,layer} -o "$built/$name.o"
}

# build_main old|new [FLAG...] makes $built/old-main.o or $built/new-main.o.
build_main() {
  "$1" "${compiler:-acs-clang++}" -std=c++20 -O1 -fPIC "-I$tests" "${@:2}" \
    -c "$tests/released/main.cpp" -o "$built/$1-main.o"
}

# expect_layers COUNT PROGRAM [ARGUMENT...]
expect_layers() {
  expect_equal "$(run_on_new_runtime "${@:2}")" "$1 layers"
  "${check:-acs-check}" "$2"
}
