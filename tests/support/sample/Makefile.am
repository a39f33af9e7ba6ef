lib_LTLIBRARIES = libsample.la
libsample_la_SOURCES = jump.c throw.cpp
bin_PROGRAMS = main
main_SOURCES = main.cpp
main_LDADD = libsample.la
