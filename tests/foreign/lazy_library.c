/* Built by GCC, and bound lazily. */
int bound_lazily(void);
int call_lazily(void);

int bound_lazily(void) { return 1; }
int call_lazily(void) { return bound_lazily() + 1; }
