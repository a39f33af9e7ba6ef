#!/bin/bash
# usage: pairs_test.sh PART PARTS
# Runs one share of the builds in which every two choices meet.
set -euo pipefail
cd "$(dirname "$0")"
skipped='^$'
[[ $ACS_HAS_GCC == ON ]] || skipped='^compiler *gcc'
builds=$(grep -v "$skipped" choices | awk -f pairs.awk | awk "NR % $2 == $1 - 1")
[[ -n $builds ]]
xargs -L 1 ./compare <<<"$builds"
