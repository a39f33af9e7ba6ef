/* usage: generate source FIRST COUNT   prints the programs of these seeds as one C++ file
 *        generate flags BATCH          prints the compiler's flags for each unit, one to a line */
#include "dice.h"
#include "write_program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned parse_number(const char *text) {
  char *end = NULL;
  const unsigned long number = strtoul(text, &end, 10);
  if (end == text || *end != '\0' || number > INT32_MAX) {
    fprintf(stderr, "generate: '%s' is not a number from 0 to %d\n", text, INT32_MAX);
    exit(2);
  }
  return (unsigned)number;
}

static void write_source(unsigned first, unsigned count) {
  puts("#include \"program.h\"");
  for (unsigned seed = first; seed < first + count; ++seed)
    write_program(seed);
  puts("#if IN_UNIT(0)\nconst Program programs[] = {");
  for (unsigned seed = first; seed < first + count; ++seed)
    printf("{%u, seed%u_0},\n", seed, seed);
  puts("{}};\n#endif");
}

/* Every batch has each level and each mode, in pairs that change from batch to batch. */
static void write_flags(unsigned batch) {
  static const char *const levels[UNITS] = {"-O0", "-O1", "-O2", "-O3", "-Os", "-Oz"};
  static const char *const modes[UNITS] = {"-facs=wide", "-facs=masked", "-facs=nomask",
                                           "-fno-acs",   "-facs=wide",   "-facs=wide"};
  static const char *const frames[] = {"-fomit-frame-pointer", "-fno-omit-frame-pointer",
                                       "-fno-omit-frame-pointer -mno-omit-leaf-frame-pointer"};
  static const char *const extras[] = {"-fstack-protector-strong",
                                       "-fstack-clash-protection",
                                       "-mbranch-protection=standard",
                                       "-fno-asynchronous-unwind-tables",
                                       "-fPIC",
                                       "-ffunction-sections",
                                       "-mcpu=neoverse-n1",
                                       "-flto",
                                       "-g"};
  struct dice dice = {~(uint64_t)batch};
  for (unsigned unit = 0; unit < UNITS; ++unit) {
    const char *mode = modes[(unit + batch) % UNITS];
    printf("-DUNIT=%u %s %s %s", unit, levels[unit], mode, PICK(&dice, frames));
    for (unsigned index = 0; index < COUNT_OF(extras); ++index)
      if (one_in(&dice, 5))
        printf(" %s", extras[index]);
    /* Without the plugin, LLVM describes epilogues only if asked to, and never at -Oz. */
    if (strcmp(mode, "-fno-acs") == 0)
      printf(" -fasynchronous-unwind-tables%s", strcmp(levels[unit], "-Oz") == 0 ? " -Os" : "");
    puts("");
  }
}

int main(int argc, char **argv) {
  if (argc == 4 && strcmp(argv[1], "source") == 0) {
    write_source(parse_number(argv[2]), parse_number(argv[3]));
  } else if (argc == 3 && strcmp(argv[1], "flags") == 0) {
    write_flags(parse_number(argv[2]));
  } else {
    fputs("usage: generate source FIRST COUNT | generate flags BATCH\n", stderr);
    return 2;
  }
  return fflush(stdout) == 0 ? 0 : 1;
}
