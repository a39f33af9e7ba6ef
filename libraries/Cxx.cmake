# libc++abi and libc++, with libcxxabi-patches/ in place of the parts that steer control.
set(kept ${ACS_CXXABI_MEMBERS})
list(FILTER kept EXCLUDE REGEX "^cxa_(exception|exception_storage|personality|handlers|aux_runtime)\\.")
acs_extract(cxxabi libc++abi.a ${kept})
list(APPEND cxxabi $<TARGET_OBJECTS:acs_cxxabi>)

set(kept ${ACS_CXX_MEMBERS})
list(REMOVE_ITEM kept exception.cpp.o)
acs_extract(cxx libc++.a ${kept})
# Local, not weak: a weak definition would keep ours from being taken out of an archive, and the
# dynamic linker would prefer it too.
acs_extract(cxx libc++.a exception.cpp.o EDIT
  --localize-symbol=_ZSt17rethrow_exceptionSt13exception_ptr
  --localize-symbol=_ZNKSt16nested_exception14rethrow_nestedEv)

acs_ship_archive(acs_cxxabi_archive c++abi ${cxxabi})
acs_ship_archive(acs_cxx_archive c++ ${cxx} ${cxxabi})
acs_ship_shared(acs_cxxabi_shared c++abi ${cxxabi})
acs_ship_shared(acs_cxx_shared c++ ${cxx})
target_link_libraries(acs_cxxabi_shared PUBLIC acs_libgcc_s acs_unwind_shared)
target_link_libraries(acs_cxx_shared PRIVATE acs_cxxabi_shared m)
# One rule at a time may extract the objects that these share.
add_dependencies(acs_cxx_archive acs_cxxabi_archive)
add_dependencies(acs_cxxabi_shared acs_cxx_archive)

acs_ship_link_name(libc++abi.so libc++abi.so.1)
acs_ship_link_name(libc++.so "libc++.so.1 -lc++abi")
