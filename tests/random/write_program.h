#ifndef RANDOM_WRITE_PROGRAM_H
#define RANDOM_WRITE_PROGRAM_H

/* A program's functions are spread over this many translation units. */
enum { UNITS = 6 };

/* Prints the C++ source of one program, which starts at `seed<seed>_0`. See program.h. */
void write_program(unsigned seed);

#endif
