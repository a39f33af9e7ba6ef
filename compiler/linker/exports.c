#include "exports.h"

#include <elf.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

struct file {
  const char *bytes;
  size_t size;
};

static bool holds(struct file file, uint64_t offset, uint64_t size) {
  return offset <= file.size && size <= file.size - offset;
}

static bool copy_out(struct file file, uint64_t offset, void *out, size_t size) {
  return holds(file, offset, size) && memcpy(out, file.bytes + offset, size);
}

static bool read_section(struct file file, const Elf64_Ehdr *header, uint64_t index,
                         Elf64_Shdr *section) {
  return copy_out(file, header->e_shoff + index * sizeof *section, section, sizeof *section);
}

static bool table_defines(struct file file, const Elf64_Shdr *symbols, const Elf64_Shdr *names,
                          const char *name) {
  const size_t size = strlen(name) + 1;
  Elf64_Sym symbol;
  for (uint64_t at = 0;
       at < symbols->sh_size && copy_out(file, symbols->sh_offset + at, &symbol, sizeof symbol);
       at += sizeof symbol) {
    const uint64_t offset = names->sh_offset + symbol.st_name;
    if (symbol.st_shndx != SHN_UNDEF && holds(file, offset, size) &&
        memcmp(file.bytes + offset, name, size) == 0)
      return true;
  }
  return false;
}

static bool image_defines(struct file file, const Elf64_Ehdr *header, const char *name) {
  Elf64_Shdr symbols;
  Elf64_Shdr names;
  for (uint64_t i = 0; i < header->e_shnum && read_section(file, header, i, &symbols); i++)
    if (symbols.sh_type == SHT_DYNSYM)
      return read_section(file, header, symbols.sh_link, &names) &&
             table_defines(file, &symbols, &names, name);
  return false;
}

bool acs_library_exports(const char *path, const char *symbol) {
  struct stat status;
  // Opening a pipe could take its contents from the linker.
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return false;
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return false;
  Elf64_Ehdr header;
  const size_t size = (size_t)status.st_size;
  void *bytes = MAP_FAILED;
  if (read(descriptor, &header, sizeof header) == sizeof header &&
      memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_ident[EI_CLASS] == ELFCLASS64 &&
      header.e_type == ET_DYN)
    bytes = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  close(descriptor);
  if (bytes == MAP_FAILED)
    return false;
  const bool found = image_defines((struct file){bytes, size}, &header, symbol);
  munmap(bytes, size);
  return found;
}
