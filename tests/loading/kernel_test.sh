#!/bin/bash
# What QEMU's user mode cannot show: memory limits, and a vfork that shares memory.
# shellcheck source=tests/loading/life_cycle.sh
source "$ACS_SOURCE/tests/loading/life_cycle.sh"

test_on_a_real_kernel() {
  mkdir root
  cp -r "$built" root/ours
  cp -L "$ACS_LIBRARIES"/*.so.1 root/ours
  scenarios acs-clang root/ours/bound wrapped.c -facs-signals
  scenarios acs-clang root/ours/bound_static wrapped.c -facs-signals -static
  "$ACS_SOURCE/tests/support/on-kernel" root <<'EOF'
export LD_LIBRARY_PATH=/ours
for scenario in take_turns called_by_dependency close_without_memory exit_without_memory \
  close_beyond_the_limit no_mapping_is_left fork_at_any_moment; do
  echo $scenario
  [ "$(/ours/host $scenario)" = ok ]
done
[ "$(/ours/bound handlers_of_a_vfork_child)" = ok ]
[ "$(/ours/bound_static handlers_of_a_vfork_child)" = ok ]
EOF
}

run_tests "$@"
