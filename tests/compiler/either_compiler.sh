# shellcheck shell=bash
# shellcheck disable=SC2034 # The scripts that source this use its variables.
# For scripts that test both plugins. Their first argument is clang or gcc.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"
compiler=$1
shift
if [[ $compiler == clang ]]; then
  cc=acs-clang cxx=acs-clang++ stock=stock-clang
  kinds_of_lto=(-flto -flto=thin distributed)
else
  cc=acs-gcc cxx=acs-g++ stock=aarch64-linux-gnu-gcc
  kinds_of_lto=(-flto "-flto -flto-partition=max")
fi

# compile_for_lto KIND ARGUMENT...
compile_for_lto() {
  local flags
  read -ra flags <<<"${1/distributed/-flto=thin}"
  "$cc" -O2 "${flags[@]}" "${@:2}" -c
}

# link_with_lto KIND OBJECT... makes `program`. A distributed build compiles each object by itself,
# with an index that a first link has written.
link_with_lto() {
  local flags object objects=("${@:2}")
  if [[ $1 != distributed ]]; then
    read -ra flags <<<"$1"
    "$cc" -O2 "${flags[@]}" "${objects[@]}" -o program
    return
  fi
  "$cc" -flto=thin "${objects[@]}" -Wl,--thinlto-index-only -o program
  for object in "${objects[@]}"; do
    "$cc" -O2 -c -x ir "$object" "-fthinlto-index=$object.thinlto.bc" -o "$object.native"
  done
  "$cc" "${objects[@]/%/.native}" -o program
}

# code_of FILE FUNCTION prints the instructions without addresses, and without padding after them.
code_of() {
  instructions_of "$1" "$2" | sed 's/^[0-9]* //; s/0x[0-9a-f]* <.*//' | sed -z 's/\(nop\n\)*$//'
}
