// FIND(name) is the plugin's function of that name.
#ifndef ACS_TESTS_CORPUS_FIND_H
#define ACS_TESTS_CORPUS_FIND_H

#include "corpus.h"

#ifdef PLUGIN_IS_LINKED
#define FIND(name) name
#else
#include <dlfcn.h>
#define FIND(name) ((__typeof__(&(name)))dlsym(dlopen("./plugin.so", RTLD_LAZY), #name))
#endif

#endif
