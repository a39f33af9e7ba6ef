#include "catalog.h"

const char *const acs_variant_names[ACS_VARIANTS] = {
    "wide",         "masked", "nomask",     "libgcc",  "llvm",        "pac-ret",
    "shadow-stack", "canary", "libunwind8", "acs-gcc", "gcc-pac-ret", "sysroot"};

#define ONCE(work, depth) .terms = {{work, depth, 1}}
// What one more frame costs. Both depths are even, so a mixed path has half of each kind.
#define SLOPE(work, weight) {work, 100, (weight) / 80.0}, {work, 20, -(weight) / 80.0}
#define PER_FRAME(work) .terms = {SLOPE(work, 1)}
#define PER_FRAME_LESS_CALLS(action, frames)                                                       \
  .terms = {SLOPE(action frames, 1), SLOPE("return" frames, -1)}
// Two frames of a mixed path, less one instrumented frame.
#define PER_MIXED_FRAME(work) .terms = {SLOPE(work "+mixed", 2), SLOPE(work, -1)}
#define TARGET(kind, ...) .target = {ACS_##kind, {__VA_ARGS__}}

#define THROWS(prefix, where, program, goal)                                                       \
  {prefix "10", "10 frames" where, program, ONCE("throw", 10), goal},                              \
      {prefix "100", "100 frames" where, program, ONCE("throw", 100), goal},                       \
      {prefix "10-destructors", "10 with destructors" where, program,                              \
       ONCE("throw+destructor", 10), goal},                                                        \
  {                                                                                                \
    prefix "100-destructors", "100 with destructors" where, program,                               \
        ONCE("throw+destructor", 100), goal                                                        \
  }

static const struct acs_row throws[] = {
    THROWS("", "", "small", TARGET(RATIO_AT_LEAST, 20)),
    THROWS("large-", ", 20,000 functions", "large", TARGET(RATIO_AT_LEAST, 20)),
    THROWS("libraries-", ", 100 libraries", "libraries", TARGET(RATIO_AT_LEAST, 20)),
    {"1", "1 frame", "small", ONCE("throw", 1), TARGET(AT_MOST, 1500)},
    {"100-saving", "100 that save 10 more registers", "small", ONCE("throw+saving", 100)},
};

static const struct acs_row backtraces[] = {
    {"frame", "each frame", "small", PER_FRAME_LESS_CALLS("backtrace", ""),
     TARGET(RATIO_AT_LEAST, 15)},
    {"large-frame", "each frame, 20,000 functions", "large", PER_FRAME_LESS_CALLS("backtrace", ""),
     TARGET(RATIO_AT_LEAST, 15)},
    {"libraries-frame", "each frame, 100 libraries", "libraries",
     PER_FRAME_LESS_CALLS("backtrace", ""), TARGET(RATIO_AT_LEAST, 15)},
    {"saving-frame", "each frame that saves 10 more registers", "small",
     PER_FRAME_LESS_CALLS("backtrace", "+saving")},
    {"10", "a whole backtrace from 10 frames down", "small",
     .terms = {{"backtrace", 10, 1}, {"return", 10, -1}}},
};

static const struct acs_row jumps[] = {
    {"10", "longjmp across 10 frames, per frame", "small", .terms = {{"longjmp", 10, 0.1}},
     TARGET(AT_MOST, 120)},
    {"100", "longjmp across 100 frames, per frame", "small", .terms = {{"longjmp", 100, 0.01}},
     TARGET(AT_MOST, 60)},
    {"large-100", "the same, 20,000 functions", "large", .terms = {{"longjmp", 100, 0.01}},
     TARGET(AT_MOST, 60)},
    {"libraries-100", "the same, 100 libraries", "libraries", .terms = {{"longjmp", 100, 0.01}},
     TARGET(AT_MOST, 120)},
    {"0", "setjmp, one call and longjmp, in all", "small", ONCE("longjmp", 0)},
    {"foreign", "each uninstrumented frame crossed", "small", PER_FRAME("longjmp+foreign")},
    {"qsort", "out of qsort, in all", "errors", ONCE("qsort-jump", 0), TARGET(AT_MOST, 1500)},
    {"setjmp", "the call of setjmp", "small", .terms = {{"setjmp", 2, 1}, {"setjmp", 1, -1}},
     TARGET(AT_MOST, 60)},
    {"nonce", "added to the frame of its caller", "small",
     .terms = {{"setjmp", 1, 2}, {"setjmp", 2, -1}, {"ordinary", 1, -2}, {"ordinary", 2, 1}}},
};

#define ERRORS(program, goal)                                                                      \
  {"throw", "throw std::runtime_error", program, ONCE("throw", 0)},                                \
      {"stoi", "std::stoi", program, ONCE("stoi", 0), goal},                                       \
      {"new", "operator new", program, ONCE("new", 0), goal},                                      \
      {"stream", "a stream with exceptions() set", program, ONCE("stream", 0), goal},              \
      {"join", "thread::join", program, ONCE("join", 0), goal},                                    \
      {"lock", "unique_lock::lock", program, ONCE("lock", 0), goal},                               \
      {"once", "through call_once", program, ONCE("once", 0), goal},                               \
      {"qsort", "through qsort", program, ONCE("qsort", 0), goal}, {                               \
    "system-calls", "system calls of stoi, the stream, join and qsort", program,                   \
        {{"stoi", 0, 1}, {"stream", 0, 1}, {"join", 0, 1}, {"qsort", 0, 1}}, TARGET(AT_MOST, 0),   \
        ACS_SYSTEM_CALLS                                                                           \
  }

static const struct acs_row libcxx_errors[] = {ERRORS("errors", TARGET(RATIO_AT_LEAST, 6))};
static const struct acs_row libstdcxx_errors[] = {
    ERRORS("errors-libstdc++", TARGET(RATIO_AT_LEAST, 3))};

#define NO_MORE TARGET(RATIO_AT_MOST, 1)
static const struct acs_row address_lists[] = {
    {"10", "a whole backtrace from 10 frames down", "small",
     .terms = {{"relist", 10, 1}, {"list", 10, -1}}, NO_MORE},
    {"frame", "each frame", "small", PER_FRAME_LESS_CALLS("list", ""), NO_MORE},
    {"saving-frame", "each frame that saves 10 more registers", "small",
     PER_FRAME_LESS_CALLS("list", "+saving"), NO_MORE},
    {"foreign-frame", "each uninstrumented frame", "small",
     PER_FRAME_LESS_CALLS("list", "+foreign")},
    {"libraries-frame", "each frame, 100 libraries", "libraries", PER_FRAME_LESS_CALLS("list", "")},
};

#define CHEAP TARGET(AT_MOST, 500)
static const struct acs_row foreign_frames[] = {
    {"throw", "throw, in a run", "small", PER_FRAME("throw+foreign"), CHEAP},
    {"both-phases", "throw that takes both phases, in a run", "small",
     PER_FRAME("both-phases+foreign"), CHEAP},
    {"both-phases-mixed", "the same, alternating", "small", PER_MIXED_FRAME("both-phases"), CHEAP},
    {"loaded", "the same, in a run in a library from dlopen", "small",
     PER_FRAME("both-phases+loaded"), CHEAP},
    {"unseen", "the same, in a run at first sight", "small", PER_FRAME("unseen+foreign"),
     TARGET(RATIO_AT_LEAST, 1)},
    {"destructor", "throw with a destructor, in a run", "small",
     PER_FRAME("throw+destructor+foreign")},
    {"backtrace", "_Unwind_Backtrace, in a run", "small", PER_FRAME("backtrace+foreign")},
};

#define MANY_OVER_FEW(work, weight)                                                                \
  "jit", {{work, 20000, weight}}, TARGET(AT_MOST, 2), .divisor = {work, 100, 1}
static const struct acs_row registered_frames[] = {
    {"throw", "a throw, one section", MANY_OVER_FEW("throw", 1)},
    {"throw-each", "a throw, a section for each function", MANY_OVER_FEW("throw-each", 1)},
    {"deregister", "removing the one section, per function",
     MANY_OVER_FEW("deregister", 100.0 / 20000)},
    {"deregister-each", "removing a function's own section", MANY_OVER_FEW("deregister-each", 1)},
};

#define DEEP ONCE("throw+destructor", 10000)
static const struct acs_row resources[] = {
    {"depth", "instructions, depth 10,000 over 1,000", "large", DEEP, TARGET(AT_MOST, 11),
     .divisor = {"throw+destructor", 1000, 1}},
    {"allocations", "allocations, depth 10,000", "large-heap", DEEP, TARGET(AT_MOST, 1),
     ACS_ALLOCATIONS},
    {"heap", "bytes allocated, depth 10,000", "large-heap", DEEP, .metric = ACS_HEAP_BYTES},
    {"system-calls", "system calls, depth 10,000", "large", DEEP, TARGET(AT_MOST, 0),
     ACS_SYSTEM_CALLS},
    {"atomics", "atomic updates, depth 100", "small", ONCE("throw+destructor", 100),
     TARGET(AT_MOST, 1), ACS_ATOMICS},
    {"foreign-system-calls", "system calls, 100 uninstrumented frames", "small",
     ONCE("throw+destructor+foreign", 100), TARGET(AT_MOST, 0), ACS_SYSTEM_CALLS},
    {"foreign-atomics", "atomic updates, 100 uninstrumented frames", "small",
     ONCE("throw+destructor+foreign", 100), .metric = ACS_ATOMICS},
    {"stack", "bytes of stack, 1 frame", "small", ONCE("throw+destructor", 1),
     .metric = ACS_STACK_BYTES},
    {"handler-stack",
     "bytes of stack, a first longjmp out of a handler",
     "errors",
     {{"handler-jump", 0, 1}, {"handler-return", 0, -1}},
     TARGET(AT_MOST, 2048),
     ACS_STACK_BYTES},
};

#define PER_CALL TARGET(MODES_AT_MOST, [ACS_WIDE] = 11, [ACS_MASKED] = 14, [ACS_NOMASK] = 6)
#define CALLS(goal)                                                                                \
  {"plain", "a function that saves no other register", "small", PER_FRAME("return"), goal},        \
      {"odd", "one that saves 1", "small", PER_FRAME("return+destructor"), goal},                  \
      {"saving", "one that saves 10", "small", PER_FRAME("return+saving"), goal}, {                \
    "pac", "PAC instructions among those added", "small", PER_FRAME("return"), .metric = ACS_PAC   \
  }
static const struct acs_row calls[] = {CALLS(PER_CALL)};
static const struct acs_row gcc_calls[] = {CALLS(TARGET(AT_MOST, 11))};

#define PROGRAMS(...)                                                                              \
  {"duktape", "Duktape", "duktape", __VA_ARGS__}, {"stb", "stb_image", "stb", __VA_ARGS__},        \
      {"json", "nlohmann-json", "json", __VA_ARGS__}, {                                            \
    "googletest", "GoogleTest", "googletest", __VA_ARGS__                                          \
  }

static const struct acs_row programs[] = {PROGRAMS(ONCE("all", 0))};
static const struct acs_row counted_programs[] = {PROGRAMS(ONCE("all", 0), TARGET(AT_MOST, 7))};

#define MEAN(...)                                                                                  \
  .mean = &(const struct acs_row) { .name = "mean", .title = "geometric mean", __VA_ARGS__ }

#define ON_EACH_CORE(name, title, ...)                                                             \
  {name "-v2", title ", Neoverse V2", "small", __VA_ARGS__, .metric = ACS_CYCLES_V2},              \
      {name "-n2", title ", Neoverse N2", "small", __VA_ARGS__, .metric = ACS_CYCLES_N2}, {        \
    name "-n3", title ", Neoverse N3", "small", __VA_ARGS__, .metric = ACS_CYCLES_N3               \
  }
static const struct acs_row modelled_throws[] = {
    ON_EACH_CORE("1", "1 frame", ONCE("throw", 1)),
    ON_EACH_CORE("10-destructors", "10 with destructors", ONCE("throw+destructor", 10)),
};

#define OVER_EH_FRAME                                                                              \
  ONCE("all", 0), TARGET(BELOW, 1), .divisor = {"all", 0, 1}, .divisor_metric = ACS_EH_FRAME_BYTES
static const struct acs_row frame_tables[] = {
    PROGRAMS(OVER_EH_FRAME),
    {"large", "20,000 functions", "large", OVER_EH_FRAME},
};

static const struct acs_row times[] = {
    THROWS("", "", "small", TARGET(RATIO_AT_LEAST, 3)),
    {"large", "100 with destructors, 20,000 functions", "large", ONCE("throw+destructor", 100),
     TARGET(RATIO_AT_LEAST, 3)},
    {"libraries", "100 with destructors, 100 libraries", "libraries", ONCE("throw+destructor", 100),
     TARGET(RATIO_AT_LEAST, 3)},
    {"foreign", "100 uninstrumented, with destructors", "small",
     ONCE("throw+destructor+foreign", 100)},
    {"backtrace", "backtrace of 100 frames", "small", ONCE("backtrace", 100)},
    {"longjmp", "longjmp across 10 frames", "small", ONCE("longjmp", 10)},
};

static const struct acs_row threads[] = {
    {"loop", "a plain loop", "small", ONCE("loop", 0)},
    {"throw", "throws through 10 destructors", "small", ONCE("throw+destructor", 10),
     TARGET(SCALES_AS_A_LOOP, 1.8)},
};

#define UP_TO_MAIN "empty", .terms = {{"all", 0, -1}}
static const struct acs_row start_up[] = {
    {"instructions", "instructions", UP_TO_MAIN, TARGET(AT_MOST, 52000)},
    {"system-calls", "system calls", UP_TO_MAIN, TARGET(AT_MOST, 37), ACS_SYSTEM_CALLS},
};

#define NEAR_STOCK TARGET(RATIO_AT_MOST, 1.5)
static const struct acs_row loading[] = {
    {"100", "dlopen of 100 libraries", "plugins", ONCE("open", 100), NEAR_STOCK},
    {"1000", "dlopen of 1,000", "plugins", ONCE("open", 1000), NEAR_STOCK},
    {"close-100", "dlopen and dlclose of 100", "plugins", ONCE("close", 100)},
};

static const struct acs_row whole_process_events[] = {
    ERRORS("errors-libstdc++", TARGET(NO_TARGET, 0)),
    {"start-up", "an empty C program, up to main", UP_TO_MAIN}};

#define NEAR_CLANG ONCE("all", 0), TARGET(RATIO_AT_MOST, 1.1)
static const struct acs_row compilations[] = {
    {"stb", "stb_image (C)", "stb-library.o", NEAR_CLANG},
    {"json", "nlohmann-json (C++)", "json.o", NEAR_CLANG},
    {"frames", "200 tiny functions (C++)", "frames.o", NEAR_CLANG},
    {"short", "a very short file (C)", "heap.o", NEAR_CLANG},
};

enum {
  OURS = 1 << ACS_WIDE | 1 << ACS_MASKED | 1 << ACS_NOMASK,
  AND_LLVM = 1 << ACS_WIDE | 1 << ACS_LLVM,
  UNWINDERS = OURS | 1 << ACS_LIBGCC | 1 << ACS_LLVM,
  RETURN_GUARDS = OURS | 1 << ACS_LLVM | 1 << ACS_PAC_RET | 1 << ACS_SHADOW_STACK,
  GCC_GUARDS = 1 << ACS_LIBGCC | 1 << ACS_GCC_WIDE | 1 << ACS_GCC_PAC_RET,
  WHOLE_PROCESS = 1 << ACS_LIBGCC | 1 << ACS_GCC_WIDE | 1 << ACS_SYSROOT,
  GUARDS = RETURN_GUARDS | 1 << ACS_CANARY,
};

#define ROWS(array) .rows = (array), .row_count = ACS_COUNT_OF(array)
#define BESIDE_LIBGCC UNWINDERS, ACS_LIBGCC, ACS_ABSOLUTE, ACS_PEER_OVER_WIDE
#define WIDE_BESIDE_LIBGCC AND_LLVM | 1 << ACS_LIBGCC, ACS_LIBGCC, ACS_ABSOLUTE, ACS_PEER_OVER_WIDE
#define OVERHEAD GUARDS, ACS_LLVM, ACS_PERCENT, ROWS(programs)
#define MODELLED_OVERHEAD OURS | AND_LLVM | 1 << ACS_PAC_RET, ACS_LLVM, ACS_PERCENT, ROWS(programs)

const struct acs_table acs_tables[] = {
    {"throw", "Instructions per throw", ACS_INSTRUCTIONS, BESIDE_LIBGCC, ROWS(throws)},
    {"backtrace", "Instructions of _Unwind_Backtrace", ACS_INSTRUCTIONS, BESIDE_LIBGCC,
     ROWS(backtraces)},
    {"jump", "Instructions of setjmp and longjmp", ACS_INSTRUCTIONS, OURS | AND_LLVM, ACS_LLVM,
     ACS_ABSOLUTE, ACS_WIDE_OVER_PEER, ROWS(jumps)},
    {"foreign", "Instructions per uninstrumented frame", ACS_INSTRUCTIONS, WIDE_BESIDE_LIBGCC,
     ROWS(foreign_frames)},
    {"errors", "Instructions per error, with libc++", ACS_INSTRUCTIONS, WIDE_BESIDE_LIBGCC,
     ROWS(libcxx_errors)},
    {"errors-libstdc++", "Instructions per error, with libstdc++", ACS_INSTRUCTIONS,
     1 << ACS_WIDE | 1 << ACS_LIBGCC, ACS_LIBGCC, ACS_ABSOLUTE, ACS_PEER_OVER_WIDE,
     ROWS(libstdcxx_errors)},
    {"addresses", "Instructions of unw_backtrace", ACS_INSTRUCTIONS,
     1 << ACS_WIDE | 1 << ACS_LIBUNWIND8, ACS_LIBUNWIND8, ACS_ABSOLUTE, ACS_WIDE_OVER_PEER,
     ROWS(address_lists)},
    {"jit", "Instructions with 20,000 registered functions over 100", ACS_INSTRUCTIONS,
     1 << ACS_WIDE | 1 << ACS_LIBGCC, ROWS(registered_frames)},
    {"resources", "One throw through destructors", ACS_INSTRUCTIONS, UNWINDERS, ROWS(resources)},
    {"calls", "Instructions added per call", ACS_INSTRUCTIONS, RETURN_GUARDS, ACS_LLVM, ACS_ADDED,
     ROWS(calls)},
    {"start-up", "Added to an empty C program, up to main", ACS_INSTRUCTIONS,
     AND_LLVM | 1 << ACS_LIBGCC, ACS_LIBGCC, ACS_ADDED, ROWS(start_up)},
    {"loading", "Instructions to load libraries", ACS_INSTRUCTIONS, AND_LLVM | 1 << ACS_LIBGCC,
     ACS_LIBGCC, ACS_ABSOLUTE, ACS_WIDE_OVER_PEER, ROWS(loading)},
    {"programs", "Instructions", ACS_INSTRUCTIONS, GUARDS, ACS_LLVM, ACS_PERCENT,
     ROWS(counted_programs), MEAN(TARGET(AT_MOST, 4.6))},
    {"programs-v2", "Modelled cycles, Neoverse V2", ACS_CYCLES_V2, MODELLED_OVERHEAD, MEAN()},
    {"programs-n2", "Modelled cycles, Neoverse N2", ACS_CYCLES_N2, MODELLED_OVERHEAD, MEAN()},
    {"programs-n3", "Modelled cycles, Neoverse N3", ACS_CYCLES_N3, MODELLED_OVERHEAD, MEAN()},
    {"throw-model", "Modelled cycles per throw", ACS_CYCLES_V2, AND_LLVM | 1 << ACS_LIBGCC,
     ACS_LIBGCC, ACS_ABSOLUTE, ACS_PEER_OVER_WIDE, ROWS(modelled_throws)},
    {"programs-code", "Bytes of code", ACS_CODE_BYTES, OVERHEAD, MEAN(TARGET(AT_MOST, 12))},
    {"programs-stack", "Bytes of stack", ACS_STACK_BYTES, OVERHEAD, MEAN()},
    {"gcc-calls", "Instructions added per call, GCC", ACS_INSTRUCTIONS, GCC_GUARDS, ACS_LIBGCC,
     ACS_ADDED, ROWS(gcc_calls), .judged = ACS_GCC_WIDE},
    {"gcc-programs", "Instructions, GCC", ACS_INSTRUCTIONS, GCC_GUARDS, ACS_LIBGCC, ACS_PERCENT,
     ROWS(programs), MEAN()},
    {"sysroot-programs", "Instructions, whole process", ACS_INSTRUCTIONS,
     WHOLE_PROCESS | 1 << ACS_GCC_PAC_RET, ACS_LIBGCC, ACS_PERCENT, ROWS(programs), MEAN()},
    {"sysroot-errors", "Instructions, whole process", ACS_INSTRUCTIONS, WHOLE_PROCESS,
     ROWS(whole_process_events), .judged = ACS_SYSROOT},
    {"frame-table", "Frame table over .eh_frame", ACS_TABLE_BYTES, OURS, ROWS(frame_tables)},
    {"time-impdef", "Nanoseconds per operation, cheap hash", ACS_TIME_IMPDEF, BESIDE_LIBGCC,
     ROWS(times)},
    {"time-native", "Nanoseconds per operation, native", ACS_TIME_NATIVE, BESIDE_LIBGCC,
     ROWS(times)},
    {"programs-impdef", "Nanoseconds, cheap hash", ACS_TIME_IMPDEF, OVERHEAD, MEAN()},
    {"programs-native", "Nanoseconds, native", ACS_TIME_NATIVE, OVERHEAD, MEAN()},
    {"threads", "Rate of two threads over one", ACS_THREAD_SCALING, AND_LLVM | 1 << ACS_LIBGCC,
     ROWS(threads)},
    {"compile", "Milliseconds of CPU time to compile", ACS_COMPILE_TIME, AND_LLVM, ACS_LLVM,
     ACS_ABSOLUTE, ACS_WIDE_OVER_PEER, ROWS(compilations)},
};
const size_t acs_table_count = ACS_COUNT_OF(acs_tables);
