#!/bin/bash
# Folders, links, and the libraries that --needed follows.
# shellcheck source=tests/check/helpers.sh
source "$ACS_SOURCE/tests/check/helpers.sh"

# build OUTPUT [FLAG...]
build() {
  mkdir -p "$(dirname "$1")"
  acs-clang -O2 -fPIC -x c - -x none -o "$1" -Wl,--no-as-needed -Wno-unused-command-line-argument \
    "${@:2}" <<<'int getpid(void); int main(void) { return getpid() == 0; }'
}

# library OUTPUT [FLAG...]
library() { build "$1" -shared "-Wl,-soname,${1##*/}" "${@:2}"; }

test_what_is_not_aarch64_code_is_passed_over() {
  build image/bin/app -g
  build image/lib/good.o -c
  build image/lib/bitcode.o -c -flto
  llvm-objcopy --only-keep-debug image/bin/app image/lib/app.debug
  llvm-mc -filetype=obj /dev/null -triple=x86_64-linux-gnu -o image/lib/x86.o
  llvm-mc -filetype=obj /dev/null -triple=powerpc64-linux-gnu -o image/lib/big.o
  echo text >image/.hidden
  : >image/empty
  mkfifo image/pipe
  llvm-ar rc image/package.deb image/.hidden image/lib/x86.o
  expect_status 0 image
  expect_equal "$(query .file image/ 2>/dev/null)" "image/bin/app image/lib/good.o"
  expect_equal "$(acs-check image | tail -n 1)" "summary: 2 protected, 0 with gaps, 7 passed over"
}

test_damaged_or_partly_readable_code_is_not_passed_over() {
  build image/good.o -c
  build image/bare.o -c -fno-acs
  build bitcode.o -c -flto
  expect_status 1 image
  head -c 100 image/good.o >image/short.o
  llvm-ar rc image/mixed.a bitcode.o image/good.o
  expect_status 2 image
  expect_equal "$(query .status image 2>/dev/null)" "gaps protected unreadable unreadable"
  expect_error "summary: 1 protected, 1 with gaps, 2 unreadable" acs-check --json image
}

test_folder_with_nothing_to_check() {
  build image/good.o -c
  mkdir empty image/etc
  echo text >image/etc/motd
  expect_status 2 image empty
  expect_error "image/etc: nothing to check" acs-check image/etc
  expect_equal "$(query .status image image/etc image 2>/dev/null)" "protected unreadable protected"
}

test_each_file_is_checked_once_and_no_circle_is_followed() {
  build image/bin/real.o -c
  build elsewhere/linked.o -c
  build beside.o -c -fno-acs
  ln image/bin/real.o image/bin/second.o
  ln -s real.o image/bin/alias.o
  ln -s ../.. image/bin/up
  ln -s . image/here
  ln -s round image/round
  ln -s nowhere image/dangling
  ln -s ../elsewhere image/out
  ln -s ../image elsewhere/back
  expect_status 0 image
  expect_equal "$(query .file image 2>/dev/null)" "image/bin/real.o image/out/linked.o"
}

test_absolute_links_mean_the_image() {
  build image/usr/lib/good.o -c
  build outside/bare.o -c -fno-acs
  mkdir image/bin
  ln -s /usr/lib image/lib
  ln -s /usr/lib/good.o image/bin/good.o
  ln -s "$PWD/outside" image/run
  expect_equal "$(query .file image 2>/dev/null)" image/usr/lib/good.o
  expect_in "$(acs-check image 2>&1)" "warning: image/run: not followed"
  ln -s ../../../../outside/bare.o image/bin/escapes.o
  ln -s "$PWD/outside/bare.o" image/bin/bare.o
  expect_status 1 image
  expect_status 0 --root=image image/bin image/bin/good.o
  expect_status 2 --root=image image/bin/escapes.o
}

test_needed_follows_libraries_of_libraries() {
  library lib/deep/libdeep.so -fno-acs
  # shellcheck disable=SC2016 # the dynamic linker expands it
  library lib/libnear.so lib/deep/libdeep.so '-Wl,-rpath,${ORIGIN}/deep'
  # shellcheck disable=SC2016
  build bin/app lib/libnear.so '-Wl,-rpath,$ORIGIN/../lib'
  expect_status 0 bin/app
  expect_status 1 --needed bin/app
  expect_equal "$(query 'select(.status == "gaps") | .file' --needed bin/app 2>/dev/null)" \
    "$(realpath lib/deep/libdeep.so)"
  library lib/deep/libdeep.so
  expect_status 0 --needed bin/app
  expect_in "$(acs-check --needed bin/app)" "libc.so.6: not counted"
  expect_in "$(acs-check --needed bin/app)" "libunwind-acs.so.1 (dynamically linked): protected"
  expect_status 1 --needed --count-libraries bin/app
  rm lib/deep/libdeep.so
  expect_status 2 --needed bin/app
  expect_error "libdeep.so: cannot be found, and $(realpath lib/libnear.so) needs it" \
    acs-check --needed bin/app
}

test_only_an_rpath_is_handed_down() {
  library lib/libdeep.so
  library lib/libnear.so lib/libdeep.so
  patchelf --remove-rpath lib/libnear.so
  build old lib/libnear.so "-Wl,--disable-new-dtags,-rpath,$PWD/lib"
  build new lib/libnear.so "-Wl,--enable-new-dtags,-rpath,$PWD/lib"
  acs-run ./old
  expect_status 0 --needed old lib
  expect_error "libdeep.so: cannot open" acs-run ./new
  expect_error "libdeep.so: cannot be found" acs-check --needed new
}

test_needed_stays_within_the_root() {
  local root=image
  library $root/srv/libown.so.1.2 -Wl,-soname,libown.so.1
  library host/libown.so.1 -fno-acs
  build $root/bin/app host/libown.so.1 "-Wl,-rpath,$PWD/host"
  mkdir -p $root/{etc/ld.so.conf.d,opt/first,opt/second,usr/lib}
  ln -s usr/lib $root/lib
  cp -L "$ACS_SYSROOT"/lib/{libc.so.6,ld-linux-aarch64.so.1} \
    "$ACS_LIBRARIES"/lib{unwind-acs,acs-gcc_s}.so.1 $root/usr/lib
  expect_status 1 --needed $root/bin/app
  expect_error "libown.so.1: cannot be found" acs-check --needed --root=$root $root/bin/app

  echo 'include ld.so.conf.d/*.conf' >$root/etc/ld.so.conf
  printf '# comment\n/opt/first\n/opt/second # ours\n' >$root/etc/ld.so.conf.d/own.conf
  cp "$(command -v acs-check)" $root/opt/first/libown.so.1
  poke $root/opt/first/libown.so.1 16 003e0003
  ln -s /srv/libown.so.1.2 $root/opt/second/libown.so.1
  expect_status 0 --needed --root=$root $root/bin
  expect_in "$(query .file --needed --root=$root $root/bin 2>/dev/null)" $root/opt/second/libown.so.1
}

run_tests "$@"
