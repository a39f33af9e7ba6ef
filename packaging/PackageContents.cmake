# CPack reads this once for each kind of package.
set(component Unspecified)
if(CPACK_GENERATOR STREQUAL TGZ)
  set(component runtime)
  set(CPACK_PACKAGE_FILE_NAME libunwind-acs-runtime-${CPACK_PACKAGE_VERSION}-${CPACK_ACS_TRIPLE})
endif()
set(CPACK_INSTALL_CMAKE_PROJECTS "${CPACK_ACS_STAGE}" libunwind-acs ${component} /)
