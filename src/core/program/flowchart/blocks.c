/* Process blocks and decisions, and the jumps between them. */
#include "core/program/flowchart/compiler.h"

#define ASSIGNMENT_HINT "A process block holds assignments such as x = a + b or A(i,j) = t."
#define DECISION_HINT "A decision holds one condition, such as i <= n."

static const QdLanguageRules rules = {
	.declares_outputs = true,
	.counts_from_one = true,
	.unset_hint = "Assign it on every path that leads here, or declare it in an input block.",
	.no_parameter = "The program takes no parameters. They would be the names in the brackets of "
					"a declaration, as in A[n], and iterations."};

typedef struct Layout
{
	QdChartCompiler compiler;
	QdVariable *empout;
	QD_VECTOR(uint32_t) cancellations; /* the positions of "empout = 0" */
	bool empout_is_revived;
	QD_VECTOR(uint32_t) exits; /* jumps and branches whose "to" are still block numbers */
} Layout;

static void
note_empout(Layout *layout, QdOperand value)
{
	const QdProgram *program = layout->compiler.program;

	if (value <= 0 && qd_known_number(program->constants.items[-value]) == 0)
		qd_push(&layout->cancellations, qd_next_position(program));
	else
		layout->empout_is_revived = true;
}

/* assignment: NAME subscripts "=" expression */
static void
compile_assignment(Layout *layout)
{
	QdChartCompiler *compiler = &layout->compiler;
	QdProgram *program = compiler->program;
	QdLexer *lexer = &compiler->parser.lexer;
	QdPlace place = qd_token_place(lexer);
	int rank;
	QdVariable *variable = qd_chart_target(compiler, "a variable", ASSIGNMENT_HINT, &rank);

	if (!qd_accept(lexer, QD_TOKEN_ASSIGN))
		qd_fail_expected(lexer, "\"=\"", ASSIGNMENT_HINT);

	QdPlace value_place = qd_token_place(lexer);
	uint32_t start = qd_next_position(program);
	QdOperand value = qd_chart_expression(compiler, QD_AS_CONDITION);

	qd_chart_end_item(compiler, ASSIGNMENT_HINT);
	if (rank > 0)
	{
		qd_chart_access(compiler, variable, rank,
						(QdInstruction){.action = QD_DO_STORE, .c = value, .place = place});
		return;
	}

	QdOperand target = qd_chart_scalar(compiler, variable);

	if (variable == layout->empout)
		note_empout(layout, value);
	if (qd_next_position(program) > start)
		qd_top(&program->code)->target = target;
	else
		qd_emit(program,
				(QdInstruction){
					.action = QD_DO_MOVE, .target = target, .a = value, .place = value_place});
}

static void
compile_decision(Layout *layout, const QdBlock *block)
{
	QdChartCompiler *compiler = &layout->compiler;
	QdProgram *program = compiler->program;
	QdInstruction branch = {.action = QD_DO_BRANCH, .to = {block->next[0], block->next[1]}};

	qd_chart_next_item(compiler);
	branch.place = qd_token_place(&compiler->parser.lexer);
	compiler->last_closed_branch = QD_NOWHERE;
	branch.a = qd_chart_expression(compiler, QD_AS_CONDITION);
	qd_chart_end_item(compiler, DECISION_HINT);
	if (qd_chart_next_item(compiler))
		qd_fail_expected(&compiler->parser.lexer, "the end of the block", DECISION_HINT);

	if (compiler->last_closed_branch != QD_NOWHERE &&
		program->code.items[compiler->last_closed_branch].target == branch.a)
	{
		branch.op = program->code.items[compiler->last_closed_branch].op;
		branch.b = program->code.items[compiler->last_closed_branch].a;
	}
	qd_push(&layout->exits, qd_emit(program, branch));
}

/* An end block jumps to the block after the last, which is the epilogue. */
static void
compile_block(Layout *layout, QdFlowchart flowchart, uint32_t number)
{
	const QdBlock *block = &flowchart.blocks[number];
	uint32_t next = block->type == QD_BLOCK_END ? flowchart.block_count : block->next[0];

	if (block->type == QD_BLOCK_DECISION || block->type == QD_BLOCK_PROCESS)
		qd_chart_open(&layout->compiler, block);
	if (block->type == QD_BLOCK_DECISION)
	{
		compile_decision(layout, block);
		return;
	}
	while (block->type == QD_BLOCK_PROCESS && qd_chart_next_item(&layout->compiler))
		compile_assignment(layout);
	if (next != number + 1)
		qd_push(&layout->exits, qd_emit(layout->compiler.program,
										(QdInstruction){.action = QD_DO_JUMP,
														.to = {next},
														.place = {.source = &block->content,
																  .at = block->content.text}}));
}

static void
compile_epilogue(Layout *layout, QdPlace place)
{
	QdChartCompiler *compiler = &layout->compiler;
	QdProgram *program = compiler->program;
	uint32_t position = qd_next_position(program);

	/* Unless empout can be set again, a path is over as soon as it is 0. */
	if (layout->empout_is_revived)
	{
		qd_emit(program, (QdInstruction){.action = QD_DO_BRANCH,
										 .a = layout->empout->scalar,
										 .to = {position + 1, position + 2},
										 .place = place});
		qd_emit(program, (QdInstruction){.action = QD_DO_CANCEL, .place = place});
	}
	else
		for (size_t i = 0; i < layout->cancellations.count; i++)
			program->code.items[layout->cancellations.items[i]].action = QD_DO_CANCEL;

	for (size_t i = 0; i < compiler->variables.count; i++)
	{
		const QdVariable *variable = compiler->variables.items[i];

		if (variable->is_output && variable->rank == 0)
			qd_emit(program, (QdInstruction){.action = QD_DO_REPORT,
											 .a = variable->array,
											 .c = variable->scalar,
											 .place = place});
	}
	qd_end_function(program, QD_ZERO, place);
}

static QdPlace
place_of_end(QdFlowchart flowchart)
{
	for (const QdBlock *block = flowchart.blocks; block < flowchart.blocks + flowchart.block_count;
		 block++)
		if (block->type == QD_BLOCK_END)
			return (QdPlace){.source = &block->content, .at = block->content.text};
	qd_fail(QD_MALFORMED_TEXT, "flowchart has no end block", .hint = "Add a block of type 1.");
}

void
qd_compile_flowchart(QdProgram *program, QdFlowchart flowchart)
{
	Layout layout = {.compiler = {.program = program}};
	uint32_t *starts = QD_NEW(uint32_t, flowchart.block_count + 1);
	QdPlace end = place_of_end(flowchart);

	program->language = QD_FLOWCHART;
	program->rules = &rules;
	qd_begin_function(program);
	qd_chart_declare_all(&layout.compiler, flowchart);
	layout.empout = qd_chart_variable(&layout.compiler, QD_EMPOUT, strlen(QD_EMPOUT));
	qd_emit(program, (QdInstruction){.action = QD_DO_MOVE,
									 .target = qd_chart_scalar(&layout.compiler, layout.empout),
									 .a = qd_constant(program, qd_real_value(1)),
									 .place = end});

	for (uint32_t i = 0; i < flowchart.block_count; i++)
	{
		starts[i] = qd_next_position(program);
		compile_block(&layout, flowchart, i);
	}
	starts[flowchart.block_count] = qd_next_position(program);
	compile_epilogue(&layout, end);

	for (size_t i = 0; i < layout.exits.count; i++)
		for (int edge = 0; edge < 2; edge++)
		{
			uint32_t *to = &program->code.items[layout.exits.items[i]].to[edge];

			*to = starts[*to];
		}
}
