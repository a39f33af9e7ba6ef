# shellcheck shell=bash
# shellcheck disable=SC2034,SC2154 # scripts/sysroot and its parts share their variables.
# Runs the steps of the sysroot's build, and remembers which are done.

triple=aarch64-linux-gnu

# glibc's makefiles cannot take a path with a space, so all that they see is reached through links
# in a folder without one. Its name depends on the build folder's alone, as configure records it.
choose_work_folder() {
  work=$build/sysroot-work
  [[ $root$build =~ [^A-Za-z0-9/._+-] ]] || return 0
  work=${TMPDIR:-/tmp}/acs-sysroot-$(sha256sum <<<"$build" | cut -c 1-12)
  # shellcheck disable=SC2174 # Only the last folder is ours.
  mkdir -p -m 700 "$work"
  [[ -O $work && ! -L $work ]] || die "$work belongs to someone else"
}

open_work_folder() {
  choose_work_folder
  mkdir -p "$work"/{done,logs,tools}
  exec 8>"$work/lock"
  flock --nonblock 8 || die "another scripts/sysroot is at work in $work"
  ln -sfn "$build" "$work/tools/prefix"
  ln -sfn "$root/sysroot" "$work/tools/scripts"
  export ACS_TOOLS=$work/tools/scripts ACS_FLAGS=
  compiler=$ACS_TOOLS/compiler
  gcc_major=$("$triple-gcc" -dumpversion | cut -d . -f 1)
  export ACS_PREFIX=$work/tools/prefix ACS_LIBGCC=$work/libgcc
  export ACS_PARTS=$ACS_PREFIX/target/sysroot LC_ALL=C
  # These are meant for the host, if for anything.
  unset CC CXX CFLAGS CXXFLAGS CPPFLAGS LDFLAGS LIBS MAKEFLAGS LD_LIBRARY_PATH CONFIG_SITE
}

fetch_sources() { "$root/scripts/fetch-arm64" "$work/packages" sysroot; }

source_version() {
  sed -n '1s/^[^(]*(\([^)]*\)).*/\1/p' "$work/packages/usr/src/$1/debian/changelog"
}

# forget_if_changed NAME STEPS FILE... forgets the steps if the files differ from last time.
forget_if_changed() {
  local record=$work/done/$1 steps=$2 digest each
  shift 2
  digest=$(cat "$@" | sha256sum)
  [[ ! -f $record || $(<"$record") != "$digest" ]] || return 0
  for each in $steps; do
    rm -f "$work/done/$each"
  done
  echo "$digest" >"$record"
}

forget_outdated_steps() {
  local runtime=$build/lib/acs/$triple/lib links="build_glibc build_libstdcxx assemble"
  forget_if_changed compiler "unpack_gcc build_libgcc configure_glibc configure_libstdcxx $links" \
    "$build/lib/acs/acs_gcc.so" "$root"/sysroot/{compiler,edit-object,gcc-source.sh,glibc.sh,lib*.sh,include/*}
  forget_if_changed glibc-parts "build_glibc assemble" "$root/sysroot/link-library" \
    "$ACS_PARTS"/lib{libc,library,loader,report,loader-report}.a
  forget_if_changed libstdcxx-parts "build_libstdcxx assemble" "$ACS_PARTS/libexceptions.a" \
    "$runtime/libacs-module.a" "$root/sysroot/link-library"
  forget_if_changed runtime assemble "$runtime"/*.so.1 "$ACS_PARTS/libstatic.a" \
    "$root"/sysroot/{assemble.sh,copyright}
  [[ -d $build/lib/acs/$triple/sysroot && -f $(tarball_path) ]] || rm -f "$work/done/assemble"
}

# Every half minute, for as long as the script runs.
show_progress() {
  local began=$SECONDS next=30 count
  while sleep 1 && kill -0 $$ 2>/dev/null; do
    ((SECONDS - began >= next)) || continue
    count=$(grep -c -e ' -c ' "$1") || true
    if ((count > 0)); then
      echo "    $next s, $count files compiled" >&2
    else
      echo "    $next s" >&2
    fi
    next=$((next + 30))
  done
}

# A tool that was killed leaves a file that make would take for finished. So this removes from a
# build folder what is empty, or was written in the last seconds before the interruption.
drop_unfinished() {
  local newest
  if [[ -f $1/unfinished ]]; then
    newest=$(find "$1" -type f -printf '%T@\n' | sort -n | tail -n 1)
    find "$1" -type f -regextype egrep -regex '.*\.(o|os|oS|a|lo|la)' \
      \( -empty -o -newermt "@$((${newest%.*} - 10))" \) -delete
  fi
  touch "$1/unfinished"
}

# step TITLE FUNCTION runs the function, unless an earlier run has, with its output in a log.
step() {
  local log=$work/logs/$2.log
  steps=$((${steps-0} + 1))
  [[ ! -f $work/done/$2 ]] || return 0
  say "[$steps/8] $1"
  show_progress "$log" 8>&- &
  local watcher=$! status=0
  set +e
  (
    set -e
    "$2"
  ) >"$log" 2>&1
  status=$?
  set -e
  kill "$watcher"
  if [[ $status -ne 0 ]]; then
    tail -n 20 "$log" | cut -c 1-300 >&2
    die "$1 failed; the whole log is $log"
  fi
  touch "$work/done/$2"
}
