// Ways to leave or inspect a stack. A work is named ACTION[+destructor][+SET], where SET
// is saving, foreign, loaded or mixed.
#include "frames.h"
#include "workload.h"

#include <dlfcn.h>
#include <setjmp.h>
#include <string.h>
#include <unwind.h>

// Ours, and that of the other libunwind.
extern "C" [[gnu::weak]] int unw_backtrace(void **addresses, int capacity);

namespace {

constexpr size_t max_depth = 10000;
constexpr size_t max_backtrace = 256;

struct pool {
  acs_step steps[max_depth];
  size_t count;
} pools[ACS_FRAME_SETS][2];

acs_step path[max_depth + 1];
unsigned path_depth;
unsigned path_destructors;

[[gnu::always_inline]] inline void descend(acs_trip *trip) { path[0].function(path + 1, trip); }

uint64_t checked(const acs_trip &trip) {
  if (trip.destructors_run != path_destructors)
    acs_workload_failed("the wrong number of destructors ran");
  return trip.destructors_run;
}

void just_return(const acs_step *, acs_trip *) {}

uint64_t call_and_return() {
  acs_trip trip{};
  descend(&trip);
  return checked(trip);
}

void throw_int(const acs_step *, acs_trip *) { throw 1; }

uint64_t throw_and_catch() {
  acs_trip trip{};
  try {
    descend(&trip);
  } catch (int) {
    return checked(trip);
  }
  acs_workload_failed("nothing was thrown");
}

// Its destructor makes the throw take both phases.
void throw_past_destructor(const acs_step *, acs_trip *) {
  const struct local {
    ~local() { __asm__ volatile(""); }
  } object;
  throw 1;
}

// The run that warms up skips the path, so the measured one meets each frame at first sight.
uint64_t throw_through_unseen() {
  static bool is_warm;
  const acs_step first = path[0];
  if (!is_warm)
    path[0] = path[path_depth];
  const uint64_t digest = throw_and_catch();
  path[0] = first;
  is_warm = true;
  return digest;
}

// The measured run has other callers than the one that warms up, so a backtrace is warm only when
// it is taken again.
template <unsigned times> void list_addresses(const acs_step *, acs_trip *) {
  void *found[max_backtrace];
  const volatile unsigned count = times;
  for (unsigned left = count; left != 0; left--)
    if (unw_backtrace(found, max_backtrace) < static_cast<int>(path_depth) + 2)
      acs_workload_failed("the backtrace stopped early");
}

struct addresses {
  uintptr_t items[max_backtrace];
  size_t count;
};

_Unwind_Reason_Code record_address(_Unwind_Context *context, void *argument) {
  auto *found = static_cast<addresses *>(argument);
  found->items[found->count++ % max_backtrace] = _Unwind_GetIP(context);
  return _URC_NO_REASON;
}

void take_backtrace(const acs_step *, acs_trip *) {
  addresses found;
  found.count = 0;
  _Unwind_Backtrace(record_address, &found);
  if (found.count < path_depth + 2)
    acs_workload_failed("the backtrace stopped early");
}

void jump_back(const acs_step *, acs_trip *trip) {
  longjmp(*static_cast<jmp_buf *>(trip->jump_buffer), 1);
}

uint64_t set_and_jump() {
  jmp_buf buffer;
  acs_trip trip{0, &buffer};
  if (setjmp(buffer))
    return 1;
  descend(&trip);
  acs_workload_failed("nothing jumped");
}

// The next two differ only in what they call, which is once at depth 1 and twice at depth 2.
// The difference between the depths is the call, and the rest is the frame.
uint64_t call_setjmp() {
  jmp_buf buffer;
  setjmp(buffer);
  if (path_depth > 1)
    setjmp(buffer);
  return 0;
}

[[gnu::noinline]] void ordinary(jmp_buf buffer) { __asm__ volatile("" : : "r"(buffer) : "memory"); }

uint64_t call_ordinary() {
  jmp_buf buffer;
  ordinary(buffer);
  if (path_depth > 1)
    ordinary(buffer);
  return 0;
}

// Shows how well the machine runs two threads that share nothing.
uint64_t plain_loop() {
  uint64_t value = 1;
  for (unsigned i = 0; i < 10000; i++) {
    value = value * 3 + i;
    __asm__ volatile("" : "+r"(value));
  }
  return value;
}

const struct {
  const char *name;
  acs_operation *operation;
  acs_step last;
} actions[] = {
    {"return", call_and_return, {just_return}},
    {"backtrace", call_and_return, {take_backtrace}},
    {"throw", throw_and_catch, {throw_int}},
    {"longjmp", set_and_jump, {jump_back}},
    {"setjmp", call_setjmp, {just_return}},
    {"ordinary", call_ordinary, {just_return}},
    {"loop", plain_loop, {just_return}},
    {"list", call_and_return, {list_addresses<1>}},
    {"relist", call_and_return, {list_addresses<2>}},
    {"both-phases", throw_and_catch, {throw_past_destructor}},
    {"unseen", throw_through_unseen, {throw_past_destructor}},
};

acs_frame_set set_at(const char *work, unsigned depth) {
  if (strstr(work, "+foreign") || (strstr(work, "+mixed") && depth % 2 == 1))
    return ACS_FOREIGN;
  if (strstr(work, "+loaded"))
    return ACS_LOADED;
  return strstr(work, "+saving") ? ACS_SAVING : ACS_ORDINARY;
}

// A prime stride uses no function twice, and takes each from another object than the last.
void lay_path(const char *work, unsigned depth) {
  constexpr size_t stride = 3571;
  const bool with_destructor = strstr(work, "+destructor") != nullptr;
  for (unsigned i = 0; i < depth; i++) {
    const pool &from = pools[set_at(work, i)][with_destructor];
    if (depth > from.count)
      acs_workload_failed("this program has too few functions for that depth");
    path[i] = from.steps[i * stride % from.count];
  }
  path_depth = depth;
  path_destructors = with_destructor ? depth : 0;
}

} // namespace

void acs_add_frames(acs_frame_set set, bool with_destructor, const acs_step *steps, size_t count) {
  pool &to = pools[set][with_destructor];
  if (to.count + count > max_depth)
    acs_workload_failed("too many copies of the frames");
  memcpy(to.steps + to.count, steps, count * sizeof *steps);
  to.count += count;
}

acs_operation *acs_prepare(const char *work, unsigned depth) {
  if (strstr(work, "+loaded") && !dlopen("llvm/libloaded.so", RTLD_NOW))
    acs_workload_failed(dlerror());
  for (const auto &action : actions) {
    if (strncmp(work, action.name, strlen(action.name)) != 0)
      continue;
    lay_path(work, depth);
    path[depth] = action.last;
    return action.operation;
  }
  return nullptr;
}
