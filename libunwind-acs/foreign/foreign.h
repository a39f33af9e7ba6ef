/* Frames that are not in the table. */
#ifndef ACS_FOREIGN_H
#define ACS_FOREIGN_H

#include "foreign/engine.h"

enum acs_foreign {
  ACS_FOREIGN_DWARF,  /* an uninstrumented function */
  ACS_FOREIGN_SIGNAL, /* the kernel's frame */
  ACS_FOREIGN_STUB,   /* interrupted between a call and its callee */
  /* From here on, there is no next frame. */
  ACS_FOREIGN_END,
  ACS_FOREIGN_NO_INFO,
  ACS_FOREIGN_WILD
};

/* Fills cursor->function. */
enum acs_foreign acs_describe_foreign(struct acs_cursor *cursor);

enum acs_step acs_step_foreign(struct acs_cursor *cursor, enum acs_foreign kind);

#endif
