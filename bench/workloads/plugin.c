// A small library for plugins.c. The smaller it is, the more our share of its loading shows.
#include <unistd.h>

int plugin_has_parent(void) { return getppid() > 0; }
