/* Gathers the code that we compile for the runtime on pages of its own. LLVM's members, which have
 * no landing pads, stay outside. */
SECTIONS {
  .guarded : ALIGN(0x10000) {
    guarded_begin = .;
    *libunwind-acs.a:*.c.o(.text .text.*)
    *libunwind-acs.a:[a-z]*.S.o(.text .text.*)
    *libacs-*.a:*(.text .text.*)
    *libc++.a:*.c.o(.text .text.*)
    *libc++.a:*.S.o(.text .text.*)
    . = ALIGN(0x10000);
    guarded_end = .;
  }
} INSERT AFTER .text;
