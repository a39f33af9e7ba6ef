#include "elf/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool acs_open_source(const char *path, struct acs_source *source, struct acs_error *error) {
  // Opening a named pipe would otherwise wait for a writer.
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0)
    return acs_fail(error, "cannot open: %s", strerror(errno));
  struct stat status;
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    close(descriptor);
    return acs_fail(error, "not a regular file");
  }
  *source = (struct acs_source){descriptor, 0, (uint64_t)status.st_size};
  return true;
}

void acs_read_source(struct acs_source source, uint64_t offset, void *to, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t got = pread(source.descriptor, (char *)to + done, size - done,
                              (off_t)(source.offset + offset + done));
    if (got <= 0)
      acs_give_up(got == 0 ? "it became shorter while it was read" : strerror(errno));
    done += (size_t)got;
  }
}

bool acs_source_starts_with(struct acs_source source, const char *magic) {
  char start[8];
  const size_t length = strlen(magic);
  if (source.size < length)
    return false;
  acs_read_source(source, 0, start, length);
  return memcmp(start, magic, length) == 0;
}

bool acs_source_holds(struct acs_source source, const void *bytes, size_t size) {
  char window[1 << 16];
  for (uint64_t at = 0; at < source.size; at += sizeof window - size) {
    const size_t length = source.size - at < sizeof window ? source.size - at : sizeof window;
    acs_read_source(source, at, window, length);
    if (memmem(window, length, bytes, size))
      return true;
  }
  return false;
}
