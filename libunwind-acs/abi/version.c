#include <acs.h>

const char *acs_version(void) { return ACS_VERSION; }
