# shellcheck shell=bash
# For tests that take their code and their facts from docs/recipes.md.
# shellcheck source=tests/support/shell.sh
source "$ACS_SOURCE/tests/support/shell.sh"

section() {
  awk -v title="## $1" '/^## / { inside = $0 == title } inside' "$ACS_SOURCE/docs/recipes.md"
}

# code_of TITLE prints the code blocks of that section.
code_of() { section "$1" | awk '/^```/ { inside = !inside; next } inside' | grep .; }

follow_recipe() {
  code_of "$1" >recipe
  bash -eu recipe
}
