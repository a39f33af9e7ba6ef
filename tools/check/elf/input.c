#include "elf/input.h"

#include "elf/load.h"

#include <ar.h>
#include <errno.h>
#include <fcntl.h>
#include <libelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct visitor {
  acs_image_visitor *visit;
  void *argument;
  struct acs_error *error;
};

static bool starts_with(const char *file, size_t size, const char *magic) {
  return size >= strlen(magic) && memcmp(file, magic, strlen(magic)) == 0;
}

bool acs_is_archive(const char *file, size_t size) { return starts_with(file, size, ARMAG); }

static bool visit_elf(char *file, size_t size, const char *member, const struct visitor *visitor) {
  if (size == 0)
    return acs_fail(visitor->error, "the file is empty");
  if (starts_with(file, size, "BC\xc0\xde"))
    return acs_fail(visitor->error, "LLVM bitcode has no machine code yet; check the linked file");
  if (starts_with(file, size, "!<thin>\n"))
    return acs_fail(visitor->error, "a thin archive holds no code; check its members");
  if (!starts_with(file, size, ELFMAG))
    return acs_fail(visitor->error, "not an ELF file%s", member ? "" : " or an archive");
  struct acs_image image = {.member = member};
  const bool done = acs_load(file, size, &image, visitor->error) &&
                    visitor->visit(&image, visitor->argument, visitor->error);
  acs_image_free(&image);
  return done;
}

// A copy, because members are aligned to two bytes only.
static bool visit_member(const char *content, size_t size, const char *name,
                         const struct visitor *visitor) {
  char *copy = memcpy(acs_zeroed(size, 1), content, size);
  const bool done = visit_elf(copy, size, name, visitor);
  free(copy);
  if (done)
    return true;
  const struct acs_error cause = *visitor->error;
  return acs_fail(visitor->error, "member %.200s: %.1000s", name, cause.message);
}

// libelf shortens a member that runs past the end, so the size comes from the header itself.
static uint64_t stated_size(const char *header) {
  struct ar_hdr fields;
  memcpy(&fields, header, sizeof fields);
  fields.ar_fmag[0] = 0;
  return strtoull(fields.ar_size, NULL, 10);
}

static bool visit_archive(char *file, size_t size, const struct visitor *visitor) {
  elf_version(EV_CURRENT);
  Elf *archive = elf_memory(file, size);
  bool done = true;
  for (size_t offset = SARMAG; done && offset < size;) {
    const size_t content = offset + sizeof(struct ar_hdr);
    const uint64_t length = content <= size ? stated_size(file + offset) : 0;
    if (content > size || length > size - content) {
      done = acs_fail(visitor->error, "truncated: a member runs past the end of the archive");
      break;
    }
    Elf *member = elf_rand(archive, offset) ? elf_begin(-1, ELF_C_READ_MMAP, archive) : NULL;
    const Elf_Arhdr *header = member ? elf_getarhdr(member) : NULL;
    if (!header)
      done = acs_fail(visitor->error, "damaged archive member at byte %zu: %s", offset,
                      elf_errmsg(-1));
    else if (header->ar_name[0] != '/') // the index and the long names
      done = visit_member(file + content, length, header->ar_name, visitor);
    elf_end(member);
    offset = content + length + length % 2;
  }
  elf_end(archive);
  return done;
}

bool acs_visit_images(char *file, size_t size, acs_image_visitor *visit, void *argument,
                      struct acs_error *error) {
  const struct visitor visitor = {visit, argument, error};
  return acs_is_archive(file, size) ? visit_archive(file, size, &visitor)
                                    : visit_elf(file, size, NULL, &visitor);
}

static char *read_all(int descriptor, size_t *size, struct acs_error *error) {
  struct stat status;
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    acs_fail(error, "not a regular file");
    return NULL;
  }
  char *file = acs_zeroed((size_t)status.st_size, 1);
  ssize_t got = 1;
  for (*size = 0; *size < (size_t)status.st_size && got != 0; *size += (size_t)got) {
    got = read(descriptor, file + *size, (size_t)status.st_size - *size);
    if (got < 0) {
      acs_fail(error, "cannot read: %s", strerror(errno));
      free(file);
      return NULL;
    }
  }
  return file;
}

char *acs_read_file(const char *path, size_t *size, struct acs_error *error) {
  // Opening a named pipe would otherwise wait for a writer.
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) {
    acs_fail(error, "cannot open: %s", strerror(errno));
    return NULL;
  }
  char *file = read_all(descriptor, size, error);
  close(descriptor);
  return file;
}
