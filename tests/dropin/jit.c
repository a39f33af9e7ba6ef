#include "jit.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

struct image {
  uint32_t code[10];
  struct {
    uint32_t length, id;
    uint8_t content[16];
  } cie;
  struct {
    uint32_t length, cie_distance;
    int32_t code_distance;
    uint32_t code_size;
    uint8_t rules[16];
  } fde;
  uint32_t terminator;
};

enum { ADVANCE = 0x40, OFFSET = 0x80, OFFSET_EXTENDED = 5, DEF_CFA = 12, DEF_CFA_OFFSET = 14 };
enum { PC_RELATIVE_INT32 = 0x1b, MINUS_8 = 0x78 };

static const struct image model = {
    .code =
        {
            0xa9be7bfd, /* stp x29, x30, [sp, #-32]! */
            0xf9000bf3, /* str x19, [sp, #16] */
            0xfd000fe8, /* str d8, [sp, #24] */
            0x92800013, /* mov x19, #-1 */
            0x9e670268, /* fmov d8, x19 */
            0xd63f0020, /* blr x1 */
            0xfd400fe8, /* ldr d8, [sp, #24] */
            0xf9400bf3, /* ldr x19, [sp, #16] */
            0xa8c27bfd, /* ldp x29, x30, [sp], #32 */
            0xd65f03c0, /* ret */
        },
    .cie = {sizeof model.cie - 4,
            0,
            {1, 'z', 'R', 0, 4, MINUS_8, 30, 1, PC_RELATIVE_INT32, DEF_CFA, 31, 0}},
    .fde = {sizeof model.fde - 4,
            sizeof model.cie + 4,
            -(int32_t)offsetof(struct image, fde.code_distance),
            sizeof model.code,
            {0, ADVANCE + 3, DEF_CFA_OFFSET, 32, OFFSET + 29, 4, OFFSET + 30, 3, OFFSET + 19, 2,
             OFFSET_EXTENDED, 72, 1}},
};

struct jit make_jit(void) {
  struct image *image = mmap(NULL, sizeof model, PROT_READ | PROT_WRITE | PROT_EXEC,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (image == MAP_FAILED)
    abort();
  memcpy(image, &model, sizeof model);
  __builtin___clear_cache((char *)image, (char *)(image + 1));
  return (struct jit){(void (*)(const void *, void (*)(const void *)))image->code, &image->cie,
                      &image->fde};
}
