// How a guest tells the counter where a region starts and stops. The marker is a system call,
// because one always ends a translation block, and this one is harmless without the counter.
#ifndef ACS_MARKER_H
#define ACS_MARKER_H

#define ACS_MARKER_SYSCALL 173 // getppid on AArch64, which ignores x0
#define ACS_MARKER_START 0xac51
#define ACS_MARKER_STOP 0xac52

#endif
