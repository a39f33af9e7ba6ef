# CPack reads this once for each kind of package.
if(CPACK_GENERATOR STREQUAL TGZ)
  set(component runtime)
  set(CPACK_PACKAGE_FILE_NAME libunwind-acs-runtime-${CPACK_PACKAGE_VERSION}-${CPACK_ACS_TRIPLE})
else()
  set(component ALL)
  set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_LIST_DIR}/debian/Finish.cmake")
endif()
set(CPACK_INSTALL_CMAKE_PROJECTS "${CPACK_ACS_STAGE}" libunwind-acs ${component} /)
