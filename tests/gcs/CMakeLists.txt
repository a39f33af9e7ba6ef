# Runs tests of other folders again, with Arm's guarded control stack on.
set(ACS_SUITE_IS_SLOW ON)
add_dependencies(tests-gcs tests-dropin tests-exceptions tests-jump)
acs_add_test(valid COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/valid_test.sh")
