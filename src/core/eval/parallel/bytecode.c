/*
 * Steps follow the graph's own order: depth first, line by line. That keeps few values alive, and
 * puts a guard before its value and the condition of a select before its arms.
 */
#include "core/eval/parallel/bytecode.h"

#include "core/base/memory.h"
#include "core/eval/parallel/simd.h"

/* A skip over fewer steps saves nothing. */
#define MIN_SKIP 4

/* A step before skips are inserted and registers assigned: its operands are still nodes. */
typedef struct PendingStep
{
	QdStep step;
	QdDemand demand;
} PendingStep;

typedef struct Compiler
{
	const QdGraph *graph;
	QdDemands demands;
	PendingStep *pending;
	uint32_t count;
	uint8_t *uses; /* of each node, counted up to two */
	bool *tested;  /* each scope */
	QD_VECTOR(uint32_t) untested;
} Compiler;

static void
count_use(Compiler *compiler, QdRef ref)
{
	if (ref != QD_NO_REF)
		compiler->uses[ref] += compiler->uses[ref] < 2;
}

/* Finds the nodes that have one user, since only such a product can be fused. */
static void
count_uses(Compiler *compiler)
{
	const QdGraph *graph = compiler->graph;

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
	{
		qd_tick(ref);
		for (int k = 0; k < qd_arity(&graph->nodes[ref]); k++)
			count_use(compiler, graph->nodes[ref].operand[k]);
	}
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		qd_tick(i);
		count_use(compiler, graph->lines[i].guard);
		count_use(compiler, graph->lines[i].value);
	}
}

/* The node in the accumulator after so many steps. */
static QdRef
accumulator_after(const Compiler *compiler, uint32_t count)
{
	if (count == 0)
		return QD_NO_REF;

	const QdStep *step = &compiler->pending[count - 1].step;

	if (step->operations > 0)
		return step->d;

	/* The test of a scope or the setting of an output can be skipped though the node that it loads
	 * is needed. */
	return step->loads ? QD_NO_REF : step->a;
}

/* Appends a step, which loads its first operand unless the accumulator holds it. */
static void
emit(Compiler *compiler, QdStep step, QdDemand demand)
{
	step.loads = step.a != accumulator_after(compiler, compiler->count);
	compiler->pending[compiler->count++] = (PendingStep){.step = step, .demand = demand};
	qd_tick(compiler->count);
}

/* A scope is tested where it is first entered, by which time its condition is known. */
static void
enter_scope(Compiler *compiler, uint32_t id)
{
	for (; !compiler->tested[id]; id = compiler->demands.scopes[id].parent)
	{
		compiler->tested[id] = true;
		qd_push(&compiler->untested, id);
	}
	while (compiler->untested.count > 0)
	{
		id = qd_pop(&compiler->untested);

		const QdScope *scope = &compiler->demands.scopes[id];
		QdDemand demand = compiler->demands.of_node[scope->condition];

		/* Nothing is known of who needs a leaf. */
		if (scope->condition < compiler->graph->leaf_count)
			demand = (QdDemand){.end_output = QD_NEVER_SETTLED};
		demand.scope = scope->parent;
		emit(compiler,
			 (QdStep){.code = scope->outcome ? QD_OPEN_IF_TRUE : QD_OPEN_IF_FALSE,
					  .a = scope->condition,
					  .b = id,
					  .c = scope->parent},
			 demand);
	}
}

/* The code that gives the same value with the operands exchanged, or QD_NO_OP. */
static uint8_t
mirrored(uint8_t code)
{
	static const uint8_t mirror[QD_OP_COUNT] = {
		[QD_ADD] = QD_ADD,           [QD_SUBTRACT] = QD_SUBTRACT_FROM,
		[QD_MULTIPLY] = QD_MULTIPLY, [QD_DIVIDE] = QD_DIVIDE_INTO,
		[QD_LESS] = QD_GREATER,      [QD_LESS_EQUAL] = QD_GREATER_EQUAL,
		[QD_GREATER] = QD_LESS,      [QD_GREATER_EQUAL] = QD_LESS_EQUAL,
		[QD_EQUAL] = QD_EQUAL,       [QD_NOT_EQUAL] = QD_NOT_EQUAL,
		[QD_AND] = QD_AND,           [QD_OR] = QD_OR,
	};

	return mirror[code];
}

/* Merges the last step into this one, if it is a product that only this one adds or subtracts. */
static void
fuse_product(Compiler *compiler, QdStep *step)
{
	if (compiler->count == 0)
		return;

	QdStep product = compiler->pending[compiler->count - 1].step;

	if (product.code != QD_MULTIPLY || product.d != step->a || compiler->uses[product.d] > 1)
		return;
	if (step->code == QD_ADD && !product.loads)
		*step = (QdStep){.code = QD_MULTIPLY_ADD,
						 .operations = 2,
						 .a = product.a,
						 .b = product.b,
						 .c = step->b,
						 .d = step->d};
	else if (step->code == QD_ADD)
		*step = (QdStep){.code = QD_ADD_PRODUCT,
						 .operations = 2,
						 .a = step->b,
						 .b = product.a,
						 .c = product.b,
						 .d = step->d};
	else if (step->code == QD_SUBTRACT_FROM && product.loads)
		*step = (QdStep){.code = QD_SUBTRACT_PRODUCT,
						 .operations = 2,
						 .a = step->b,
						 .b = product.a,
						 .c = product.b,
						 .d = step->d};
	else
		return;
	compiler->count--;
}

/* Emits a node, with its operands exchanged if that saves a load. */
static void
emit_operation(Compiler *compiler, QdRef ref)
{
	const QdNode *node = &compiler->graph->nodes[ref];
	QdStep step = {.code = (uint8_t) node->op,
				   .operations = 1,
				   .a = node->operand[0],
				   .b = node->operand[1],
				   .c = node->operand[2],
				   .d = ref};

	enter_scope(compiler, compiler->demands.of_node[ref].scope);
	if (mirrored(step.code) != QD_NO_OP && step.b == accumulator_after(compiler, compiler->count))
		step = (QdStep){
			.code = mirrored(step.code), .operations = 1, .a = step.b, .b = step.a, .d = ref};
	fuse_product(compiler, &step);
	emit(compiler, step, compiler->demands.of_node[ref]);
}

/* Emits each line after the operations that it is the first to need. */
static void
emit_lines(Compiler *compiler)
{
	const QdGraph *graph = compiler->graph;
	QdRef next = graph->leaf_count;

	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		const QdLine *line = &graph->lines[i];
		QdDemand demand = compiler->demands.of_line[i];

		qd_tick(i);
		while (next <= line->value || (line->guard != QD_NO_REF && next <= line->guard))
			emit_operation(compiler, next++);
		if (demand.end_output == QD_NEVER_SETTLED)
			continue;
		enter_scope(compiler, demand.scope);
		emit(compiler,
			 (QdStep){.code = QD_SET_OUTPUT,
					  .a = line->value,
					  .b = line->guard,
					  .c = line->output,
					  .d = demand.scope},
			 demand);
	}
}

/* Whether a step with the second demand can be skipped whenever one with the first can. */
static bool
skip_covers(const Compiler *compiler, uint8_t skip, QdDemand outer, QdDemand inner)
{
	if (skip == QD_SKIP_IF_CLOSED)
		return qd_scope_contains(compiler->demands.scopes, outer.scope, inner.scope);
	return outer.first_output <= inner.first_output && inner.end_output <= outer.end_output;
}

/* For each step, the first one after it that a skip of this kind cannot pass. */
static uint32_t *
find_targets(const Compiler *compiler, uint8_t skip)
{
	uint32_t *target = QD_NEW(uint32_t, compiler->count);

	for (uint32_t i = compiler->count; i-- > 0;)
	{
		qd_tick(i);
		target[i] = i + 1;
		while (target[i] < compiler->count &&
			   skip_covers(compiler, skip, compiler->pending[i].demand,
						   compiler->pending[target[i]].demand))
			target[i] = target[target[i]];
	}
	return target;
}

/*
 * Skips only save time: a step that runs in vain changes no output. Nor do they disturb the
 * accumulator, for whatever a skipped step would have left there is not needed either.
 */
static void
insert_skips(const Compiler *compiler, QdBytecode *code)
{
	uint32_t *past_scope = find_targets(compiler, QD_SKIP_IF_CLOSED);
	uint32_t *past_range = find_targets(compiler, QD_SKIP_IF_SETTLED);
	uint32_t *position = QD_NEW(uint32_t, compiler->count + 1);
	uint32_t *known_open_until = QD_ZEROED(uint32_t, code->scope_count);
	QD_VECTOR(QdStep) steps = {0};
	uint32_t outputs_set = 0; /* no output from this one on has been set */
	PendingStep previous = {0};

	qd_reserve(&steps, compiler->count);
	for (uint32_t i = 0; i < compiler->count; previous = compiler->pending[i++])
	{
		const PendingStep *current = &compiler->pending[i];
		QdDemand demand = current->demand;
		bool may_have_settled = previous.step.code == QD_SET_OUTPUT ||
								demand.first_output != previous.demand.first_output ||
								demand.end_output != previous.demand.end_output;

		qd_tick(i);
		position[i] = (uint32_t) steps.count;
		if (may_have_settled && demand.end_output <= outputs_set && past_range[i] - i >= MIN_SKIP)
			qd_push(&steps, (QdStep){.code = QD_SKIP_IF_SETTLED,
									 .b = demand.first_output,
									 .c = demand.end_output,
									 .d = past_range[i]});
		if (demand.scope != QD_ROOT_SCOPE && demand.scope != previous.demand.scope &&
			i >= known_open_until[demand.scope] &&
			(past_scope[i] - i >= MIN_SKIP || qd_opcode_cost(current->step.code) >= MIN_SKIP))
		{
			qd_push(&steps,
					(QdStep){.code = QD_SKIP_IF_CLOSED, .b = demand.scope, .d = past_scope[i]});
			known_open_until[demand.scope] = past_scope[i];
		}
		qd_push(&steps, current->step);
		if (current->step.code == QD_SET_OUTPUT)
			outputs_set = QD_MAX(outputs_set, demand.end_output);
	}
	position[compiler->count] = (uint32_t) steps.count;

	for (size_t i = 0; i < steps.count; i++)
	{
		qd_tick(i);
		code->cost += qd_opcode_cost(steps.items[i].code);
		if (steps.items[i].code >= QD_SKIP_IF_CLOSED)
			steps.items[i].d = position[steps.items[i].d];
	}
	code->steps = steps.items;
	code->step_count = (uint32_t) steps.count;
	qd_free(past_scope);
	qd_free(past_range);
	qd_free(position);
	qd_free(known_open_until);
}

QdBytecode
qd_compile_batch(const QdGraph *graph)
{
	Compiler compiler = {.graph = graph,
						 .demands = qd_analyse_demand(graph, NULL),
						 .uses = QD_ZEROED(uint8_t, graph->node_count)};
	QdBytecode code = {.scope_count = compiler.demands.scope_count,
					   .cost = (size_t) graph->input_count + graph->output_count + 1,
					   .has_texts = graph->text_count > 0,
					   .input_count = graph->input_count,
					   .output_count = graph->output_count};

	compiler.pending = QD_NEW(PendingStep, (size_t) graph->node_count - graph->leaf_count +
											   graph->line_count + code.scope_count);
	compiler.tested = QD_ZEROED(bool, code.scope_count);
	compiler.tested[QD_ROOT_SCOPE] = true;
	count_uses(&compiler);
	emit_lines(&compiler);
	qd_free(compiler.uses);
	qd_free(compiler.tested);
	qd_free(compiler.untested.items);

	insert_skips(&compiler, &code);
	qd_free(compiler.pending);
	qd_assign_registers(graph, &compiler.demands, &code);
	qd_free_demands(&compiler.demands);
	return code;
}

void
qd_free_bytecode(QdBytecode *code)
{
	qd_free(code->steps);
	qd_free(code->constants);
	qd_free(code->input_registers);
	qd_free(code->output_registers);
	qd_free(code->is_conditional);
}
