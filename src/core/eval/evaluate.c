/* The reference evaluator: lazy, with an explicit stack. The engines must give the same bits. */
#include "core/eval/evaluate.h"

#include "core/base/intern.h"

typedef struct Evaluation
{
	const QdGraph *graph;
	QdFetchInput fetch;
	void *context;
	double *values;
	bool *known;
	QD_VECTOR(QdRef) stack;
} Evaluation;

/* Whether the first operand alone settles that another is not needed. */
static bool
can_skip(QdOp op, double first, int position)
{
	if (op == QD_SELECT)
		return isnan(first) || position != (first != 0 ? 1 : 2);
	return (op == QD_AND && first == 0) || (op == QD_OR && qd_is_true(first));
}

/* Computes the node if it can, else returns the operand to compute first. */
static QdRef
try_node(Evaluation *evaluation, QdRef ref)
{
	const QdNode *node = &evaluation->graph->nodes[ref];
	double operands[3] = {0};

	for (int i = 0; i < qd_arity(node); i++)
	{
		if (i > 0 && can_skip(node->op, operands[0], i))
			continue;
		if (!evaluation->known[node->operand[i]])
			return node->operand[i];
		operands[i] = evaluation->values[node->operand[i]];
	}

	if (node->op == QD_INPUT)
		evaluation->values[ref] = evaluation->fetch(ref, evaluation->context);
	else if (qd_arity(node) == 0)
		evaluation->values[ref] = qd_constant_value(node);
	else
		evaluation->values[ref] = qd_apply(node->op, operands[0], operands[1], operands[2]);
	evaluation->known[ref] = true;
	return QD_NO_REF;
}

/* Computes a node, and whatever it needs that is not known yet. */
static double
value_of(Evaluation *evaluation, QdRef root)
{
	if (!evaluation->known[root])
		qd_push(&evaluation->stack, root);
	while (evaluation->stack.count > 0)
	{
		QdRef ref = *qd_top(&evaluation->stack);
		QdRef first = try_node(evaluation, ref);

		qd_tick(ref);
		if (first == QD_NO_REF)
			evaluation->stack.count--;
		else
			qd_push(&evaluation->stack, first);
	}
	return evaluation->values[root];
}

QdResult
qd_line_result(const QdGraph *graph, const double *values, QdRef value)
{
	const QdNode *node = &graph->nodes[value];

	if (isnan(values[value]))
		return (QdResult){.kind = QD_RESULT_NONE};

	/* A select has the type of the arm that it chose. */
	while (node->op == QD_SELECT)
	{
		QdRef arm = node->operand[values[node->operand[0]] != 0 ? 1 : 2];

		qd_tick(arm);
		node = &graph->nodes[arm];
	}
	if (node->op == QD_TEXT)
		return (QdResult){.kind = QD_RESULT_TEXT, .text = graph->texts[node->operand[0]]};
	return (QdResult){.kind = qd_ops[node->op].gives_truth ? QD_RESULT_TRUTH : QD_RESULT_NUMBER,
					  .number = values[value]};
}

QdResult *
qd_evaluate(const QdGraph *graph, QdFetchInput fetch, void *context)
{
	Evaluation evaluation = {.graph = graph,
							 .fetch = fetch,
							 .context = context,
							 .values = QD_NEW(double, graph->node_count),
							 .known = QD_ZEROED(bool, graph->node_count)};
	QdResult *results = QD_ZEROED(QdResult, graph->output_count);

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];

		qd_tick(i);
		if (results[line->output].kind != QD_RESULT_NONE ||
			(line->guard != QD_NO_REF && !qd_is_true(value_of(&evaluation, line->guard))))
			continue;
		value_of(&evaluation, line->value);
		results[line->output] = qd_line_result(graph, evaluation.values, line->value);
	}
	qd_free(evaluation.values);
	qd_free(evaluation.known);
	return results;
}

/* The name with its base interned, so that equal names are equal bytes. */
static QdName
name_key(QdStringSet *bases, QdName name)
{
	uint32_t id = qd_intern_string(bases, name.base, strlen(name.base));

	name.base = bases->strings.items[id];
	return name;
}

bool *
qd_optional_inputs(const QdGraph *graph)
{
	bool *computed_with = QD_ZEROED(bool, graph->node_count);
	bool *optional = QD_ZEROED(bool, graph->input_count);
	QdKeySet outputs = {0};
	QdStringSet bases = {0};

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		if (graph->lines[i].guard != QD_NO_REF)
			computed_with[graph->lines[i].guard] = true;
	}
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];

		qd_tick(ref);
		for (int i = 0; i < qd_arity(node); i++)
			computed_with[node->operand[i]] |=
				computed_with[ref] || node->op != QD_SELECT || i == 0;
	}

	for (uint32_t i = 0; i < graph->output_count; i++)
	{
		QdName key = name_key(&bases, graph->outputs[i]);

		qd_tick(i);
		qd_intern_key(&outputs, &key, sizeof(key));
	}
	for (uint32_t i = 0; i < graph->input_count; i++)
	{
		QdName key = name_key(&bases, graph->inputs[i]);

		qd_tick(i);
		optional[i] = !computed_with[i] && qd_has_key(&outputs, &key, sizeof(key));
	}
	qd_free(computed_with);
	return optional;
}
