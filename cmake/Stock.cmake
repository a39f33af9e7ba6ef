# <build>/stock: clang with LLVM's unpatched runtimes, to compare against. It is never installed.
# Debian's shared libraries are of an older LLVM, so these too are linked from the archives.
set(stock "${ACS_STAGE}/stock")
configure_file(cmake/stock.cfg.in "${stock}/stock.cfg" @ONLY)
set(driver_modes gcc g++)
foreach(driver_mode command IN ZIP_LISTS driver_modes ACS_COMPILERS_llvm)
  configure_file(cmake/stock-clang.in "${command}" @ONLY)
endforeach()

acs_extract(stock_unwind libunwind.a ${ACS_UNWIND_MEMBERS})
acs_extract(stock_cxxabi libc++abi.a ${ACS_CXXABI_MEMBERS})
acs_extract(stock_cxx libc++.a ${ACS_CXX_MEMBERS})
acs_add_shared_library(acs_stock_unwind unwind "${stock}/lib" ${stock_unwind})
acs_add_shared_library(acs_stock_cxxabi c++abi "${stock}/lib" ${stock_cxxabi})
acs_add_shared_library(acs_stock_cxx c++ "${stock}/lib" ${stock_cxx})
target_link_libraries(acs_stock_cxxabi PUBLIC acs_stock_unwind)
target_link_libraries(acs_stock_cxx PRIVATE acs_stock_cxxabi m)

foreach(name IN ITEMS unwind c++abi c++)
  configure_file("${ACS_ARM64_LLVM}/lib/lib${name}.a" "${stock}/lib/lib${name}.a" COPYONLY)
endforeach()
file(CREATE_LINK libunwind.so.1 "${stock}/lib/libunwind.so" SYMBOLIC)
file(CREATE_LINK libc++abi.so.1 "${stock}/lib/libc++abi.so" SYMBOLIC)
file(CONFIGURE OUTPUT "${stock}/lib/libc++.so" CONTENT "INPUT(libc++.so.1 -lc++abi)\n")
