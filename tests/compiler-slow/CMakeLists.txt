set(ACS_SUITE_IS_SLOW ON)

acs_add_test(overwrite COMMAND ${ACS_RUN} $<TARGET_FILE:compiler_overwrite_wide> thorough)
acs_add_test(seeds TIMEOUT 3600 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../random/check-seeds"
  $<TARGET_FILE:random_generate> $<TARGET_FILE:random_harness> $<TARGET_FILE:random_stock_harness>
  ENVIRONMENT ACS_FIRST_SEED=50 ACS_SEEDS=250)
add_dependencies(tests-compiler-slow
  compiler_overwrite_wide random_generate random_harness random_stock_harness)
