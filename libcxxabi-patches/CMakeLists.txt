set(shared catch.c globals.c lifetime.c personality.c personality_mark.S specification.c
  terminate.c throw.c unexpected.cpp)

add_library(acs_cxxabi OBJECT ${shared}
  libcxxabi/allocation.c libcxxabi/classes.c libcxxabi/handlers.cpp libcxxabi/standard_throws.cpp)
target_compile_definitions(acs_cxxabi PRIVATE _LIBCPP_ENABLE_CXX17_REMOVED_UNEXPECTED_FUNCTIONS)

# For the sysroot.
add_library(acs_libstdcxx OBJECT ${shared} libstdcxx/exception.cpp)
target_compile_definitions(acs_libstdcxx PRIVATE ACS_LIBSTDCXX)
target_compile_options(acs_libstdcxx PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-stdlib=libstdc++>)

foreach(target IN ITEMS acs_cxxabi acs_libstdcxx)
  target_include_directories(${target} PRIVATE .)
  # Exceptions pass through the C functions too.
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:C>:-fexceptions>)
  target_link_libraries(${target} PRIVATE acs_runtime_options)
endforeach()
