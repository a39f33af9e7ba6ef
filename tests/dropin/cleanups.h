/* C frames with cleanups. Each calls body(argument), and cleanup(argument) when it is unwound. */
#ifndef ACS_TESTS_CLEANUPS_H
#define ACS_TESTS_CLEANUPS_H

#ifdef __cplusplus
extern "C" {
#endif

typedef void callback(void *);

/* With -fexceptions, pthread_cleanup_push makes a landing pad. */
void push_cleanup_with_pad(callback *body, callback *cleanup, void *argument);
void push_cleanup_with_pad_gcc(callback *body, callback *cleanup, void *argument);

/* Without, it calls a relative of setjmp, and the C library jumps there. */
void push_cleanup_with_jump(callback *body, callback *cleanup, void *argument);
void push_cleanup_with_jump_gcc(callback *body, callback *cleanup, void *argument);

#ifdef __cplusplus
}
#endif

#endif
