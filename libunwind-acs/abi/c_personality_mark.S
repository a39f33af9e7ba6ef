#include "base/assembly.inc"
#include "walk/personality.h"

marked_personality __gcc_personality_v0, acs_c_personality, acs_c_selector
