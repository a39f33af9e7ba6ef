# It links no LLVM library: clang and lld, which load it, have them all.
add_library(acs-plugin MODULE
  AArch64Names.cpp
  BitcodeGuard.cpp
  BottomSlot.cpp
  CfiState.cpp
  ChainRegister.cpp
  DeadBlocks.cpp
  DescribeFrame.cpp
  ExpandMarkers.cpp
  FarSaves.cpp
  FrameFacts.cpp
  FramedBlocks.cpp
  Inlining.cpp
  LinkLate.cpp
  LinkedRegion.cpp
  Markers.cpp
  MendCfi.cpp
  MinCut.cpp
  Modes.cpp
  PlaceMarkers.cpp
  Plugin.cpp
  ReserveSlots.cpp
  SeparatePaths.cpp
  TableWriter.cpp)
target_include_directories(acs-plugin SYSTEM PRIVATE "${ACS_LLVM_ROOT}/include")
target_include_directories(acs-plugin PRIVATE ../../libunwind-acs/format)
target_compile_options(acs-plugin PRIVATE -fno-exceptions)
target_link_libraries(acs-plugin PRIVATE acs_warnings)
set_target_properties(acs-plugin PROPERTIES
  PREFIX "" CXX_STANDARD 17 LIBRARY_OUTPUT_DIRECTORY "$<1:${ACS_STAGE}/${ACS_PRIVATE_DIR}>")
# A project that includes ours builds it once, and most of that time goes on LLVM's headers.
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(acs-plugin PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()
add_dependencies(acs-host acs-plugin)
