/* Each registration has a sorted array of its functions. One tree finds the arrays by address, and
 * another finds the registrations by key. */
#include "foreign/jit_index.h"

#include "base/lock.h"
#include "foreign/cfi.h"
#include "foreign/interval_tree.h"
#include "foreign/pool.h"

#include <stdlib.h>

struct function {
  uint64_t start;
  uint64_t end;
  const uint8_t *fde;
};

struct registration {
  const void *key;
  void *storage;
  struct acs_interval code; /* its content is this registration */
  struct function functions[];
};

static struct acs_tree by_address, by_key;
static struct acs_lock writer;
static uint64_t serials;

static size_t size_for(size_t count) {
  return sizeof(struct registration) + count * sizeof(struct function);
}

/* Counts the functions, and lists as many as `capacity` allows. */
static size_t list_section(const uint8_t *at, bool may_be_one_fde, struct function *functions,
                           size_t count, size_t capacity) {
  struct acs_record record;
  for (bool is_first = true; acs_open_record(at, ACS_ANYWHERE, &record); is_first = false) {
    struct acs_fde fde;
    if (record.cie != NULL && capacity == 0)
      ++count;
    /* A linker leaves a start of 0 in the FDE of a function that it has dropped. */
    else if (count < capacity && acs_read_fde(at, ACS_ANYWHERE, &fde) && fde.start != 0 &&
             fde.start < fde.end)
      functions[count++] = (struct function){fde.start, fde.end, at};
    if (is_first && may_be_one_fde && record.cie != NULL)
      break;
    at = record.end;
  }
  return count;
}

static size_t list(const void *key, enum acs_jit_form form, struct function *functions,
                   size_t capacity) {
  if (form == ACS_JIT_NOTHING)
    return 0;
  if (form != ACS_JIT_TABLE)
    return list_section(key, form == ACS_JIT_SECTION_OR_FDE, functions, 0, capacity);
  size_t count = 0;
  for (const uint8_t *const *section = key; *section != NULL; ++section)
    count = list_section(*section, true, functions, count, capacity);
  return count;
}

static int compare_starts(const void *first, const void *second) {
  const uint64_t a = ((const struct function *)first)->start;
  const uint64_t b = ((const struct function *)second)->start;
  return (a > b) - (a < b);
}

static struct acs_interval key_interval(const void *key, uint64_t serial) {
  return (struct acs_interval){.low = (uint64_t)key, .serial = serial, .high = (uint64_t)key + 1};
}

void acs_jit_add(const void *key, enum acs_jit_form form, void *storage) {
  const size_t capacity = list(key, form, NULL, 0);
  acs_lock(&writer);
  struct registration *added = acs_pool_take(size_for(capacity));
  acs_unlock(&writer);

  const size_t count = capacity != 0 ? list(key, form, added->functions, capacity) : 0;
  qsort(added->functions, count, sizeof added->functions[0], compare_starts);
  added->key = key;
  added->storage = storage;
  added->code = (struct acs_interval){.content = added, .count = count};
  for (size_t index = 0; index < count; ++index)
    if (added->functions[index].end > added->code.high)
      added->code.high = added->functions[index].end;
  added->code.low = count != 0 ? added->functions[0].start : 0;

  acs_lock(&writer);
  added->code.serial = ++serials;
  struct acs_interval name = key_interval(key, added->code.serial);
  name.content = added;
  name.count = capacity;
  acs_tree_insert(&by_key, &name);
  if (count != 0)
    acs_tree_insert(&by_address, &added->code);
  acs_unlock(&writer);
}

bool acs_jit_remove(const void *key, void **storage) {
  struct acs_interval name = key_interval(key, UINT64_MAX);
  acs_lock(&writer);
  const bool found = acs_tree_previous(&by_key, acs_tree_version(), (uint64_t)key, &name);
  if (found) {
    struct registration *removed = name.content;
    *storage = removed->storage;
    if (removed->code.count != 0)
      acs_tree_remove(&by_address, &removed->code);
    acs_tree_remove(&by_key, &name);
    acs_pool_give_back(removed, size_for(name.count));
  }
  acs_unlock(&writer);
  return found;
}

static const uint8_t *find_in(const struct acs_interval *code, uint64_t address) {
  const struct function *function = ((const struct registration *)code->content)->functions;
  for (size_t left = code->count; left > 1; left -= left / 2)
    if (function[left / 2].start <= address)
      function += left / 2;
  return function->start <= address && address < function->end ? function->fde : NULL;
}

const uint8_t *acs_jit_find(uint64_t address) {
  for (;;) {
    const uint64_t version = acs_tree_version();
    const uint8_t *fde = NULL;
    /* A registration's functions may lie among those of others. */
    struct acs_interval code = {.low = address, .serial = UINT64_MAX};
    while (fde == NULL && acs_tree_previous(&by_address, version, address, &code))
      fde = find_in(&code, address);
    if (acs_tree_is_still(version))
      return fde;
  }
}

void acs_jit_visit(acs_jit_visitor *visit) {
  struct acs_interval code = {.low = UINT64_MAX, .serial = UINT64_MAX};
  acs_lock(&writer);
  while (acs_tree_previous(&by_address, acs_tree_version(), 0, &code)) {
    const struct registration *registration = code.content;
    for (const struct function *function = registration->functions;
         function < registration->functions + code.count; ++function)
      visit(function->start, function->end, (uint64_t)function->fde, (uint64_t)registration->key);
  }
  acs_unlock(&writer);
}
