/* LLVM's libunwind, which interprets DWARF for us. */
#ifndef ACS_ENGINE_H
#define ACS_ENGINE_H

#include "walk/step.h"

#include <libunwind.h>
#include <link.h>
#include <pthread.h>

/* An .eh_frame_hdr with one entry. */
struct __attribute__((packed)) acs_fde_index {
  uint8_t version_and_encodings[4];
  uint64_t section;
  uint32_t count;
  uint64_t code;
  uint64_t fde;
};

struct acs_engine {
  /* The frame that LLVM's cursor stands on; sp is 0 if none. */
  uint64_t site;
  uint64_t sp;
  unw_proc_info_t info; /* of that frame; unwind_info is 0 if it has none */
  struct acs_fde_index index;
  const struct dl_find_object *object; /* during a look-up, if it is already known */
  bool skipped_lookup;                 /* the last step led to a frame in the table */
  union {
    unw_cursor_t opaque;
    /* Copying the registers out costs a fiftieth of asking for each. engine.c checks the place. */
    struct {
      const void *methods;
      const void *address_space;
      union acs_registers regs;
    };
  };
};

_Static_assert(sizeof(struct acs_engine) <= ACS_ENGINE_SIZE, "see the assembly");

ACS_INLINE struct acs_engine *acs_start_engine(struct acs_engine *engine) {
  engine->site = 0;
  engine->sp = 0;
  return engine;
}

/* The assembly's frames have room for one after their cursor. */
ACS_INLINE struct acs_engine *acs_engine_behind(struct acs_cursor *cursor) {
  return acs_start_engine((struct acs_engine *)((char *)cursor + ACS_CURSOR_SIZE));
}

/* The engine looks up the PC that it is given, and applies the rows that begin before it. */
ACS_INLINE uint64_t acs_engine_pc(uint64_t site) {
  return acs_is_interrupted(site) ? site + 1 : site;
}

ACS_INLINE bool acs_engine_stands_on(const struct acs_cursor *cursor) {
  const struct acs_engine *engine = cursor->engine;
  return engine->sp != 0 && engine->sp == cursor->regs.x[ACS_SP] && engine->site == cursor->site;
}

/* Looks up the FDE of the frame of a cursor that has an engine; NULL if there is none. */
const unw_proc_info_t *acs_engine_describe(struct acs_cursor *cursor);

bool acs_engine_describe_address(uint64_t address, unw_proc_info_t *info);

/* Moves a cursor that has an engine to the caller that DWARF gives, unverified. Leaves its depth
 * alone. */
enum acs_step acs_engine_step(struct acs_cursor *cursor);

/* __unw_init_local and __unw_step, which must not be called directly. */
void acs_engine_init(struct acs_engine *engine, const union acs_registers *registers);
int acs_engine_run(struct acs_engine *engine);

/* What the engine imports: engine_imports.c and engine_lock.c. */
void acs_engine_look_up(unw_cursor_t *cursor, bool after_step) __asm__(
    "_ZN9libunwind12UnwindCursorINS_17LocalAddressSpaceENS_15Registers_arm64EE"
    "24setInfoBasedOnIPRegisterEb");
void *acs_engine_dlsym(void *handle, const char *name);
int acs_engine_iterate_phdr(int (*visit)(struct dl_phdr_info *, size_t, void *), void *argument);
long acs_engine_syscall(long number, ...);
char *acs_engine_getenv(const char *name);
int acs_engine_read_lock(pthread_rwlock_t *lock);
int acs_engine_write_lock(pthread_rwlock_t *lock);
int acs_engine_unlock(pthread_rwlock_t *lock);

/* LLVM's own names for its entry points. */
int __unw_init_local(unw_cursor_t *cursor, unw_context_t *context);
void acs_llvm_look_up(unw_cursor_t *cursor, bool after_step);
int __unw_step(unw_cursor_t *cursor);
int __unw_get_proc_info(unw_cursor_t *cursor, unw_proc_info_t *info);
int __unw_is_signal_frame(unw_cursor_t *cursor);
const char *__unw_regname(unw_cursor_t *cursor, unw_regnum_t number);
void __unw_iterate_dwarf_unwind_cache(void (*visit)(unw_word_t, unw_word_t, unw_word_t,
                                                    unw_word_t));
void __unw_add_dynamic_fde(unw_word_t fde);
void __unw_remove_dynamic_fde(unw_word_t fde);
const char *__unw_strerror(int code);
int64_t __libunwind_Registers_arm64_za_disable(void);

#endif
