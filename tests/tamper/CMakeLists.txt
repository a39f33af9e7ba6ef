# Small programs that corrupt their own memory, and one host program that runs them under QEMU and
# judges how they end. A build named "stock" is the control.
add_subdirectory(../../bench/security security)

set(formulas OPTIONS -march=armv8-a+pauth
  INCLUDES "${PROJECT_SOURCE_DIR}/libunwind-acs" "${PROJECT_SOURCE_DIR}/libunwind-acs/format")
set(static LINK_OPTIONS -static)
set(both_libraries "stock;wide;stock_gnu;wide_gnu")

security_add_programs(depth "${both_libraries};masked;nomask" SOURCES victims/depth.cpp
  ${formulas} ${static})
security_add_programs(forgery_once "${ACS_MODES}" SOURCES ../../bench/security/forgery.cpp)
security_add_programs(header "${both_libraries}" SOURCES victims/header.cpp ${static})
security_add_programs(race "stock;wide" SOURCES victims/race.cpp LIBRARIES tamper_retry_<DEFENCE>)
security_add_programs(landing "${both_libraries}" SOURCES victims/landing.cpp
  LINK_OPTIONS LINKER:--wrap=__gxx_personality_v0)
security_add_programs(hooks "wide;nomask" SOURCES victims/hooks.cpp)
security_add_programs(inspection "${ACS_MODES};strict" SOURCES victims/inspection.cpp ${formulas})
security_add_programs(formulas "${ACS_MODES}" SOURCES victims/formulas.cpp ${formulas})
security_add_programs(cache wide SOURCES victims/cache.cpp ${formulas} ${static})
security_add_programs(alias wide SOURCES victims/alias.cpp ${formulas} "${PROJECT_SOURCE_DIR}/jmp"
  ${static})
security_add_programs(located "${both_libraries}" SOURCES victims/located.cpp
  OPTIONS -fomit-frame-pointer LINK_OPTIONS LINKER:--export-dynamic-symbol=_dl_find_object)
security_add_programs(crossing "wide;strict" SOURCES victims/crossing.cpp)
security_add_programs(policy strict SOURCES victims/policy.cpp ${static})
acs_add_library(tamper_strict_library MODULE SOURCES victims/strict_library.c OPTIONS -facs-strict)

acs_add_gtest(tamper_guards TOOLCHAIN host OPTIONS -O0 DEFINITIONS STOCK_GCC=${ACS_STOCK_GCC}
  SOURCES run.cpp diversion_test.cpp violation_test.cpp
  ENVIRONMENT "TAMPER_VICTIMS=${PROJECT_BINARY_DIR}/victims"
    "TAMPER_STRICT_LIBRARY=$<TARGET_FILE:tamper_strict_library>")
acs_add_test(publish SLOW COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/publish_test.sh"
  ENVIRONMENT "TAMPER_VICTIMS=${PROJECT_BINARY_DIR}/victims")
