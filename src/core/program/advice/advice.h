/* What qdet.loops and "qdet analyse" say of a program's loops, and of the OpenMP that it has. */
#ifndef QD_ADVICE_H
#define QD_ADVICE_H

#include "core/loops/table.h"
#include "core/program/build.h"

/* Builds the program. What is found in its pragmas is added to the notices, which is required. */
QdLoopTable qd_advise_on_loops(const QdProgram *program, const QdBuildOptions *options,
							   QdNotices *notices);

#endif
