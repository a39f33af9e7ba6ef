// A small library that throws and jumps, for tests of the driver and of build systems.
#ifndef SAMPLE_H
#define SAMPLE_H

#ifdef __cplusplus
extern "C" {
#endif

void sample_throw(int value);

// Returns `value`, after passing it through longjmp.
int sample_jump(int value);

// Jumps to the buffer of a function that has returned. Exits with status 0 if it lands there.
void sample_jump_to_expired_buffer(void);

#ifdef __cplusplus
}
#endif

#endif
