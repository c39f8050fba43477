/* What the tests of determinants share: making them, printing them and evaluating them. */
#ifndef DETERMINANTS_H
#define DETERMINANTS_H

#include "core/eval/evaluate.h"
#include "core/graph/builder.h"
#include "core/program/build.h"
#include "unit/harness.h"

QdParam with_size(QdParam params, const char *name, int64_t size);

/* Under low limits. */
QdGraph build_program(const char *text, QdBranching branching, QdParam params);

QdGraph read_text(const char *text);
const char *native_text(const QdGraph *graph);
const char *qsystem_text(const QdGraph *graph);
QdBuffer stored_bytes(const QdGraph *graph);
bool same_graph(const QdGraph *a, const QdGraph *b);

/* values[i] is the graph's input i. */
QdResult *evaluate_at(const QdGraph *graph, const double *values);

QdRef named_input(QdBuilder *builder, const char *base, uint32_t index);
void add_output(QdBuilder *builder, const char *base, uint32_t index, QdRef value);

/* Any operations, on names, numbers and texts that are awkward to write. */
QdGraph random_graph(void);

#define PICK(array) ((array)[random_below(QD_LENGTH(array))])

#endif
