#include <acs.h>

long call_from_library(long (*callback)(void)) { return callback() + 1; }

ACS_UNPROTECTED long call_from_unprotected(long (*callback)(void)) { return callback() + 1; }
