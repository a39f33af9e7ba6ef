/* LLVM libunwind's <unwind.h>, made fit for programs that were written against the compilers' own.
 *
 * Those do not declare the functions that register and find frames, so a JIT declares them itself,
 * each in its own way. Here they are declared so as to stand beside such a declaration. Define
 * ACS_NO_FRAME_DECLARATIONS to leave them out altogether, and struct dwarf_eh_bases with them. */
#ifndef ACS_UNWIND_H
#define ACS_UNWIND_H
#pragma GCC system_header

/* As in the compilers' headers, which may be included where everything else is hidden. */
#ifndef HIDE_EXPORTS
#pragma GCC visibility push(default)
#endif

#if defined(__clang__) || defined(ACS_NO_FRAME_DECLARATIONS)
#define __register_frame __acs_unused_register_frame
#define __register_frame_info __acs_unused_register_frame_info
#define __register_frame_info_bases __acs_unused_register_frame_info_bases
#define __register_frame_info_table __acs_unused_register_frame_info_table
#define __register_frame_info_table_bases __acs_unused_register_frame_info_table_bases
#define __register_frame_table __acs_unused_register_frame_table
#define __deregister_frame __acs_unused_deregister_frame
#define __deregister_frame_info __acs_unused_deregister_frame_info
#define __deregister_frame_info_bases __acs_unused_deregister_frame_info_bases
#define _Unwind_Find_FDE __acs_unused_find_fde
#endif
#ifdef ACS_NO_FRAME_DECLARATIONS
#define dwarf_eh_bases __acs_unused_bases
#endif

#include <__llvm_unwind.h>

#undef __register_frame
#undef __register_frame_info
#undef __register_frame_info_bases
#undef __register_frame_info_table
#undef __register_frame_info_table_bases
#undef __register_frame_table
#undef __deregister_frame
#undef __deregister_frame_info
#undef __deregister_frame_info_bases
#undef _Unwind_Find_FDE
#undef dwarf_eh_bases

/* The compilers' headers have these, and LLVM libunwind's lacks them. */
typedef uintptr_t _Unwind_Word;
typedef intptr_t _Unwind_Sword;
typedef uintptr_t _Unwind_Ptr;
typedef uintptr_t _Unwind_Internal_Ptr;
typedef uintptr_t _uleb128_t;
typedef intptr_t _sleb128_t;
typedef void (*_Unwind_Exception_Cleanup_Fn)(_Unwind_Reason_Code, struct _Unwind_Exception *);

#if defined(__clang__) && !defined(ACS_NO_FRAME_DECLARATIONS)
#ifdef __cplusplus
extern "C" {
/* A declaration with other parameters becomes an overload, for the same symbol. */
#define __ACS_OVERLOAD(name) __asm__(#name) __attribute__((__overloadable__))
#define __ACS_ANY_POINTER(name) __ACS_OVERLOAD(name)
typedef const void *__acs_frames;
typedef void *__acs_storage;
#else
/* In C an overload needs a condition, to differ from a declaration with the same parameters. */
#define __ACS_OVERLOAD(name) __asm__(#name) __attribute__((__overloadable__, __enable_if__(1, "")))
/* Where it can, C does better: such a parameter is compatible with each member's type, so the
 * function stays a single one, whose address can be taken. */
#define __ACS_ANY_POINTER(name)
typedef union __attribute__((__transparent_union__)) {
  const void *__const_void;
  void *__void;
  const char *__const_char;
  char *__char;
  const unsigned char *__const_byte;
  unsigned char *__byte;
} __acs_frames;
typedef union __attribute__((__transparent_union__)) {
  void *__void;
  struct object *__as_libgcc_has_it;
} __acs_storage;
#endif

void __register_frame(__acs_frames) __ACS_ANY_POINTER(__register_frame);
void __register_frame_table(__acs_frames) __ACS_ANY_POINTER(__register_frame_table);
void __deregister_frame(__acs_frames) __ACS_ANY_POINTER(__deregister_frame);
void __register_frame_info(__acs_frames, __acs_storage) __ACS_ANY_POINTER(__register_frame_info);
void __register_frame_info_table(__acs_frames, __acs_storage)
    __ACS_ANY_POINTER(__register_frame_info_table);
void __register_frame_info_bases(__acs_frames, __acs_storage, void *, void *)
    __ACS_ANY_POINTER(__register_frame_info_bases);
void __register_frame_info_table_bases(__acs_frames, __acs_storage, void *, void *)
    __ACS_ANY_POINTER(__register_frame_info_table_bases);
void *__deregister_frame_info(__acs_frames) __ACS_ANY_POINTER(__deregister_frame_info);
void *__deregister_frame_info_bases(__acs_frames) __ACS_ANY_POINTER(__deregister_frame_info_bases);
const void *_Unwind_Find_FDE(const void *, struct dwarf_eh_bases *)
    __ACS_OVERLOAD(_Unwind_Find_FDE);

#undef __ACS_OVERLOAD
#undef __ACS_ANY_POINTER
#ifdef __cplusplus
}
#endif
#endif

#ifndef HIDE_EXPORTS
#pragma GCC visibility pop
#endif

#endif
