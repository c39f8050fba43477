/* Comparisons that have always come out one way, and how near each build came to the other. */
#ifndef QD_MARGINS_H
#define QD_MARGINS_H

#include "core/model/fit.h"
#include "core/program/build.h"

typedef struct QdMargins QdMargins;

QdMargins *qd_new_margins(const QdProgram *program);

/* The observer for the next build; NULL once every comparison has gone both ways. */
QdObserver *qd_watch_margins(QdMargins *margins);

/* Keeps what the observer saw, as the margins at this point. */
void qd_keep_margins(QdMargins *margins, const double *point);

/* A comparison whose margin still shrinks as the variable grows, or NULL. */
const QdInstruction *qd_comparison_yet_to_turn(const QdMargins *margins, int variable);

#endif
