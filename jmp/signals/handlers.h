/* -facs-signals: the program's handlers, for which the kernel is given entries of ours.
 *
 * A vfork child shares this list with its parent, but has actions of its own. So the list has
 * several banks for each signal, and the kernel's action, by its entry, says which one counts. */
#ifndef ACS_JMP_SIGNALS_HANDLERS_H
#define ACS_JMP_SIGNALS_HANDLERS_H

#define ACS_BANKS 32
#define ACS_BANK_ENTRY_SIZE 12
/* An entry adds this, times its bank, to the signal's number. */
#define ACS_BANK_STRIDE 128

#ifndef __ASSEMBLER__
#include "base/internal.h"

#include <signal.h>

/* Puts an entry of ours in place of the action's handler, if it has one. Returns false if there is
 * no memory. */
bool acs_bind_action(int number, struct sigaction *action);

/* The opposite, for an action that the kernel has reported. */
void acs_unbind_action(int number, struct sigaction *action);

#endif
#endif
