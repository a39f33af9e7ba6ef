// C99 leaves these names to the program. With MAIN, this calls them, and otherwise defines them.
#include "exceptions/require.h"

double fork(double left, double right);
long thrd_create(long a, long b, long c, long d, long e, long f, long g, long h, long on_stack);
const char *signal(const char *text);

#ifdef MAIN
int main(void) {
  static const char text[] = "ok";
  REQUIRE(fork(1.5, 2) == 3 && thrd_create(1, 0, 0, 0, 0, 0, 0, 2, 4) == 7);
  return puts(signal(text)) < 0;
}
#else
double fork(double left, double right) { return left * right; }

long thrd_create(long a, long b, long c, long d, long e, long f, long g, long h, long on_stack) {
  return a + b + c + d + e + f + g + h + on_stack;
}

const char *signal(const char *text) { return text; }
#endif
