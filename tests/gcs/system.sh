# shellcheck shell=bash
# Debian unstable's QEMU and C library have the guarded control stack.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"
# shellcheck source=tests/support/use-qemu.sh
source "$ACS_SOURCE/tests/support/use-qemu.sh"

# Turns it on for every dynamic program, marked or not. Leaves a folder in the current one.
use_guarded_stack() {
  local folder=$ACS_PREFIX/systems/unstable
  mkdir -p "$folder"
  # Once, though several tests may ask at the same time.
  (
    flock 9
    [[ -x $folder/bin/qemu-aarch64 && -d $folder/sysroot ]] || fetch_system unstable
  ) 9<"$folder"
  # shellcheck disable=SC2317,SC2329 # The next two call it.
  fetch_system() { :; }
  use_qemu_of unstable
  use_libraries_of unstable
  export QEMU_SET_ENV=GLIBC_TUNABLES=glibc.cpu.aarch64_gcs=3
  stock-clang -x c - -o is_guarded <<<'int main(void) {
    register long off __asm__("x16") = 1; __asm__("hint #40" : "+r"(off)); return (int)off; }'
  acs-run ./is_guarded || fail "the guarded control stack is off"
}
