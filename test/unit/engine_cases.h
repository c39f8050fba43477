/* Determinants and inputs for the tests of the parallel engines, and what qd_evaluate makes of
 * them. */
#ifndef ENGINE_CASES_H
#define ENGINE_CASES_H

#include "core/eval/evaluate.h"
#include "core/eval/parallel/engine.h"
#include "unit/harness.h"

extern const double special_values[];
extern const int special_value_count;

/* Small whole numbers, which make conditions go both ways, with fractions and special values. */
double random_value(void);

/* Uses every operation, with texts, chains of guards and selects with large arms. */
QdGraph random_guarded_graph(int size);

/* Each operation on the inputs a, b and c, as the only line of an output. */
QdGraph graph_of_every_operation(void);

QdGraph graph_from_text(const char *text);

/* One of docs/examples, with every parameter but the number of iterations set to n. */
QdGraph example_graph(const char *name, int n, int iterations);

const QdResult *reference_results(const QdGraph *graph, const double *inputs);

/* Callbacks that count in the int that they are given. The second stops the run. */
bool count_reports(double done, void *count);
bool stop_at_once(double done, void *count);

#define FOR_EACH_SET(set)                                                                          \
	for (QdInstructionSet set = QD_BASELINE; (set) <= QD_AVX512; (set)++)                          \
		if (qd_has_instruction_set(set))

#endif
