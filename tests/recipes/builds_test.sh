#!/bin/bash
# The recipes for building a project.
# shellcheck source=tests/recipes/page.sh
source "$ACS_SOURCE/tests/recipes/page.sh"

test_configure_runs_its_probes() {
  cat >configure.ac <<'EOF'
AC_INIT([probe], [1])
AC_PROG_CC
AC_RUN_IFELSE([AC_LANG_PROGRAM([], [return (char)-1 < 0;])], [echo "char is unsigned"])
AC_RUN_IFELSE([AC_LANG_PROGRAM([], [return 1;])], [], [echo "a probe can fail"])
EOF
  autoconf
  expect_error "cannot run test program" ./configure --host=aarch64-linux-gnu CC=acs-clang
  output=$(follow_recipe "Configure scripts that run their probes")
  expect_in "$output" "char is unsigned"
  expect_in "$output" "a probe can fail"
  echo 'int main(void) {}' | ./probing-cc -x c - -o program
  acs-check program
}

prepare_go() {
  "$ACS_SOURCE/scripts/install-packages" cgo
  export GOCACHE=$go_cache GOPROXY=off GOFLAGS=-p=1
  echo 'module app' >go.mod
}

test_cgo_is_protected() {
  prepare_go
  cp "$sample"/{jump.c,sample.h} .
  cat >main.go <<'EOF'
package main

// #include "sample.h"
// int call_back(void);
import "C"
import "os"
import "runtime"

//export collect
func collect() { runtime.GC() }

func main() {
	if len(os.Args) > 1 {
		C.sample_jump_to_expired_buffer()
	}
	results := make(chan C.int)
	go func() { results <- C.call_back() }()
	os.Stdout.WriteString(string(rune('0' + <-results)))
}
EOF
  echo 'void collect(void); int sample_jump(int);
    int call_back(void) { collect(); return sample_jump(7); }' >back.c
  expect_equal "$(follow_recipe "Go's cgo")" 7
  expect_equal "$(mode_of app sample_jump)" wide
  expect_error "acs: longjmp" acs-run ./app expired
}

test_cgo_of_the_standard_library_needs_the_flag() {
  prepare_go
  printf 'package main\nimport ("os"; "os/user")
func main() { me, _ := user.LookupId("0"); os.Stdout.WriteString(me.Username) }\n' >main.go
  expect_equal "$(follow_recipe "Go's cgo")" root
  sed -i 's/-ldflags=[^ ]*//' recipe
  expect_error libunwind-acs.so.1 bash -eu recipe
}

go_cache=$(mktemp -d)
trap 'rm -r "$go_cache"' EXIT
run_tests "$@"
