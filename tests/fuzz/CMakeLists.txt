# libFuzzer programs for the host, built with clang whatever the host's own compiler is.
include("${PROJECT_SOURCE_DIR}/tools/check/Sources.cmake")
get_filename_component(llvm_root "${ACS_LLVM_TOOLS}" DIRECTORY)
set(ACS_COMPILERS_fuzz "${ACS_CLANG}" "${ACS_CLANG}")
set(settings TOOLCHAIN fuzz DEFINITIONS _GNU_SOURCE
  OPTIONS -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
    -isystem "${llvm_root}/include"
  INCLUDES ../../libunwind-acs ../../libunwind-acs/format ../../tools/check ../../support)

acs_add_library(fuzz_subjects STATIC ${settings} SOURCES ${ACS_CHECK_SOURCES}
  ../../support/response_file.c ../../support/fatal.c ../../support/string_list.c
  ../../libunwind-acs/foreign/cfi_records.c ../../libunwind-acs/foreign/cfi_rules.c
  ../../libunwind-acs/foreign/expression.c ../../libunwind-acs/foreign/layout.c)

set(fuzzers cfi lsda table check_input response_file)
set(run_counts 50000 100000 50000 4000 30000)
foreach(fuzzer runs IN ZIP_LISTS fuzzers run_counts)
  acs_add_program(fuzz_${fuzzer} ${settings} SOURCES ${fuzzer}.c LIBRARIES fuzz_subjects)
  acs_add_test(${fuzzer}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/fuzz.sh ${fuzzer} $<TARGET_FILE:fuzz_${fuzzer}> ${runs})
endforeach()
target_link_libraries(fuzz_check_input PRIVATE -lelf "${llvm_root}/lib/libLLVM.so")
