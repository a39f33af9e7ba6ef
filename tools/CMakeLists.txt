add_subdirectory(run)
add_subdirectory(check)
configure_file(gdb/acs-gdb.py "${ACS_STAGE}/${ACS_DATA_DIR}/acs-gdb.py" COPYONLY)
