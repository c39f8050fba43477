/* The expressions in a flowchart's blocks, compiled as the parser reports their parts. */
#include "core/base/unicode.h"
#include "core/program/flowchart/compiler.h"

static QdPlace
place_at(const QdChartCompiler *compiler, const char *at)
{
	return (QdPlace){.source = compiler->parser.lexer.source, .at = at};
}

static uint32_t
variable_id(QdChartCompiler *compiler, const char *name, size_t length)
{
	uint32_t id = qd_intern_string(&compiler->names, name, length);

	if (id == compiler->variables.count)
	{
		qd_push(&compiler->variables, QD_ZEROED(QdVariable, 1));
		compiler->variables.items[id]->name = compiler->names.strings.items[id];
	}
	return id;
}

QdVariable *
qd_chart_variable(QdChartCompiler *compiler, const char *name, size_t length)
{
	uint32_t id = variable_id(compiler, name, length);

	return compiler->variables.items[id];
}

QdOperand
qd_chart_scalar(QdChartCompiler *compiler, QdVariable *variable)
{
	if (!variable->scalar)
		variable->scalar = qd_new_register(compiler->program, variable->name);
	return variable->scalar;
}

QdOperand
qd_chart_temporary(QdChartCompiler *compiler)
{
	if (compiler->temporaries_in_use == compiler->temporaries.count)
		qd_push(&compiler->temporaries, qd_new_register(compiler->program, NULL));
	return compiler->temporaries.items[compiler->temporaries_in_use++];
}

static void
push_result_of(QdChartCompiler *compiler, QdInstruction instruction)
{
	instruction.target = qd_chart_temporary(compiler);
	qd_emit(compiler->program, instruction);
	qd_push(&compiler->operands, instruction.target);
}

static void
check_rank(const QdVariable *variable, int rank, QdPlace place)
{
	if (rank > QD_MAX_RANK)
		qd_fail_at(place, QD_LIMIT_EXCEEDED, "Fold some indices into one.",
				   "\"%s\" has more than %d indices", variable->name, QD_MAX_RANK);
	if (variable->is_declared && rank != variable->rank)
		qd_fail_at(place, QD_MALFORMED_TEXT,
				   "Give as many indices as its input or output block has extents.",
				   "\"%s\" is declared with %d %s but used with %d", variable->name, variable->rank,
				   variable->rank == 1 ? "index" : "indices", rank);
}

void
qd_chart_access(QdChartCompiler *compiler, const QdVariable *variable, int index_count,
				QdInstruction access)
{
	check_rank(variable, index_count, access.place);
	compiler->operands.count -= index_count;
	access.a = variable->array;
	qd_emit_listed(compiler->program, access, compiler->operands.items + compiler->operands.count,
				   index_count);
}

static QdOperand
scalar_operand(QdChartCompiler *compiler)
{
	const QdLexer *lexer = &compiler->parser.lexer;
	QdVariable *variable = qd_chart_variable(compiler, lexer->token.string, lexer->token.length);

	if (qd_bracket_follows(lexer))
		qd_fail_at(qd_token_place(lexer), QD_MALFORMED_TEXT,
				   "Declare the array in an input block, or assign to its elements. "
				   "docs/formats.md lists the functions.",
				   "\"%s\" is neither an array nor a function", variable->name);
	check_rank(variable, 0, qd_token_place(lexer));
	return qd_chart_scalar(compiler, variable);
}

static void
on_operand(QdParser *parser)
{
	QdChartCompiler *compiler = (QdChartCompiler *) parser;
	QdProgram *program = compiler->program;
	const QdToken *token = &parser->lexer.token;

	if (token->kind == QD_TOKEN_NUMBER)
		qd_push(&compiler->operands, qd_constant(program, qd_real_value(token->number)));
	else if (token->kind == QD_TOKEN_TRUTH)
		qd_push(&compiler->operands, qd_constant(program, qd_truth_value(token->number != 0)));
	else if (token->kind == QD_TOKEN_NAME)
		qd_push(&compiler->operands, scalar_operand(compiler));
	else if (token->kind == QD_TOKEN_TEXT)
	{
		uint32_t text = qd_intern_string(&program->texts, token->string, token->length);

		program->has_text_results = true;
		push_result_of(compiler, (QdInstruction){.action = QD_DO_TEXT,
												 .number = text,
												 .place = qd_token_place(&parser->lexer)});
	}
	else
		qd_fail_expected(&parser->lexer, "an operand", "Labels belong to determinant text only.");
	qd_lex(&parser->lexer);
}

/*
 * In a decision such as "i <= n & A(i) > 0", the right side must not run when the left settles it.
 */
static bool
short_circuits(const QdChartCompiler *compiler, QdOp op)
{
	return compiler->in_decision && (op == QD_AND || op == QD_OR);
}

static void
on_infix(QdParser *parser, QdOp op, const char *at)
{
	QdChartCompiler *compiler = (QdChartCompiler *) parser;
	uint32_t position = qd_next_position(compiler->program);

	if (!short_circuits(compiler, op))
		return;

	QdOperand left = qd_pop(&compiler->operands);

	push_result_of(compiler, (QdInstruction){.action = QD_DO_BRANCH,
											 .op = op,
											 .a = left,
											 .to = {position + 1, position + 1},
											 .place = place_at(compiler, at)});
	qd_push(&compiler->open_branches, position);
}

static void
on_operation(QdParser *parser, QdOp op, const char *at)
{
	QdChartCompiler *compiler = (QdChartCompiler *) parser;
	QdProgram *program = compiler->program;
	QdOperand operands[3] = {0};

	for (int i = qd_ops[op].arity; i-- > 0;)
		operands[i] = qd_pop(&compiler->operands);

	QdInstruction instruction = {.action = QD_DO_COMPUTE,
								 .op = op,
								 .a = operands[0],
								 .b = operands[1],
								 .c = operands[2],
								 .place = place_at(compiler, at)};

	if (!short_circuits(compiler, op))
	{
		push_result_of(compiler, instruction);
		return;
	}
	instruction.target = operands[0];
	qd_emit(program, instruction);
	qd_push(&compiler->operands, instruction.target);
	compiler->last_closed_branch = qd_pop(&compiler->open_branches);
	program->code.items[compiler->last_closed_branch].to[op == QD_OR] = qd_next_position(program);
}

static int
on_array(QdParser *parser)
{
	QdChartCompiler *compiler = (QdChartCompiler *) parser;
	uint32_t id = variable_id(compiler, parser->lexer.token.string, parser->lexer.token.length);
	const QdVariable *variable = compiler->variables.items[id];

	/* A scalar named max does not hide the function. */
	if (variable->is_declared && variable->rank == 0)
		return qd_find_function(variable->name, strlen(variable->name)) ? -1 : (int) id;
	return variable->array ? (int) id : -1;
}

static void
on_element(QdParser *parser, int array, int index_count, const char *at)
{
	QdChartCompiler *compiler = (QdChartCompiler *) parser;
	const QdVariable *variable = compiler->variables.items[array];
	QdOperand value = qd_chart_temporary(compiler);

	qd_chart_access(
		compiler, variable, index_count,
		(QdInstruction){.action = QD_DO_LOAD, .target = value, .place = place_at(compiler, at)});
	compiler->program->objects.items[variable->array_info].is_unread = false;
	qd_push(&compiler->operands, value);
}

void
qd_chart_open(QdChartCompiler *compiler, const QdBlock *block)
{
	static const QdListener listener = {.operand = on_operand,
										.operation = on_operation,
										.infix = on_infix,
										.array = on_array,
										.element = on_element};
	const QdSource *content = &block->content;

	qd_poll();
	compiler->in_decision = block->type == QD_BLOCK_DECISION;
	compiler->parser.listener = &listener;
	compiler->parser.lexer.source = content;
	qd_lex_from(&compiler->parser.lexer, content->text, content->text + content->length);
}

QdOperand
qd_chart_expression(QdChartCompiler *compiler, QdExpressionRole role)
{
	qd_parse_expression(&compiler->parser, role);
	return qd_pop(&compiler->operands);
}

/* subscripts: [ "(" expression { "," expression } ")" ] */
static int
compile_subscripts(QdChartCompiler *compiler)
{
	QdLexer *lexer = &compiler->parser.lexer;
	int count = 0;

	if (lexer->token.kind == QD_TOKEN_OPEN)
	{
		const char *open = lexer->token.at;

		do
		{
			qd_lex(lexer);
			qd_parse_expression(&compiler->parser, QD_AS_CONDITION);
			count++;
		} while (lexer->token.kind == QD_TOKEN_COMMA);
		qd_expect_close(lexer, open);
	}
	return count;
}

/* target: NAME subscripts */
QdVariable *
qd_chart_target(QdChartCompiler *compiler, const char *expected, const char *hint, int *rank)
{
	QdLexer *lexer = &compiler->parser.lexer;
	QdPlace place = qd_token_place(lexer);

	if (lexer->token.kind != QD_TOKEN_NAME)
		qd_fail_expected(lexer, expected, hint);

	QdVariable *variable = qd_chart_variable(compiler, lexer->token.string, lexer->token.length);

	qd_lex(lexer);
	*rank = compile_subscripts(compiler);
	check_rank(variable, *rank, place);
	return variable;
}

bool
qd_chart_separates(const QdToken *token)
{
	return token->kind == QD_TOKEN_NEWLINE || token->kind == QD_TOKEN_SEMICOLON ||
		   token->kind == QD_TOKEN_COMMA;
}

bool
qd_chart_next_item(QdChartCompiler *compiler)
{
	QdLexer *lexer = &compiler->parser.lexer;

	compiler->temporaries_in_use = 0;
	while (qd_chart_separates(&lexer->token))
		qd_lex(lexer);
	return lexer->token.kind != QD_TOKEN_END;
}

void
qd_chart_end_item(QdChartCompiler *compiler, const char *hint)
{
	const QdLexer *lexer = &compiler->parser.lexer;
	const QdToken *token = &lexer->token;
	bool decimal_comma = token->kind == QD_TOKEN_COMMA && qd_is_digit(token->at[1]);

	if (decimal_comma || (token->kind != QD_TOKEN_END && !qd_chart_separates(token)))
		qd_fail_expected(lexer, "an operator or the end of the block", hint);
}
