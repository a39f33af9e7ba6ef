#include "scenario.h"

#include <string.h>

enum { MOST = 64 };
static struct {
  const char *name;
  void (*run)(void);
} scenarios[MOST];
static unsigned count;

void add_scenario(const char *name, void (*run)(void)) {
  REQUIRE(count < MOST);
  scenarios[count].name = name;
  scenarios[count++].run = run;
}

int main(int argc, char **argv) {
  for (unsigned index = 0; index < count; ++index) {
    if (argc < 2) {
      puts(scenarios[index].name);
    } else if (strcmp(argv[1], scenarios[index].name) == 0) {
      scenarios[index].run();
      puts("ok");
    }
  }
  return 0;
}
