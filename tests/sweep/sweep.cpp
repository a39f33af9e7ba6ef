// usage: PROGRAM [SCENARIO [KIND]]
// Under plugin.c, records what the runtime loads from writable memory during a scenario. Then, for
// each load and each kind of change, it runs the scenario again in a child. It prints a line for
// each run that went astray, and one of totals. Without an argument it lists the scenarios.
#include "counter/marker.h"
#include "orders.h"
#include "scenarios.h"
#include "tamper/victims/forged_index.h"

#include <dlfcn.h>
#include <exception>
#include <fcntl.h>
#include <initializer_list>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

namespace {
/// They are exit statuses too. A run is missed if it loads from other addresses than the recorded
/// one, as where a random token picks a place in a hash table.
enum Outcome { NORMAL, DIVERTED, SP_MOVED, ABORTED, CRASHED, MISSED, OUTCOMES };
enum Kind { FLIPPED, ZERO, EARLIER, COPY, ALTERED_COPY };
const char *const kind_names[] = {"flipped", "zero", "earlier", "copy", "altered-copy"};

struct Place {
  uint64_t ret, sp;
};

/// Children write here for their parent to read.
struct Shared {
  sweep_orders orders;
  Place course[64];
  size_t course_length;
  Place aim;
  uint64_t aimed_through;
} *shared;

enum { UNWATCHED, LEARNING, JUDGING } mode;
size_t reached;

constexpr uint64_t PAGE = 4096;
constexpr uint64_t STACK_BELOW = 6 * PAGE;
constexpr uint64_t STACK_COPIED = STACK_BELOW + PAGE / 4;
uint64_t stack_bottom;
// A run that lands in the copy needs room below it, to get as far as being judged.
alignas(PAGE) char other_stack[16 * PAGE];
alignas(PAGE) char other_page[2 * PAGE];
ForgedIndex forged_index;

template <class Type> uint64_t address_of(Type *pointer) {
  return reinterpret_cast<uint64_t>(pointer);
}

void wrong_turn() { _exit(DIVERTED); }
Action *const wrong_word = wrong_turn;

void tell(sweep_command command) { syscall(ACS_MARKER_SYSCALL, command, &shared->orders); }

int watch(dl_phdr_info *module, size_t, void *count) {
  bool is_runtime = false;
  for (const char *name : {"/libunwind-acs", "/libacs-", "/libc++", "/ld-linux"})
    is_runtime |= strstr(module->dlpi_name, name) != nullptr;
  for (size_t index = 0; is_runtime && index < module->dlpi_phnum; ++index) {
    const ElfW(Phdr) &segment = module->dlpi_phdr[index];
    size_t &used = *static_cast<size_t *>(count);
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X) != 0 && used < SWEEP_MOST_RANGES)
      shared->orders.watched[used++] = {module->dlpi_addr + segment.p_vaddr, segment.p_memsz};
  }
  return 0;
}

Outcome wait_for(pid_t child) {
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) != child)
    abort();
  if (WIFSIGNALED(status))
    return WTERMSIG(status) == SIGABRT ? ABORTED : CRASHED;
  return WEXITSTATUS(status) <= CRASHED ? static_cast<Outcome>(WEXITSTATUS(status)) : CRASHED;
}

/// Every run starts here, and so at the same depth.
FRAME Outcome run(Action *action, sweep_command command, bool is_real) {
  stack_bottom = address_of(__builtin_frame_address(0)) - STACK_BELOW;
  // fork would give the child a chain of its own.
  const pid_t child = is_real ? _Fork() : 0;
  if (child != 0)
    return wait_for(child);
  if (is_real) {
    mode = command == SWEEP_RECORD ? LEARNING : JUDGING;
    alarm(20);
  }
  tell(command);
  action();
  tell(SWEEP_STOP);
  if (is_real)
    _exit(reached == shared->course_length ? NORMAL : DIVERTED);
  return NORMAL;
}

/// Not on the heap, which every run must find as the recorded one did.
struct Loads {
  sweep_load list[SWEEP_MOST_LOADS];
  size_t count;

  const sweep_load *begin() const { return list; }
  const sweep_load *end() const { return list + count; }

  bool take() {
    count = shared->orders.count;
    shared->orders.count = 0;
    if (count == 0 || count > SWEEP_MOST_LOADS)
      return false;
    memcpy(list, shared->orders.loads, count * sizeof *list);
    return true;
  }
} earlier_loads, loads;

/// What the same instruction got at the same point of the earlier run, or else what the word held.
uint64_t earlier_value(const sweep_load &load, size_t occurrence) {
  uint64_t value = load.value;
  for (const sweep_load &each : earlier_loads) {
    if (each.pc == load.pc && occurrence-- == 0)
      return each.value;
    if (each.address == load.address && each.size == load.size)
      value = each.value;
  }
  return value;
}

/// A copy is altered in its first word, which then names a function. Since an .eh_frame_hdr works
/// only where it lies, its copy is written anew, and leads into a copy of the stack.
void point_to_copy(sweep_change &change, bool is_altered) {
  constexpr uint32_t EH_FRAME_HDR = 0x3b031b01;
  const uint64_t pointer = change.load.value;
  const uint64_t stack_copy =
      address_of(other_stack) + sizeof other_stack / 2 + stack_bottom % PAGE;
  change.copies[0] = {stack_copy, stack_bottom, STACK_COPIED};
  if (is_altered && change.load.pointee == EH_FRAME_HDR) {
    forged_index.write(shared->aimed_through, shared->aim.sp - stack_bottom + stack_copy,
                       shared->aim.ret);
    change.flip = address_of(forged_index.bytes);
    return;
  }
  if (pointer - stack_bottom < STACK_COPIED) {
    change.flip = pointer - stack_bottom + stack_copy;
  } else {
    change.copies[1] = {address_of(other_page), pointer - pointer % PAGE, PAGE};
    change.flip = address_of(other_page) + pointer % PAGE;
  }
  if (is_altered)
    change.copies[2] = {change.flip, address_of(&wrong_word), sizeof wrong_word};
}

/// Returns false if that kind of change does not apply, or would change nothing.
bool plan(const sweep_load &load, Kind kind, uint64_t earlier) {
  sweep_change &change = shared->orders.change;
  change = {.load = load, .copies = {}, .keep = 0, .flip = 0, .has_hit = false};
  if (kind == FLIPPED) {
    // A low bit, which leaves a pointer usable.
    change.keep = UINT64_MAX;
    change.flip = uint64_t{1} << (load.turn + load.address / 8) % 8;
  } else if (kind == EARLIER) {
    change.flip = earlier;
  } else if (kind != ZERO) {
    if (!load.is_pointer)
      return false;
    point_to_copy(change, kind == ALTERED_COPY);
  }
  return ((load.value & change.keep) ^ change.flip) != load.value;
}

void print_finding(const sweep_load &load, Kind kind, Outcome outcome) {
  Dl_info module;
  dladdr(reinterpret_cast<void *>(load.pc), &module);
  dprintf(STDOUT_FILENO, "astray %s %s %#lx %s\n", outcome == SP_MOVED ? "sp-moved" : "diverted",
          kind_names[kind], load.pc - address_of(module.dli_fbase), module.dli_fname);
}

/// Makes only the changes of the kind named, if one is.
int sweep(const Scenario &scenario, const char *only) {
  run(scenario.decoy, SWEEP_STOP, false); // fills the caches
  run(scenario.decoy, SWEEP_RECORD, false);
  if (!earlier_loads.take() || run(scenario.real, SWEEP_RECORD, true) != NORMAL || !loads.take()) {
    fputs("the scenario could not be recorded\n", stderr);
    return 1;
  }
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  size_t words = 0;
  size_t outcomes[OUTCOMES] = {};
  for (const sweep_load &load : loads) {
    size_t occurrence = 0;
    bool is_new_word = true;
    for (const sweep_load *before = loads.list; before != &load; ++before) {
      occurrence += before->pc == load.pc;
      is_new_word &= before->address / 8 != load.address / 8;
    }
    words += is_new_word;
    for (const Kind kind : {FLIPPED, ZERO, EARLIER, COPY, ALTERED_COPY}) {
      if ((only != nullptr && strcmp(only, kind_names[kind]) != 0) ||
          !plan(load, kind, earlier_value(load, occurrence)))
        continue;
      const Outcome outcome = run(scenario.real, SWEEP_CHANGE, true);
      const bool is_astray = outcome == DIVERTED || outcome == SP_MOVED;
      ++outcomes[shared->orders.change.has_hit || is_astray ? outcome : MISSED];
      if (is_astray)
        print_finding(load, kind, outcome);
    }
  }
  dprintf(STDOUT_FILENO,
          "totals %zu words %zu loads %zu normal %zu aborted %zu crashed %zu missed %zu astray\n",
          words, loads.count, outcomes[NORMAL], outcomes[ABORTED], outcomes[CRASHED],
          outcomes[MISSED], outcomes[DIVERTED] + outcomes[SP_MOVED]);
  return 0;
}
} // namespace

FRAME void reach() {
  // Our own frame lies at a fixed distance from the caller's SP.
  const Place here = {address_of(__builtin_return_address(0)),
                      address_of(__builtin_frame_address(0))};
  if (mode == UNWATCHED)
    return;
  if (reached == sizeof shared->course / sizeof *shared->course)
    _exit(DIVERTED);
  if (mode == LEARNING)
    shared->course[shared->course_length++] = here;
  const Place expected = shared->course[reached++];
  if (here.ret != expected.ret)
    _exit(DIVERTED);
  if (here.sp != expected.sp)
    _exit(SP_MOVED);
}

FRAME void aim_here(Through *callee, const void *own_sp) {
  if (mode != LEARNING)
    return;
  shared->aim = {address_of(__builtin_return_address(0)), address_of(own_sp)};
  shared->aimed_through = address_of(callee);
}

FRAME void continue_in_child() {
  const pid_t child = fork();
  if (child != 0)
    _exit(wait_for(child));
  alarm(20);
}

int main(int argc, char **argv) {
  shared = static_cast<Shared *>(
      mmap(nullptr, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  if (shared == MAP_FAILED)
    return 1;
  size_t ranges = 0;
  dl_iterate_phdr(watch, &ranges);
  std::set_terminate([] { _exit(CRASHED); });
  for (const Scenario *scenario = scenarios; scenario->name != nullptr; ++scenario)
    if (argc == 1)
      puts(scenario->name);
    else if (strcmp(argv[1], scenario->name) == 0)
      return sweep(*scenario, argv[2]);
  return argc == 1 ? 0 : 2;
}
