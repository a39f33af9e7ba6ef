// A library whose destructor calls back into whoever depends on it.
void (*at_helpers_end)(void);

__attribute__((destructor)) static void end(void) {
  if (at_helpers_end != 0)
    at_helpers_end();
}
