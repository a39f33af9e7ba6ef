# shellcheck shell=bash
# Builds life_cycle.c and the plugins that it opens, in $built.
# shellcheck source=tests/loading/helpers.sh
source "$ACS_SOURCE/tests/loading/helpers.sh"

at_one_address=-Wl,--image-base=0x2000000000
library acs-clang "$built/small_here.so" plugin.c $at_one_address
library acs-clang "$built/large_here.so" plugin.c $at_one_address -DPADDING='"900"'
library plain-cc "$built/plain_here.so" plugin.c $at_one_address -DPADDING='"300"'
library acs-clang "$built/libhelper.so" helper.c
library acs-clang "$built/needs_helper.so" plugin.c -Wl,--no-as-needed "-L$built" -lhelper
library acs-clang "$built/copy1.so" plugin.c
for number in {2..20}; do cp "$built/copy1.so" "$built/copy$number.so"; done
scenarios acs-clang "$built/host" life_cycle.c
