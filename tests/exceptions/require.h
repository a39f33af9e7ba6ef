// The check of the programs here that do without GoogleTest, since they replace parts of the C++
// runtime for their whole process.
#ifndef ACS_TESTS_REQUIRE_H
#define ACS_TESTS_REQUIRE_H

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition)                                                                         \
  ((condition) ? (void)0                                                                           \
               : (fprintf(stderr, "%s:%d: %s\n", __FILE_NAME__, __LINE__, #condition), _Exit(1)))

#endif
