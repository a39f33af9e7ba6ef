set(ACS_SUITE_IS_SLOW ON)
set(folder "${ACS_ARM64_ROOT}/usr/lib/aarch64-linux-gnu")
set(prebuilt "SHELL:-isystem '${ACS_ARM64_ROOT}/usr/include'"
  "SHELL:-isystem '${ACS_ARM64_ROOT}/usr/include/aarch64-linux-gnu'")

set(openssl SOURCES openssl_jobs.c OPTIONS ${prebuilt} LIBRARIES "${folder}/libcrypto.so.3")
acs_add_program(recipes_openssl ${openssl})
acs_add_program(recipes_openssl_strict ${openssl} LINK_OPTIONS -facs-strict)
acs_add_program(recipes_openssl_control ${openssl} TOOLCHAIN llvm)

file(GLOB boost "${folder}/libboost_fiber.so.1.*" "${folder}/libboost_context.so.1.*")
acs_add_program(recipes_boost SOURCES boost_fibers.cpp LIBRARIES ${boost}
  OPTIONS ${prebuilt} -stdlib=libstdc++ -Wno-deprecated-declarations
  # For clang-tidy, which reads it with libc++'s headers.
  DEFINITIONS _LIBCPP_ENABLE_CXX20_REMOVED_TYPE_TRAITS)

acs_add_program(recipes_google SOURCES google_tools.cpp OPTIONS -stdlib=libstdc++
  LINK_OPTIONS -no-pie LIBRARIES "${folder}/libglog.so.1" "${folder}/libprofiler.so.0")

acs_add_program(recipes_cancellation SOURCES cancellation.cpp)
acs_add_program(recipes_cancellation_libstdcxx SOURCES cancellation.cpp OPTIONS -stdlib=libstdc++)
# Static, or glibc would cancel with GCC's unwinder and libc++abi would read its state with LLVM's.
acs_add_program(recipes_cancellation_control SOURCES cancellation.cpp TOOLCHAIN llvm
  LINK_OPTIONS -static)

set(build_events LINK_OPTIONS -facs-signals)
set(build_events_control TOOLCHAIN gcc)
foreach(name IN ITEMS events events_control)
  acs_add_program(recipes_${name} SOURCES events.cpp ${build_${name}})
  # Without the dynamic linker's calls, which depend on the number of libraries.
  acs_add_program(recipes_${name}_static SOURCES events.cpp ${build_${name}} LINK_OPTIONS -static)
  acs_add_library(recipes_${name}_plugin MODULE SOURCES crashes.c ${build_${name}})
endforeach()

foreach(topic IN ITEMS builds libraries rust seccomp)
  acs_add_test(${topic} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${topic}_test.sh" TIMEOUT 900
    ENVIRONMENT "ACS_PROGRAMS=${CMAKE_CURRENT_BINARY_DIR}")
endforeach()
