/* Between longjmp.S and longjmp.c. */
#ifndef ACS_JMP_LONGJMP_H
#define ACS_JMP_LONGJMP_H

/* How a jump finds its target. */
#define ACS_JUMP_AS_LINKED 0 /* by a search, unless the process's policy is bound */
#define ACS_JUMP_FORTIFIED 1 /* the same, from __longjmp_chk */
#define ACS_JUMP_BOUND 2
#define ACS_JUMP_SEARCHING 3
#define ACS_JUMP_WRONG_SEAL 4 /* it does not, unless setjmp was interrupted: see half_written.c */

#ifndef __ASSEMBLER__
#include "buffer.h"
#include "walk/cursor.h"

/* From longjmp.S to longjmp.c. The last four are the caller's frame and registers.
 * Returns 0 if the jump may go ahead on the seal alone, or a method to start again with. */
uint64_t acs_jump_begin(struct acs_buffer *buffer, int value, unsigned method, uint64_t site,
                        uint64_t token, uint64_t sp, struct acs_cursor *cursor);

/* The constant-time scheme. */
uint64_t acs_jump_on_seal(const struct acs_buffer *buffer, int value);

/* From longjmp.c to longjmp.S, by tail call only. A wrong seal leads to ACS_JUMP_WRONG_SEAL. */
uint64_t acs_jump_land(const struct acs_buffer *buffer, int value, uint64_t live_token,
                       uint64_t token, uint64_t sp, uint64_t pc);

#endif
#endif
