# The programs behind docs/security.md. tests/tamper adds this folder, and tests them too.
# They are static because QEMU starts those several times faster.
add_custom_target(acs-security)

# security_build_arguments(<variable> <defence>): how acs_add_program gets a defence.
function(security_build_arguments variable defence)
  set(stock TOOLCHAIN llvm)
  set(canaries ${stock} OPTIONS -fstack-protector-all)
  set(pacret ${stock} OPTIONS -mbranch-protection=pac-ret)
  set(shadow ${stock} OPTIONS -fsanitize=shadow-call-stack -ffixed-x18)
  set(strict OPTIONS -facs-strict)
  set(hardened OPTIONS -facs-strict -facs-signals)
  set(stock_gnu TOOLCHAIN gcc)
  set(wide_gnu OPTIONS -stdlib=libstdc++)
  foreach(mode IN LISTS ACS_MODES)
    set(${mode} MODE ${mode})
  endforeach()
  set(${variable} ${${defence}} INCLUDES "${PROJECT_SOURCE_DIR}/bench/security" PARENT_SCOPE)
endfunction()

# security_add_programs(<name> <defences> <argument of acs_add_program>...) makes <name>.<defence>
# for each defence in the list, all in one folder.
function(security_add_programs name defences)
  foreach(defence IN LISTS defences)
    security_build_arguments(arguments ${defence})
    string(REPLACE "<DEFENCE>" ${defence} own "${ARGN}")
    acs_add_program(tamper_${name}_${defence} ${arguments} ${own})
    set_target_properties(tamper_${name}_${defence} PROPERTIES
      OUTPUT_NAME ${name}.${defence} RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/victims")
    if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_FUNCTION_LIST_DIR)
      add_dependencies(acs-security tamper_${name}_${defence})
    endif()
  endforeach()
endfunction()

foreach(defence IN ITEMS stock ${ACS_MODES})
  security_build_arguments(arguments ${defence})
  acs_add_library(tamper_retry_${defence} OBJECT ${arguments} SOURCES retry.cpp)
  target_compile_definitions(tamper_retry_${defence} INTERFACE RETRY)
  target_link_options(tamper_retry_${defence} INTERFACE -static
    LINKER:--wrap=__acs_violation,--wrap=__acs_return_violation,--wrap=acs_leave_with_violation)
endforeach()

security_add_programs(forgery "stock;${ACS_MODES}" SOURCES forgery.cpp
  LIBRARIES tamper_retry_<DEFENCE>)
security_add_programs(corruptions "stock;canaries;pacret;shadow;${ACS_MODES};hardened"
  SOURCES corruptions.cpp LINK_OPTIONS -static)
