/*
 * Parameters, inputs, outputs and scratch arrays. They are all set up before the first block runs,
 * because the Q-system's flowcharts declare their outputs last.
 */
#include "core/program/flowchart/compiler.h"

#define DECLARATION_HINT "Declare names such as a, A[n] or A[n,m], with commas between them."

typedef enum Role
{
	STARTS_ITEM,
	IN_BRACKETS,
	ELSEWHERE
} Role;

static void
declare_parameter(QdChartCompiler *compiler, QdVariable *variable, QdPlace place)
{
	QdProgram *program = compiler->program;

	if (variable->is_parameter)
		return;
	variable->is_parameter = variable->is_declared = true;
	qd_emit(program, (QdInstruction){.action = QD_DO_PARAMETER,
									 .target = qd_chart_scalar(compiler, variable),
									 .number = (uint32_t) program->parameters.count,
									 .place = place});
	qd_push(&program->parameters, (QdParameter){.name = variable->name, .is_required = true});
}

static void
declare_array(QdChartCompiler *compiler, QdVariable *variable, QdObjectInfo info, QdPlace place)
{
	QdProgram *program = compiler->program;

	info.name = variable->name;
	info.is_unread = true;
	variable->array = qd_new_register(program, NULL);
	variable->array_info = (uint32_t) program->objects.count;
	qd_push(&program->objects, info);
	qd_emit_listed(program,
				   (QdInstruction){.action = QD_DO_DECLARE,
								   .target = variable->array,
								   .number = variable->array_info,
								   .place = place},
				   compiler->operands.items, compiler->operands.count);
}

/* A look at each name in the block, ahead of parsing it. */
static void
scan_names(QdChartCompiler *compiler, const QdBlock *block,
		   void (*visit)(QdChartCompiler *, QdVariable *, Role))
{
	QdLexer *lexer = &compiler->parser.lexer;
	const QdToken *token = &lexer->token;
	Role role = STARTS_ITEM;
	long depth = 0;

	for (qd_chart_open(compiler, block); token->kind != QD_TOKEN_END; qd_lex(lexer))
	{
		if (token->kind == QD_TOKEN_NAME)
			visit(compiler, qd_chart_variable(compiler, token->string, token->length), role);
		depth += (token->kind == QD_TOKEN_OPEN) - (token->kind == QD_TOKEN_CLOSE);
		if (depth > 0)
			role = IN_BRACKETS;
		else
			role = qd_chart_separates(token) ? STARTS_ITEM : ELSEWHERE;
	}
}

static void
find_parameter(QdChartCompiler *compiler, QdVariable *variable, Role role)
{
	const QdLexer *lexer = &compiler->parser.lexer;

	if (role == IN_BRACKETS ? !qd_bracket_follows(lexer)
							: strcmp(variable->name, QD_ITERATIONS) == 0)
		declare_parameter(compiler, variable, qd_token_place(lexer));
}

static void
find_scratch_array(QdChartCompiler *compiler, QdVariable *variable, Role role)
{
	const QdLexer *lexer = &compiler->parser.lexer;

	if (role == STARTS_ITEM && qd_bracket_follows(lexer) && !variable->is_declared &&
		!variable->array)
		declare_array(compiler, variable, (QdObjectInfo){.is_sparse = true}, qd_token_place(lexer));
}

/* A scalar lives in a register, and has an array of one element only to get in or out. */
static void
initialise_scalar(QdChartCompiler *compiler, QdVariable *variable, QdPlace place)
{
	qd_emit(compiler->program, (QdInstruction){.action = QD_DO_LOAD,
											   .target = qd_chart_scalar(compiler, variable),
											   .a = variable->array,
											   .place = place});
}

/* declaration: NAME subscripts */
static void
compile_declaration(QdChartCompiler *compiler, bool is_input)
{
	QdLexer *lexer = &compiler->parser.lexer;
	QdPlace place = qd_token_place(lexer);
	int rank;
	QdVariable *variable = qd_chart_target(compiler, "a name", DECLARATION_HINT, &rank);

	variable->is_declared = true;
	variable->rank = rank;
	if (!variable->array && !(is_input && variable->is_parameter))
	{
		declare_array(compiler, variable,
					  (QdObjectInfo){.storage = is_input ? QD_ARGUMENT : QD_RETURNED,
									 .starts_zero = !is_input},
					  place);
		if (rank == 0 && !variable->is_parameter)
			initialise_scalar(compiler, variable, place);
	}
	if (!is_input)
	{
		variable->is_output = true;
		qd_emit_listed(
			compiler->program,
			(QdInstruction){.action = QD_DO_PUBLISH, .a = variable->array, .place = place},
			compiler->operands.items, rank);
	}
	compiler->operands.count = 0;

	/* A blank is enough between two declarations. */
	if (lexer->token.kind != QD_TOKEN_NAME && lexer->token.kind != QD_TOKEN_END &&
		!qd_chart_separates(&lexer->token))
		qd_fail_expected(lexer, "a comma or the end of the block", DECLARATION_HINT);
}

static size_t
compile_declarations(QdChartCompiler *compiler, QdFlowchart flowchart, QdBlockType type)
{
	size_t count = 0;

	for (uint32_t i = 0; i < flowchart.block_count; i++)
	{
		if (flowchart.blocks[i].type != type)
			continue;
		for (qd_chart_open(compiler, &flowchart.blocks[i]); qd_chart_next_item(compiler); count++)
			compile_declaration(compiler, type == QD_BLOCK_INPUT);
	}
	return count;
}

void
qd_chart_declare_all(QdChartCompiler *compiler, QdFlowchart flowchart)
{
	const QdBlock *end = flowchart.blocks + flowchart.block_count;

	for (const QdBlock *block = flowchart.blocks; block < end; block++)
		if (block->type == QD_BLOCK_INPUT || block->type == QD_BLOCK_OUTPUT)
			scan_names(compiler, block, find_parameter);

	compile_declarations(compiler, flowchart, QD_BLOCK_INPUT);
	if (compile_declarations(compiler, flowchart, QD_BLOCK_OUTPUT) == 0)
		qd_fail(QD_MALFORMED_TEXT, "flowchart declares no output",
				.hint = "Add a block of type 5 that names the results.");

	for (const QdBlock *block = flowchart.blocks; block < end; block++)
		if (block->type == QD_BLOCK_PROCESS)
			scan_names(compiler, block, find_scratch_array);
}
