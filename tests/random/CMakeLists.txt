# For a long run: ACS_SEEDS=2000 scripts/test random -R random.seeds --verbose
acs_add_program(random_generate TOOLCHAIN host SOURCES generate.c write_program.c)

# The peer of our step. Its public names are made local, since our unwinder defines them too.
acs_extract(random_llvm libunwind.a
  libunwind.cpp.o UnwindRegistersRestore.S.o UnwindRegistersSave.S.o
  EDIT --regex "--localize-symbol=unw_.*")
acs_add_library(random_harness STATIC SOURCES main.cpp program.cpp inspect_stack.c ${random_llvm}
  $<TARGET_OBJECTS:stepping_stepper>)
acs_add_library(random_stock_harness STATIC TOOLCHAIN llvm
  SOURCES main.cpp program.cpp inspect_nothing.c)

acs_add_test(seeds TIMEOUT 86400 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check-seeds"
  $<TARGET_FILE:random_generate> $<TARGET_FILE:random_harness> $<TARGET_FILE:random_stock_harness>)
acs_add_test(more_seeds SLOW TIMEOUT 3600 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check-seeds"
  $<TARGET_FILE:random_generate> $<TARGET_FILE:random_harness> $<TARGET_FILE:random_stock_harness>
  ENVIRONMENT ACS_FIRST_SEED=50 ACS_SEEDS=250)
