/* What qdet.loops and "qdet analyse" say of a program's loops, and of the OpenMP that it has. */
#ifndef QD_ADVICE_H
#define QD_ADVICE_H

#include "core/loops/table.h"
#include "core/program/build.h"

/* Builds the program, which has this entry. What is found in its pragmas goes to the notices. */
QdLoopTable qd_advise_on_loops(const QdProgram *program, const char *entry,
							   const QdBuildOptions *options, QdNotices *notices);

#endif
