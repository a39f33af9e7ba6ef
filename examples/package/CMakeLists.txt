# An ordinary project. Only debian/rules knows of libunwind-acs.
cmake_minimum_required(VERSION 3.25)
project(tally VERSION 1.0 LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 17)
include(GNUInstallDirs)

add_library(tally SHARED tally.cpp)
set_target_properties(tally PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
add_executable(tally-command main.cpp)
set_target_properties(tally-command PROPERTIES OUTPUT_NAME tally)
target_link_libraries(tally-command PRIVATE tally)
install(TARGETS tally tally-command LIBRARY NAMELINK_SKIP)
