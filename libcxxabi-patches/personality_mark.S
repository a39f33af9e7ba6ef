#include "base/assembly.inc"
#include "walk/personality.h"

marked_personality __gxx_personality_v0, acs_cxx_personality, acs_cxx_selector
