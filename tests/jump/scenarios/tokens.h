/* Compares the tokens of threads or processes that take one call path. */
#ifndef TESTS_JUMP_TOKENS_H
#define TESTS_JUMP_TOKENS_H

#ifdef __cplusplus
extern "C" {
#endif

enum { SIBLINGS = 32 };

/* Runs the siblings, each of which calls record_token. Prints how many tokens were different. */
void count_tokens(void (*run_sibling)(void));
void record_token(void);

#ifdef __cplusplus
}
#endif

#endif
