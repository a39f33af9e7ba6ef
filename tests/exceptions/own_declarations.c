/* Registers a frame, by the header's declarations or, with FRAMES defined as a pointer type, by its
 * own. It is compiled as C and as C++. */
#include <stddef.h>
#include <unwind.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef FRAMES
struct object;
void __register_frame(FRAMES);
void __deregister_frame(FRAMES);
void __register_frame_table(FRAMES);
void __register_frame_info(FRAMES, struct object *);
void __register_frame_info_table(FRAMES, struct object *);
void __register_frame_info_bases(FRAMES, struct object *, void *, void *);
void __register_frame_info_table_bases(FRAMES, struct object *, void *, void *);
void *__deregister_frame_info(FRAMES);
void *__deregister_frame_info_bases(FRAMES);
#ifdef ACS_NO_FRAME_DECLARATIONS
struct dwarf_eh_bases {
  void *tbase, *dbase, *func;
};
#endif
const void *_Unwind_Find_FDE(FRAMES, struct dwarf_eh_bases *);
#else
#define FRAMES const void *
#endif
#ifdef __cplusplus
}
#endif

static char code[16];

static struct __attribute__((packed, aligned(8))) {
  uint32_t cie_length, cie_id;
  uint8_t cie[8];
  uint32_t fde_length, cie_distance;
  const void *start;
  _Unwind_Word size;
  uint32_t end;
} section = {12, 0, {1, 0, 4, 0x78, 30, 0x0c, 31, 0}, 20, 20, code, sizeof code, 0};

static int is_registered(void) {
  struct dwarf_eh_bases bases;
  return _Unwind_Find_FDE((FRAMES)(code + 4), &bases) != NULL &&
         (_Unwind_Ptr)bases.func == (_Unwind_Ptr)code;
}

int main(void) {
  static void *storage[8];
  void (*const volatile deregister)(FRAMES) = __deregister_frame;
  __register_frame((FRAMES)&section);
  if (!is_registered())
    return 1;
  deregister((FRAMES)&section);
  if (is_registered())
    return 2;
  __register_frame_info((FRAMES)&section, (struct object *)storage);
  if (!is_registered())
    return 3;
  return __deregister_frame_info((FRAMES)&section) == storage && !is_registered() ? 0 : 4;
}
