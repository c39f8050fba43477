/* What can be known of a program's control flow before it runs. */
#ifndef QD_FLOW_H
#define QD_FLOW_H

#include "core/program/program.h"

/* Lists the program's loops, and fills in the flow of each branch. */
void qd_analyse_flow(QdProgram *program);

#endif
