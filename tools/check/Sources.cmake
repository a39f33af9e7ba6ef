# acs-check without its command line. The fuzzers compile these again, with sanitizers.
set(ACS_CHECK_SOURCES allocation.c audit.c caveats.c eh_frame.c image.c input.c instruction.c
  linkage.c load.c machine.c notes.c origin.c paths.c print_json.c print_text.c report.c rules.c
  table.c unlisted.c value.c wording.c)
list(TRANSFORM ACS_CHECK_SOURCES PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
