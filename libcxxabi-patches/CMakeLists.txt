add_library(acs_cxxabi OBJECT
  allocation.c catch.c globals.c handlers.cpp lifetime.c personality.c personality_mark.S
  specification.c standard_throws.cpp terminate.c throw.c unexpected.cpp)
target_compile_definitions(acs_cxxabi PRIVATE _LIBCPP_ENABLE_CXX17_REMOVED_UNEXPECTED_FUNCTIONS)
# Exceptions pass through the C functions too.
target_compile_options(acs_cxxabi PRIVATE $<$<COMPILE_LANGUAGE:C>:-fexceptions>)
target_link_libraries(acs_cxxabi PRIVATE acs_runtime_options)
