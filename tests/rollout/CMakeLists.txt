foreach(name IN ITEMS handlers canary)
  acs_add_library(rollout_${name} OBJECT SOURCES ${name}.cpp OPTIONS -fPIE -fno-omit-frame-pointer)
  acs_add_program(rollout_${name}_control TOOLCHAIN llvm SOURCES ${name}.cpp
    OPTIONS -fno-omit-frame-pointer)
endforeach()

# rollout_link(<name> <variant> <flag>...)
function(rollout_link name variant)
  acs_add_program(rollout_${name}_${variant} SOURCES $<TARGET_OBJECTS:rollout_${name}>
    LINK_OPTIONS LINKER:--build-id ${ARGN})
endfunction()

rollout_link(handlers kill -facs-violation=abort -facs-violation=kill)
rollout_link(handlers abort -facs-violation=abort)
rollout_link(handlers strict -facs-violation=abort -facs-strict -facs-signals)
rollout_link(handlers static -facs-violation=abort -static)
rollout_link(handlers bound -facs-violation=abort -facs-longjmp=bound)

rollout_link(canary enforce -facs-strict -facs-signals)
rollout_link(canary report -facs-strict -facs-signals -facs-report-only)
rollout_link(canary static -facs-strict -facs-signals -facs-report-only -static)

set(folder "${ACS_ARM64_ROOT}/usr/lib/aarch64-linux-gnu")
foreach(policy IN ITEMS kill abort)
  acs_add_program(rollout_glog_${policy} SOURCES glog_daemon.cpp LIBRARIES "${folder}/libglog.so.1"
    OPTIONS -stdlib=libstdc++ -fno-omit-frame-pointer -facs-violation=${policy} LINK_OPTIONS -no-pie)
endforeach()

# The page's commands compile this. The target holds it to our warnings.
acs_add_library(rollout_server OBJECT SOURCES server/server.c DEFINITIONS _GNU_SOURCE)

set(topics handlers canary)
if(ACS_HAS_GCC)
  list(APPEND topics page)
endif()
foreach(topic IN LISTS topics)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh"
    ENVIRONMENT "PROGRAMS=${CMAKE_CURRENT_BINARY_DIR}" ACS_VERSION=${PROJECT_VERSION})
endforeach()
