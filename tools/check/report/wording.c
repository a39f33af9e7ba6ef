#include "report/wording.h"

const struct acs_wording acs_flaw_wording[] = {
    [ACS_FLAW_NO_PROLOGUE] = {"no-prologue", "never makes the link of its mode"},
    [ACS_FLAW_WRITES_X28] = {"writes-x28", "writes x28 with something other than a link"},
    [ACS_FLAW_UNVERIFIED_EXIT] = {"unverified-exit", "leaves without verifying its link"},
    [ACS_FLAW_UNLINKED_CALL] = {"unlinked-call", "makes a call without its token in x28"},
    [ACS_FLAW_WRONG_HANDLER] = {"wrong-handler",
                                "a failed check does not call " ACS_VIOLATION_HANDLER},
    [ACS_FLAW_MASK_KEPT] = {"mask-kept", "leaves the mask in a register"},
    [ACS_FLAW_UNDECODABLE] = {"undecodable", "runs into a word that is no instruction"},
    [ACS_FLAW_UNREACHED] = {"unreached", "leaves or writes x28 on no path that can be followed"},
    [ACS_FLAW_WRONG_SLOT] = {"wrong-slot", "a register is not in the slot that the table gives"},
    [ACS_FLAW_WRONG_FRAME_SIZE] = {"wrong-frame-size",
                                   "the frame is not of the size that the table gives"},
    [ACS_FLAW_WRONG_ROW] = {"wrong-row", "the table's row does not describe this instruction"},
    [ACS_FLAW_UNSORTED] = {"unsorted", "its table entry is out of order; link with lld"},
    [ACS_FLAW_OVERLAPS] = {"overlaps", "its table entry overlaps the one before"},
    [ACS_FLAW_BAD_RANGE] = {"bad-range", "its table entry names something other than code"},
    [ACS_FLAW_BAD_LAYOUT] = {"bad-layout", "its layout in the table is malformed"},
    [ACS_FLAW_BAD_LSDA] = {"bad-lsda", "its LSDA is malformed or leads out of the function"},
    [ACS_FLAW_WRITABLE] = {"writable", "its code, table entry, LSDA or personality is writable"},
};

const struct acs_wording acs_problem_wording[] = {
    [ACS_NO_TABLE] = {"no-table", "there is no frame table; build it with acs-clang"},
    [ACS_NO_NOTE] = {"no-note", "no note leads the runtime to the table; link with acs-clang"},
    [ACS_OTHER_UNWINDER] = {"other-unwinder", "the unwinder is not libunwind-acs"},
    [ACS_OTHER_LONGJMP] = {"other-longjmp", "longjmp is not that of libunwind-acs"},
    [ACS_WRITABLE_GOT] = {"relro",
                          "RELRO is not full at every page size that it loads with; link with "
                          "-z relro -z now -z common-page-size=65536"},
    [ACS_EXECUTABLE_STACK] = {"executable-stack", "the stack is executable"},
    [ACS_PRIVATE_UNWINDER] = {"private-unwinder",
                              "it has a private unwinder, which no exception or "
                              "pthread_exit can cross; link it without -static-libgcc"},
    [ACS_CODE_IN_DATA] = {"code-in-data",
                          "code is kept in data, where it is not checked or can be written"},
    [ACS_STALE_TABLE] = {"stale-table", "its code was rewritten after the link, as by BOLT, and "
                                        "its frame table no longer fits"},
    [ACS_REPORT_ONLY] = {"report-only", "some violations are only reported; link it without "
                                        "-facs-report-only to enforce them"},
    [ACS_LACKS_WIDE] = {"lacks-wide", "wide links are required, and some are masked or nomask"},
    [ACS_LACKS_FRESH] = {"lacks-fresh",
                         "fresh jumps are required, and -facs-longjmp=bound was given"},
    [ACS_LACKS_STRICT] = {"lacks-strict", "-facs-strict is required, and was not on the link"},
    [ACS_LACKS_SIGNALS] = {"lacks-signals", "-facs-signals is required, and was not on the link"},
    [ACS_LACKS_SYSROOT] = {"lacks-sysroot", "-facs-sysroot is required, and was not on the link"},
};

const struct acs_wording acs_origin_wording[] = {
    [ACS_FROM_PROGRAM] = {"program", "its own"},
    [ACS_FROM_START_UP] = {"start-up", "the C library's start-up code"},
    [ACS_FROM_COMPILER] = {"compiler", "the compiler's support routines"},
    [ACS_FROM_LLVM] = {"llvm", "LLVM's libunwind, libc++abi and libc++"},
    [ACS_FROM_LIBC] = {"libc", "the C library"},
    [ACS_FROM_LIBSTDCXX] = {"libstdc++", "libstdc++"},
};

const struct acs_wording acs_binding_wording[] = {
    [ACS_BINDS_NOTHING] = {"none", "not used"},
    [ACS_BINDS_OURS] = {"libunwind-acs", "libunwind-acs"},
    [ACS_BINDS_OURS_BUILT_IN] = {"libunwind-acs-built-in", "libunwind-acs, built in"},
    [ACS_BINDS_OTHER_BUILT_IN] = {"other-built-in", "another, built in"},
    [ACS_BINDS_LIBGCC] = {"libgcc_s", "libgcc_s"},
    [ACS_BINDS_LIBUNWIND] = {"libunwind", "libunwind"},
    [ACS_BINDS_LIBC] = {"libc", "the C library's"},
    [ACS_BINDS_UNNAMED] = {"unnamed", "whichever is loaded"},
};

const struct acs_wording acs_bti_wording[] = {
    [ACS_BTI_OFF] = {"off", "off"},
    [ACS_BTI_LOST] = {"lost", "lost, though its code has landing pads; -Wl,-z,bti-report=warning "
                              "names the inputs without"},
    [ACS_BTI_ON] = {"on", "on"},
};

const struct acs_wording acs_kind_wording[] = {
    [ACS_OBJECT] = {"object", "object"},
    [ACS_ARCHIVE] = {"archive", "archive"},
    [ACS_LINKED_STATICALLY] = {"static", "statically linked"},
    [ACS_LINKED_DYNAMICALLY] = {"dynamic", "dynamically linked"},
};

const char *const acs_mode_names[] = {
    [ACS_LINK_NONE] = "leaf", [ACS_LINK_NOMASK] = "nomask", [ACS_LINK_MASKED] = "masked",
    [ACS_LINK_WIDE] = "wide", [ACS_LINK_NONCE] = "nonce",
};

const char *const acs_relro_names[] = {
    [ACS_RELRO_NONE] = "none", [ACS_RELRO_PARTIAL] = "partial", [ACS_RELRO_FULL] = "full"};

const struct acs_policy_name acs_policy_names[] = {
    {ACS_POLICY_STRICT, "strict"},
    {ACS_POLICY_BOUND_LONGJMP, "longjmp=bound"},
    {ACS_POLICY_SIGNALS, "signals"},
    {ACS_POLICY_SYSROOT, "sysroot"},
    {ACS_POLICY_ABORT_HANDLER, "violation=abort"},
    {ACS_POLICY_REPORT_ONLY, "report-only"},
    {ACS_POLICY_FALLBACK, "fallback"},
};
