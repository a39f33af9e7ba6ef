// Clang's share of the frames in the mixed victim.
#include "tamper/victims/levels.h"
