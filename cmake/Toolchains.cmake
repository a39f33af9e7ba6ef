# Lets single targets of the target build use another compiler than acs-clang.
set(ACS_COMPILERS_llvm "${ACS_STAGE}/stock/bin/stock-clang" "${ACS_STAGE}/stock/bin/stock-clang++")
set(ACS_COMPILERS_gcc ${ACS_TRIPLE}-gcc ${ACS_TRIPLE}-g++)
set(ACS_COMPILERS_acs_gcc "${ACS_STAGE}/bin/acs-gcc" "${ACS_STAGE}/bin/acs-g++")
set(ACS_COMPILERS_host "${ACS_HOST_C_COMPILER}" "${ACS_HOST_CXX_COMPILER}")

# acs_replace_compiler(<target> <property> <compiler>), for a *_LAUNCHER property.
function(acs_replace_compiler target property compiler)
  set_property(TARGET ${target} PROPERTY ${property}
    "${PROJECT_SOURCE_DIR}/cmake/with-compiler" "${compiler}")
endfunction()

# acs_use_toolchain(<target> llvm|gcc|acs_gcc|host)
function(acs_use_toolchain target toolchain)
  if(NOT DEFINED ACS_COMPILERS_${toolchain})
    message(FATAL_ERROR "${target}: unknown toolchain '${toolchain}'")
  endif()
  set(languages C CXX)
  foreach(language compiler IN ZIP_LISTS languages ACS_COMPILERS_${toolchain})
    acs_replace_compiler(${target} ${language}_COMPILER_LAUNCHER "${compiler}")
    acs_replace_compiler(${target} ${language}_LINKER_LAUNCHER "${compiler}")
  endforeach()
  set_property(TARGET ${target} PROPERTY ACS_OTHER_TOOLCHAIN ${toolchain})
endfunction()

# acs_add_shared_library(<target> <name> <folder> <source>...) links lib<name>.so.1 with plain
# clang, as the driver would add the very libraries that are being made.
function(acs_add_shared_library target name folder)
  add_library(${target} SHARED ${ARGN})
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY "${folder}"
    LINKER_LANGUAGE C INSTALL_RPATH "$ORIGIN" BUILD_WITH_INSTALL_RPATH ON)
  acs_replace_compiler(${target} C_LINKER_LAUNCHER "${ACS_CLANG}")
  target_link_options(${target} PRIVATE --target=${ACS_TRIPLE} -fuse-ld=lld --unwindlib=none
    LINKER:-z,now,-z,relro,-z,defs,-z,noexecstack,-z,common-page-size=65536)
endfunction()

# acs_extract(<variable> <archive> <member>... [EDIT <llvm-objcopy option>...]) takes members out
# of one of LLVM's archives, and appends the paths of the objects to <variable>.
function(acs_extract variable archive)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" EDIT)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${variable}")
  file(MAKE_DIRECTORY "${folder}")
  list(TRANSFORM arg_UNPARSED_ARGUMENTS PREPEND "${folder}/" OUTPUT_VARIABLE objects)
  set(edits)
  if(arg_EDIT)
    foreach(object IN LISTS objects)
      list(APPEND edits COMMAND "${ACS_LLVM_TOOLS}/llvm-objcopy" ${arg_EDIT} "${object}")
    endforeach()
  endif()
  add_custom_command(OUTPUT ${objects}
    COMMAND "${CMAKE_AR}" x "--output=${folder}" "${ACS_ARM64_LLVM}/lib/${archive}"
      ${arg_UNPARSED_ARGUMENTS}
    ${edits}
    DEPENDS "${ACS_ARM64_LLVM}/lib/${archive}"
    COMMENT "Extracting ${variable} from ${archive}"
    VERBATIM)
  set(${variable} ${${variable}} ${objects} PARENT_SCOPE)
endfunction()

function(acs_list_members variable archive)
  execute_process(COMMAND "${CMAKE_AR}" t "${ACS_ARM64_LLVM}/lib/${archive}"
    OUTPUT_VARIABLE members OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\n" ";" members "${members}")
  set(${variable} ${members} PARENT_SCOPE)
endfunction()

acs_list_members(ACS_UNWIND_MEMBERS libunwind.a)
acs_list_members(ACS_CXXABI_MEMBERS libc++abi.a)
acs_list_members(ACS_CXX_MEMBERS libc++.a)
# Debian's libc++.a holds libc++abi too.
list(REMOVE_ITEM ACS_CXX_MEMBERS ${ACS_CXXABI_MEMBERS})
