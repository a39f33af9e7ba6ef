// Lets one process make many attempts. The runtime's checks run as shipped, but the static link
// wraps the functions that report a violation, so that a refusal ends the attempt and not the
// process. No real program has this second chance.
#ifndef ACS_SECURITY_RETRY_H
#define ACS_SECURITY_RETRY_H

enum Ending { INTACT, DIVERTED, REFUSED, CRASHED, ENDINGS };

/// Runs `body` on a fresh chain until it calls end_attempt, is refused or crashes.
Ending attempt(void (*body)());

/// Not declared noreturn, so that the compiler keeps the code after each call whole.
void end_attempt(Ending ending);

/// Throws an int whose memory is used again by every attempt: most are abandoned in flight, and
/// the allocator is uninstrumented.
void throw_reusable();

#endif
