/* The loops on the page: a list of them, and notes in the listings of the source. */
#ifndef QD_PAGE_LOOPS_H
#define QD_PAGE_LOOPS_H

#include "core/loops/table.h"
#include "core/program/explain.h"

/* Links to a line lead to the id "at" and its position. */
void qd_append_loops(QdBuffer *page, const QdLoopTable *loops, const QdExplainedLines *lines);

/* For each line, items of a list: on the loops that start there, and the dependences that end. */
QdBuffer *qd_notes_on_loops(const QdLoopTable *loops, const QdExplainedLines *lines);

#endif
