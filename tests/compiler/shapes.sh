# shellcheck shell=bash
# For scripts that build shapes.cpp. Their first argument is the library with check_shapes.cpp.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
here=$ACS_SOURCE/tests/compiler
checker=$1
shift
modes=(wide masked nomask)
# One shape's frame is larger than the usual stack.
ulimit -s 65536

# compile_shapes FLAG... makes shapes.o.
compile_shapes() { acs-clang++ -std=c++20 "$@" -c "$here/shapes.cpp" -o shapes.o; }

# check_linked FLAG... links the program `shapes` from shapes.o, or other inputs, and runs it.
check_linked() {
  acs-clang++ "$@" "$checker" -o shapes
  acs-run ./shapes protected
}

# check_shapes FLAG... does both, in each mode.
check_shapes() {
  local mode
  for mode in "${modes[@]}"; do
    echo "-facs=$mode $*"
    compile_shapes "-facs=$mode" "$@"
    check_linked "$@" shapes.o
    expect_equal "$(mode_of shapes plain)" "$mode"
  done
}

# code_of FILE FUNCTION prints the function's instructions, one to a line.
code_of() {
  llvm-objdump --disassemble-symbols="$2" --no-show-raw-insn --no-leading-addr "$1" |
    sed -n 's/^ *\t//p' | tr '\t' ' '
}
