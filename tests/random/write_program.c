/* Writes a random program whose behaviour the language defines, so that every toolchain must agree
 * on it. A function calls only later ones, so the program ends. */
#include "write_program.h"

#include "dice.h"

#include <stdio.h>

enum { MOST_FUNCTIONS = 8, MOST_CALLS = 3, DEEPEST_BLOCK = 3 };

/* What follows the two parameters that every function has. */
struct signature {
  const char *parameters;
  const char *arguments;
  const char *sum;
};

static const struct signature signatures[] = {
    {"", "", "0"},
    {"", "", "0"},
    {", u64 b, u64 c, u64 d, u64 e, u64 f, u64 g, u64 h, char i, u64 j",
     ", 2, a, 4, 5, 6, 7, a + 8, 9, a + 10", "b + c + d + e + f + g + h * 3 + i * 5 + j * 7"},
    {", double b, Floats c, Floats d, float e",
     ", a % 64, Floats{1, 2, 3, 4}, Floats{5, 6, 7, 8}, 9",
     "(u64)(b + c.at[3] + d.at[0] * 3 + e * 5)"},
    {", Block b", ", Block{{a, 1, 2, 3, a + 4}}", "b.at[0] + b.at[4] * 3"},
    {", int b, ...", ", 9, a, 1UL, 2UL, 3UL, 4UL, 5UL, 6UL, 7UL, a + 8, 0.5",
     "SUM_OF_VARIADICS(b)"},
};
enum { FIRST_WITH_ARGUMENTS = 2, VARIADIC = 5 };

struct function {
  unsigned signature;
  bool preserves_most;
};

struct writer {
  struct dice dice;
  unsigned seed;
  unsigned count;
  struct function functions[MOST_FUNCTIONS];
  unsigned names;
  /* About the function being written. */
  unsigned current;
  unsigned calls;
  bool sets_jumps;
  bool is_quiet; /* on some paths it makes no call, and so needs no link */
};

struct scope {
  unsigned depth;
  /* Where a longjmp from here goes. It may not skip a destructor or leave a handler. */
  const char *target;
  bool in_handler;
};

static void write_block(struct writer *w, struct scope outer);

static bool has_callees(const struct writer *w) { return w->current + 1 < w->count; }

/* Mostly the next function, to make deep stacks. */
static unsigned pick_callee(struct writer *w) {
  const unsigned next = w->current + 1;
  return one_in(&w->dice, 3) ? next + roll(&w->dice, w->count - next) : next;
}

static void write_call_of(struct writer *w, unsigned callee, const char *target) {
  printf(one_in(&w->dice, 4) ? "INDIRECT(seed%u_%u)" : "seed%u_%u", w->seed, callee);
  printf("(mix(a, %u), %s%s)", ++w->names, target,
         signatures[w->functions[callee].signature].arguments);
}

static void write_call(struct writer *w, struct scope scope) {
  if (!has_callees(w) || w->calls == MOST_CALLS) {
    puts("inspect_stack();");
    return;
  }
  ++w->calls;
  printf("a = ");
  write_call_of(w, pick_callee(w), scope.target);
  puts(";");
}

static void write_throw(struct writer *w, struct scope scope) {
  static const char *const throws[] = {"throw (u64)a", "throw Base{a}", "throw Derived(a)",
                                       "raise_derived(a)"};
  printf("if (mix(a, %u) %% 4 < eventful) %s;\n", ++w->names,
         scope.in_handler && one_in(&w->dice, 2) ? "throw" : PICK(&w->dice, throws));
}

static void write_jump(struct writer *w, struct scope scope) {
  printf("if (Target *to = %s; to && mix(a, %u) %% 3 < eventful) %s(to->buffer, a %% 100);\n",
         scope.target, ++w->names, one_in(&w->dice, 2) ? "siglongjmp" : "jump_to");
}

static void write_try(struct writer *w, struct scope scope) {
  static const char *const handlers[][2] = {{"const Derived &error", "error.value + error.more"},
                                            {"Base error", "error.value"},
                                            {"u64 error", "error"},
                                            {"...", "0"}};
  printf("try ");
  write_block(w, scope);
  for (unsigned kind = roll(&w->dice, 4); kind < 4; kind += 1 + roll(&w->dice, 4)) {
    printf("catch (%s) {\na = note(CAUGHT, a + LIVE + %s);\n", handlers[kind][0],
           handlers[kind][1]);
    if (one_in(&w->dice, 3))
      write_block(w, (struct scope){DEEPEST_BLOCK - 1, "nullptr", true});
    puts("}");
  }
}

static void write_guard(struct writer *w, struct scope scope) {
  printf("{\n%s guard{a};\n", one_in(&w->dice, 4) ? "ThrowingGuard" : "Guard");
  scope.target = "nullptr";
  write_block(w, scope);
  puts("}");
}

static void write_setjmp(struct writer *w, struct scope scope) {
  printf("{\nTarget here;\nif (sigsetjmp(here.buffer, %u) == 0)\n", roll(&w->dice, 2));
  scope.target = "&here";
  write_block(w, scope);
  puts("else a = note(LANDED, a + LIVE);\n}");
}

static void write_branch(struct writer *w, struct scope scope) {
  if (one_in(&w->dice, 2))
    puts("for (u64 left = 1 + a % 2 * eventful; left != 0; --left)");
  else
    printf("if (mix(a, %u) %% 4 != 0)\n", ++w->names);
  write_block(w, scope);
}

static void write_return(struct writer *w, struct scope scope) {
  (void)scope;
  printf("if (mix(a, %u) %% 8 == 0) return a + LIVE;\n", ++w->names);
}

typedef void statement_writer(struct writer *, struct scope);

static void write_block(struct writer *w, struct scope outer) {
  static statement_writer *const simple[] = {write_throw, write_throw, write_jump, write_jump,
                                             write_return};
  static statement_writer *const compound[] = {write_try, write_try, write_guard, write_branch};
  struct scope scope = outer;
  ++scope.depth;
  puts("{");
  if (scope.depth == DEEPEST_BLOCK || one_in(&w->dice, 2))
    write_call(w, scope);
  else if (w->sets_jumps && !one_in(&w->dice, 3))
    write_setjmp(w, scope);
  else
    PICK(&w->dice, compound)(w, scope);
  if (one_in(&w->dice, 2) || !has_callees(w))
    PICK(&w->dice, simple)(w, scope);
  puts("}");
}

/* The values stay live across every call, in callee-saved registers as far as those go. */
static void write_live_values(struct writer *w) {
  const unsigned integers = one_in(&w->dice, 3) ? roll(&w->dice, 13) : roll(&w->dice, 3);
  const unsigned floats = one_in(&w->dice, 4) ? roll(&w->dice, 10) : 0;
  for (unsigned index = 0; index < integers; ++index)
    printf("const u64 i%u = integers[x %% 4 + %u];\n", index, index);
  for (unsigned index = 0; index < floats; ++index)
    printf("const double f%u = floats[x %% 4 + %u];\n", index, index);
  /* Each step depends on `a`, or the compiler would fold the values into one before the calls. */
  printf("#define LIVE (");
  for (unsigned index = 0; index < integers; ++index)
    printf("(a ^ i%u) + ", index);
  printf("(u64)(");
  for (unsigned index = 0; index < floats; ++index)
    printf("(a %% 8) * f%u + ", index);
  puts("0))");
}

static void write_storage(struct writer *w) {
  static const unsigned sizes[] = {8, 24, 200, 500, 4000, 4096, 33000, 70000};
  const unsigned kind = roll(&w->dice, 10);
  if (kind < 3) {
    printf("alignas(%u) ", kind == 0 ? 32U << roll(&w->dice, 8) : 8);
    printf("char fixed[%u];\nfill(fixed, sizeof fixed, a);\n", PICK(&w->dice, sizes));
  }
  const bool dynamic = kind == 3 || (kind < 3 && one_in(&w->dice, 3));
  if (dynamic)
    puts("const u64 size = 8 + a % 5000;\nchar *dynamic = (char *)__builtin_alloca(size);\n"
         "fill(dynamic, size, a);");
  printf("#define STORED 0%s%s\n", kind < 3 ? " + digest(fixed, sizeof fixed)" : "",
         dynamic ? " + digest(dynamic, size)" : "");
}

/* Its locals give the function a frame on every path. */
static void write_quiet_body(struct writer *w) {
  static const unsigned words[] = {1, 1, 3, 20, 50, 600, 5000};
  printf("volatile u64 words[%u];\nwords[0] = a;\nasm(\"\" : : \"r\"(words));\n",
         PICK(&w->dice, words));
  puts("#define STORED words[0]");
  for (unsigned left = 1 + roll(&w->dice, 3); left != 0; --left) {
    const unsigned form = roll(&w->dice, 4);
    if (form == 0)
      puts("for (u64 left = 1 + a % 3 * eventful; left != 0; --left, a += words[0])");
    printf(form == 1
               ? "switch (mix(a, %u) %% 5) {\ncase 0: a += words[0];\ncase 1: break;\ncase 2: "
                 "return a + LIVE;\ndefault:\n"
               : "{\nif (mix(a, %u) %% 4 != 0)\n",
           ++w->names);
    write_block(w, (struct scope){1, "target", false});
    puts("}");
    for (unsigned count = roll(&w->dice, 3) * 4; count != 0; --count)
      puts("words[0] = words[0] + a;");
  }
}

static void write_ending(struct writer *w) {
  if (!has_callees(w) || !one_in(&w->dice, 3)) {
    printf("return %s(a + LIVE + STORED));\n", w->is_quiet ? "(" : "note(RETURNED, ");
    return;
  }
  const unsigned callee = pick_callee(w);
  const struct function *from = &w->functions[w->current];
  const struct function *to = &w->functions[callee];
  const bool alike = from->signature < FIRST_WITH_ARGUMENTS && !from->preserves_most &&
                     to->signature < FIRST_WITH_ARGUMENTS && !to->preserves_most;
  printf("a = a + LIVE + STORED;\n%sreturn ",
         alike && !w->sets_jumps ? "[[clang::musttail]] " : "");
  write_call_of(w, callee, "target");
  puts(";");
}

static void write_prototype(const struct writer *w, unsigned index) {
  const struct function *function = &w->functions[index];
  printf("%su64 seed%u_%u(u64 x, Target *target%s)",
         function->preserves_most ? "[[clang::preserve_most]] " : "", w->seed, index,
         signatures[function->signature].parameters);
}

static void write_function(struct writer *w) {
  w->calls = 0;
  w->sets_jumps = one_in(&w->dice, 4);
  w->is_quiet = !w->sets_jumps && w->current != 0 && one_in(&w->dice, 2);
  printf("#if IN_UNIT(%u)\n", roll(&w->dice, UNITS));
  if (!one_in(&w->dice, 4))
    printf("[[gnu::noinline]] ");
  write_prototype(w, w->current);
  puts(" {");
  /* An exit that needs no frame invites shrink-wrapping. */
  if (w->current != 0 && one_in(&w->dice, 3))
    puts("if (x % 8 == 0) return x + 1;");
  printf("%su64 a = x + %s;\n", w->sets_jumps ? "volatile " : "",
         signatures[w->functions[w->current].signature].sum);
  write_live_values(w);
  if (w->is_quiet) {
    write_quiet_body(w);
  } else {
    write_storage(w);
    for (unsigned left = 1 + one_in(&w->dice, 3); left != 0; --left)
      write_block(w, (struct scope){0, "target", false});
  }
  write_ending(w);
  puts("}\n#undef LIVE\n#undef STORED\n#endif");
}

void write_program(unsigned seed) {
  struct writer w = {.dice = {seed}, .seed = seed};
  w.count = 3 + roll(&w.dice, MOST_FUNCTIONS - 2);
  for (unsigned index = 0; index < w.count; ++index) {
    if (index != 0) {
      w.functions[index].signature = roll(&w.dice, COUNT_OF(signatures));
      /* LLVM cannot compile a call that is both. */
      w.functions[index].preserves_most =
          one_in(&w.dice, 10) && w.functions[index].signature != VARIADIC;
    }
    write_prototype(&w, index);
    puts(";");
  }
  for (; w.current < w.count; ++w.current)
    write_function(&w);
}
