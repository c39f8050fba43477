/*
 * Going backwards, a value takes a register where it is last read and gives it up where it is
 * computed. Skips only go forwards, so what holds for the whole program holds for any run of it.
 */
#include "core/base/memory.h"
#include "core/eval/evaluate.h"
#include "core/eval/parallel/bytecode.h"

#define NO_REGISTER UINT32_MAX

typedef struct Allocator
{
	QdBytecode *code;
	uint32_t *register_of;
	QD_VECTOR(uint32_t) unused; /* the last to be given up is the likeliest to be in cache */
} Allocator;

/* The register from which a step reads a node. It is allocated at the last such step. */
static uint32_t
read_register(Allocator *allocator, QdRef ref)
{
	if (allocator->register_of[ref] == NO_REGISTER)
		allocator->register_of[ref] = allocator->unused.count > 0
										  ? qd_pop(&allocator->unused)
										  : allocator->code->register_count++;
	return allocator->register_of[ref];
}

/* The graph's constants, and after them a true one that stands for a missing guard. */
static void
assign_constants(Allocator *allocator, const QdGraph *graph)
{
	QdBytecode *code = allocator->code;
	const int64_t text_bits = QD_TEXT_BITS;

	code->constants = QD_NEW(double, graph->leaf_count - graph->input_count + 1);
	for (QdRef leaf = graph->input_count; leaf < graph->leaf_count; leaf++)
	{
		double *constant = &code->constants[read_register(allocator, leaf)];

		qd_tick(leaf);
		*constant = qd_constant_value(&graph->nodes[leaf]);
		if (graph->nodes[leaf].op == QD_TEXT)
			memcpy(constant, &text_bits, sizeof(*constant));
	}
	code->constants[code->register_count++] = 1;
	code->constant_count = code->register_count;
}

/* An output with one unguarded line is read from its value's register. Others get their own. */
static void
assign_outputs(Allocator *allocator, const QdGraph *graph, const QdDemands *demands)
{
	QdBytecode *code = allocator->code;

	code->output_registers = QD_NEW(uint32_t, graph->output_count);
	code->is_conditional = QD_ZEROED(uint8_t, graph->output_count);
	for (uint32_t i = 0; i < graph->line_count; i++)
	{
		uint32_t output = graph->lines[i].output;

		qd_tick(i);
		if (demands->of_line[i].end_output == QD_NEVER_SETTLED)
			code->output_registers[output] = read_register(allocator, graph->lines[i].value);
		else if (!code->is_conditional[output])
		{
			code->output_registers[output] = code->register_count++;
			code->is_conditional[output] = 1;
		}
	}
}

/* Frees the register of a step's result, and then allocates those of its operands. */
static void
assign_step(Allocator *allocator, QdStep *step)
{
	int arity = step->code < QD_OP_COUNT ? qd_ops[step->code].arity
				: step->operations > 0   ? step->operations + 1
										 : 1;

	if (step->operations > 0)
	{
		step->d = allocator->register_of[step->d];
		step->stores = step->d != NO_REGISTER;
		if (step->stores)
			qd_push(&allocator->unused, step->d);
	}
	step->a = step->loads ? read_register(allocator, step->a) : 0;
	if (step->code == QD_SET_OUTPUT && step->b == QD_NO_REF)
		step->b = allocator->code->constant_count - 1;
	else if (step->code == QD_SET_OUTPUT || arity > 1)
		step->b = read_register(allocator, step->b);
	if (arity > 2)
		step->c = read_register(allocator, step->c);
}

void
qd_assign_registers(const QdGraph *graph, const QdDemands *demands, QdBytecode *code)
{
	Allocator allocator = {.code = code, .register_of = QD_NEW(uint32_t, graph->node_count)};

	qd_fill(allocator.register_of, 0xFF, graph->node_count * sizeof(uint32_t));
	assign_constants(&allocator, graph);
	assign_outputs(&allocator, graph, demands);
	for (uint32_t i = code->step_count; i-- > 0;)
	{
		qd_tick(i);
		assign_step(&allocator, &code->steps[i]);
	}

	code->input_registers = QD_NEW(uint32_t, graph->input_count);
	for (QdRef input = 0; input < graph->input_count; input++)
	{
		qd_tick(input);
		code->input_registers[input] = read_register(&allocator, input);
	}
	qd_free(allocator.register_of);
	qd_free(allocator.unused.items);
}
