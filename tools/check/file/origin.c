#include "file/origin.h"

#include "elf/input.h"
#include "proof/instruction.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// Any function with fewer fixed instructions, such as one that only makes a call, could be
// anyone's.
#define DISTINCTIVE 8

// A shorter one is still told by this many instructions that do more than keep a frame or call. The
// compiler's support routines are few, so a chance likeness to one of them is rarer.
#define DISTINCTIVE_WORK 4
#define DISTINCTIVE_WORK_OF_COMPILER 2

struct known_function {
  uint64_t size;
  size_t first_word;
  size_t fixed_words;
  char *name;
};

// The linker may rewrite an instruction with a relocation altogether, so it matches anything.
struct known_word {
  uint32_t word;
  bool is_fixed;
};

struct acs_library {
  ACS_ARRAY(struct known_function) functions; // by size; one for each alias
  ACS_ARRAY(struct known_word) words;
};

static bool is_hint(uint32_t word) { return (word & 0xfffff01f) == 0xd503201f; }

static bool keeps_frame(uint32_t word) {
  const struct acs_instruction instruction = acs_decode(word);
  return is_hint(word) || instruction.base == ACS_SP || acs_writes(&instruction, ACS_SP) ||
         acs_writes(&instruction, ACS_X29) || instruction.operation == ACS_OP_RETURN ||
         instruction.operation == ACS_OP_CALL;
}

static void learn_function(struct acs_library *library, const struct acs_image *image,
                           const struct acs_unlisted *function) {
  const struct acs_range code = function->code;
  const size_t first_word = library->words.count;
  size_t fixed_words = 0;
  for (uint64_t at = code.address; at < code.address + code.size; at += 4) {
    const bool is_fixed = acs_fixup_at(function->area, at) == ACS_FIXUP_NONE;
    ACS_APPEND(library->words, acs_word_at(function->area, at), is_fixed);
    fixed_words += is_fixed;
  }
  if (!function->name)
    ACS_APPEND(library->functions, code.size, first_word, fixed_words, NULL);
  for (size_t i = ACS_COUNT_BELOW(image->symbols, code.address);
       i < image->symbols.count && image->symbols.items[i].address == code.address; i++)
    ACS_APPEND(library->functions, code.size, first_word, fixed_words,
               acs_copy_name(image->symbols.items[i].name));
}

static bool learn_image(const struct acs_image *image, void *library, struct acs_error *error) {
  (void)error;
  const acs_unlisted_functions functions = acs_find_unlisted(image, &(struct acs_table){0});
  for (size_t i = 0; i < functions.count; i++)
    learn_function(library, image, &functions.items[i]);
  free(functions.items);
  return true;
}

static void learn_file(struct acs_library *library, const char *prefix, const char *name) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", name[0] == '/' ? "" : prefix, name);
  struct acs_error ignored;
  struct acs_source file;
  if (!acs_open_source(path, &file, &ignored))
    return;
  acs_visit_images(file, learn_image, library, &ignored);
  close(file.descriptor);
}

static const struct acs_library *library_of(struct acs_references *references,
                                            enum acs_origin origin, bool is_static) {
  struct acs_library **library = &references->libraries[origin][is_static];
  if (*library)
    return *library;
  *library = acs_zeroed(1, sizeof **library);
  for (size_t i = 0; i < references->file_count; i++) {
    const struct acs_reference_file *file = &references->files[i];
    if (file->origin == origin && (is_static || !file->is_static_only))
      learn_file(*library, references->prefix, file->path);
  }
  ACS_SORT((*library)->functions);
  return *library;
}

static bool has_same_code(const struct known_word *words, const struct acs_unlisted *function) {
  for (uint64_t offset = 0; offset < function->code.size; offset += 4, words++)
    if (words->is_fixed &&
        words->word != acs_word_at(function->area, function->code.address + offset))
      return false;
  return true;
}

// A function that has a name must have the library's.
static const struct known_function *look_up(const struct acs_library *library,
                                            const struct acs_unlisted *function) {
  const struct known_function *best = NULL;
  for (size_t i = ACS_COUNT_BELOW(library->functions, function->code.size);
       i < library->functions.count && library->functions.items[i].size == function->code.size;
       i++) {
    const struct known_function *known = &library->functions.items[i];
    if ((!best || known->fixed_words > best->fixed_words) &&
        has_same_code(&library->words.items[known->first_word], function) &&
        (!function->name || (known->name && strncmp(known->name, function->name, 1024) == 0)))
      best = known;
  }
  return best;
}

// Of an instruction with a relocation, the bits that a linker leaves alone unless it relaxes it.
// They are known for adrp, and for the additions, loads and stores that go with it.
static uint32_t bits_kept_in(uint32_t word) {
  if ((word & 0x9f000000) == 0x90000000)
    return 0x9f00001f;
  return (word & 0x7f800000) == 0x11000000 || (word & 0x3b000000) == 0x39000000 ? 0xffc003ff : 0;
}

static unsigned count_work(const struct known_word *words, const struct acs_unlisted *function) {
  unsigned work = 0;
  for (uint64_t offset = 0; offset < function->code.size; offset += 4, words++) {
    const uint32_t word = acs_word_at(function->area, function->code.address + offset);
    const uint32_t bits = words->is_fixed ? UINT32_MAX : bits_kept_in(words->word);
    work += bits != 0 && ((word ^ words->word) & bits) == 0 && !keeps_frame(word);
  }
  return work;
}

// A linker keeps a library's functions together. So one that has neither a name nor much code is
// the library's if nothing foreign lies between it and one that is beyond doubt.
static void recognise(const struct acs_library *library, enum acs_origin origin,
                      acs_unlisted_functions *functions) {
  ACS_ARRAY(size_t) doubtful = {0};
  bool is_in_library = false;
  for (size_t i = 0; i < functions->count; i++) {
    struct acs_unlisted *function = &functions->items[i];
    const struct known_function *known =
        function->origin == ACS_FROM_PROGRAM ? look_up(library, function) : NULL;
    if (function->follows_listed || (!known && acs_is_exposed(function))) {
      is_in_library = false;
      doubtful.count = 0;
    }
    if (!known)
      continue;
    const unsigned work = count_work(&library->words.items[known->first_word], function);
    const bool is_beyond_doubt =
        known->fixed_words >= DISTINCTIVE || (work >= DISTINCTIVE_WORK && acs_is_exposed(function));
    is_in_library |= is_beyond_doubt;
    if (!function->name &&
        (is_beyond_doubt || (origin == ACS_FROM_COMPILER && work >= DISTINCTIVE_WORK_OF_COMPILER)))
      function->name = known->name;
    if (is_in_library || function->name)
      function->origin = origin;
    else
      ACS_APPEND(doubtful, i);
    for (; is_in_library && doubtful.count != 0; doubtful.count--)
      functions->items[doubtful.items[doubtful.count - 1]].origin = origin;
  }
  free(doubtful.items);
}

// _init and _fini are pieced together from several files, and begin with a nop that is taken for
// padding.
static void recognise_hook(acs_unlisted_functions *functions, const struct acs_section *section,
                           uint64_t address, const char *name) {
  const struct acs_range longest = {section ? section->range.address : address, 32};
  const size_t index = ACS_COUNT_BELOW(*functions, longest.address);
  if (longest.address == 0 || index == functions->count)
    return;
  struct acs_unlisted *function = &functions->items[index];
  if (acs_range_holds(longest, function->code.address, function->code.size)) {
    function->origin = ACS_FROM_START_UP;
    function->name = name;
  }
}

// Whether it only opens a frame, makes `calls` calls and returns. Hints, as for pac-ret, may be
// added.
static bool is_bare_frame(const struct acs_unlisted *function, unsigned calls) {
  static const uint32_t frame[] = {0xa9bf7bfd, 0x910003fd, 0xa8c17bfd, 0xd65f03c0};
  size_t matched = 0;
  for (uint64_t offset = 0; offset < function->code.size; offset += 4) {
    const uint32_t word = acs_word_at(function->area, function->code.address + offset);
    if (matched < 4 && word == frame[matched])
      matched++;
    else if (matched == 2 && word >> 26 == 0x25)
      calls--;
    else if (!is_hint(word))
      return false;
  }
  return matched == 4 && calls == 0;
}

// In a static program without section headers nothing points to them, but they lie side by side.
static void recognise_unmarked_hooks(acs_unlisted_functions *functions) {
  for (size_t i = functions->count; i-- > 1;) {
    struct acs_unlisted *init = &functions->items[i - 1];
    struct acs_unlisted *fini = &functions->items[i];
    if (!fini->follows_listed && is_bare_frame(fini, 0) && is_bare_frame(init, 1)) {
      init->origin = fini->origin = ACS_FROM_START_UP;
      init->name = "_init";
      fini->name = "_fini";
      return;
    }
  }
}

static bool has_strangers(const acs_unlisted_functions *functions) {
  for (size_t i = 0; i < functions->count; i++)
    if (functions->items[i].origin == ACS_FROM_PROGRAM && acs_is_exposed(&functions->items[i]))
      return true;
  return false;
}

void acs_find_origins(struct acs_references *references, const struct acs_image *image,
                      const struct acs_linkage *linkage, acs_unlisted_functions *functions) {
  if (!image->is_object) {
    recognise_hook(functions, acs_section_named(image, ".init"), linkage->init, "_init");
    recognise_hook(functions, acs_section_named(image, ".fini"), linkage->fini, "_fini");
    if (image->sections.count == 0 && !linkage->is_dynamic)
      recognise_unmarked_hooks(functions);
  }
  for (enum acs_origin origin = ACS_FROM_START_UP;
       origin < ACS_ORIGIN_COUNT && has_strangers(functions); origin++)
    recognise(library_of(references, origin, !linkage->is_dynamic), origin, functions);
}
