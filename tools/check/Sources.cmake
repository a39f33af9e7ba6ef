# acs-check without its command line. The fuzzers compile these again, with sanitizers.
# Each folder uses only those below it in this list.
set(ACS_CHECK_SOURCES
  audit.c
  report/print_json.c report/print_text.c report/report.c report/wording.c
  file/caveats.c file/linkage.c file/origin.c file/unlisted.c
  proof/callee.c proof/claims.c proof/graph.c proof/instruction.c proof/machine.c
  proof/paths.c proof/rules.c proof/value.c
  elf/eh_frame.c elf/image.c elf/input.c elf/load.c elf/needs.c elf/notes.c elf/source.c
  elf/table.c
  base/allocation.c base/failure.c)
list(TRANSFORM ACS_CHECK_SOURCES PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
