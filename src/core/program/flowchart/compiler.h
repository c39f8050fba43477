/* What the parts of the flowchart compiler share. */
#ifndef QD_FLOWCHART_COMPILER_H
#define QD_FLOWCHART_COMPILER_H

#include "core/program/flowchart/flowchart.h"
#include "core/text/expression.h"

/* The variable that cancels a path when it is 0. */
#define QD_EMPOUT "empout"

/* A name that no block declares may stand for both a scalar and an array. */
typedef struct QdVariable
{
	const char *name;
	QdOperand scalar; /* a register, or 0 */
	QdOperand array;  /* the register that points to it, or 0 */
	uint32_t array_info;
	bool is_parameter;
	bool is_declared;
	bool is_output;
	int rank; /* as declared */
} QdVariable;

typedef struct QdChartCompiler
{
	QdParser parser;
	QdProgram *program;
	QdStringSet names;
	QD_VECTOR(QdVariable *) variables;

	QD_VECTOR(QdOperand) operands;
	QD_VECTOR(QdOperand) temporaries; /* every statement uses the same ones */
	size_t temporaries_in_use;

	bool in_decision;
	QD_VECTOR(uint32_t) open_branches; /* of & and |, whose right side is being compiled */
	uint32_t last_closed_branch;
} QdChartCompiler;

/* expressions.c */

/* Sets the parser to the start of the block's text. */
void qd_chart_open(QdChartCompiler *compiler, const QdBlock *block);

/* These two make the variable, and its register, on first use. */
QdVariable *qd_chart_variable(QdChartCompiler *compiler, const char *name, size_t length);
QdOperand qd_chart_scalar(QdChartCompiler *compiler, QdVariable *variable);

/* A register that is free until the statement ends. */
QdOperand qd_chart_temporary(QdChartCompiler *compiler);

/* Compiles the expression at the current token, and returns what holds its value. */
QdOperand qd_chart_expression(QdChartCompiler *compiler, QdExpressionRole role);

/* The variable that is assigned or declared. Its subscripts go onto the operand stack. */
QdVariable *qd_chart_target(QdChartCompiler *compiler, const char *expected, const char *hint,
							int *rank);

/* Emits a load or a store, with the indices that it takes off the operand stack. */
void qd_chart_access(QdChartCompiler *compiler, const QdVariable *variable, int index_count,
					 QdInstruction access);

/* Whether the token is a line break, a semicolon or a comma. */
bool qd_chart_separates(const QdToken *token);

/* Skips what separates a block's statements or declarations, and tells whether one follows. */
bool qd_chart_next_item(QdChartCompiler *compiler);

/* Fails unless a separator or the end of the block follows. */
void qd_chart_end_item(QdChartCompiler *compiler, const char *hint);

/* declarations.c */

/* Emits the code that sets up all parameters, inputs, outputs and arrays. */
void qd_chart_declare_all(QdChartCompiler *compiler, QdFlowchart flowchart);

#endif
