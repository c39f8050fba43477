/*
 * For --loops, each function F gets a twin, F.loops, which tells the runtime of its loops and of
 * its accesses to memory (trace/dependences/hooks.h). In
 *
 *     for (int i = 0; i < n; i++) {           enter
 *         s += a[i];                          read a[i]
 *         h[i / 2] += 1;                      update h[i / 2] by +
 *     }                                       next, or leave
 *
 * i and s get no hooks: they are in registers, and the code itself shows that one is a counter and
 * the other a sum. That goes into the module's table of sites, with the names and the lines.
 *
 *     prepare.c     inlines tiny functions, so that an iterator is a pointer in a register
 *     forest.c      finds the loops
 *     scalars.c     gives a role to each register that an iteration hands to the next
 *     exits.c       finds how each loop ends
 *     accesses.c    adds the hooks of loads and stores, and calls.c those of calls
 *     events.c      adds those of the loops
 */
#ifndef QD_TWIN_H
#define QD_TWIN_H

#include <llvm-c/Core.h>

/*
 * The module must not have been optimised, and needs full debug information. Its own functions
 * stay as they are. The twins are internal, and call each other where they can.
 */
void qd_add_twins(LLVMModuleRef module);

#endif
