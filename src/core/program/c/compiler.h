/*
 * What the parts of the C compiler share. It works in one pass: each parsing function emits the
 * code for what it has read, and operations on constants are folded as they come.
 */
#ifndef QD_C_COMPILER_H
#define QD_C_COMPILER_H

#include "core/program/c/unit.h"

typedef enum QdCTypeKind
{
	QD_C_VOID,
	QD_C_SCALAR,
	QD_C_POINTER,
	QD_C_ARRAY,
	QD_C_FUNCTION
} QdCTypeKind;

typedef struct QdCType
{
	QdCTypeKind kind;
	QdScalar scalar;
	const struct QdCType *of;   /* what it points to, holds or returns */
	QdOperand extent;           /* of an array; left out for [] */
	QdOperand cells;            /* of an array: its scalars or pointers in all */
	const QdCToken *parameters; /* of a function: their opening bracket */
	int depth;                  /* of the derivation */
} QdCType;

typedef enum QdCHome
{
	QD_C_NOWHERE, /* not an lvalue */
	QD_C_IN_REGISTER,
	QD_C_IN_MEMORY /* at operand[index] */
} QdCHome;

/* What an expression comes to. */
typedef struct QdCValue
{
	const QdCType *type;
	QdOperand operand;
	QdCHome home;
	QdOperand index;
	QdOperand extent;
	QdOperand address;       /* of a static const, which is otherwise just its value */
	bool is_truth;           /* sure to be 0 or 1 */
	QdOperand truth_if_flag; /* or sure to be if this variable is a flag */
	const char *name;        /* of the variable that it comes from */
	const QdCToken *token;

	/* Of && and ||, for the decision that may use it. */
	QdOp logic;
	QdOperand left;
	uint32_t counting_arm; /* where the right side starts, if that changes a variable */
} QdCValue;

typedef struct QdCFunction
{
	const QdCDeclaration *declaration;
	uint32_t number;
	const QdCType *type;
	const QdCType *result;
	QD_VECTOR(const QdCType *) parameters;
} QdCFunction;

typedef struct QdCSymbol
{
	uint32_t id;
	bool is_type;
	QdCValue value; /* a typedef has only its type */
	QdCFunction *function;
	struct QdCSymbol *hidden; /* by this one */
} QdCSymbol;

typedef QD_VECTOR(uint32_t) QdCJumps;

/* The function whose body is being compiled. */
typedef struct QdCBody
{
	const QdCType *result;
	QdOperand result_register;
	QdCJumps returns;
	QdCJumps *breaks;
	QdCJumps *continues;
	struct QdCSwitch *in_switch;

	QdKeySet addressed;               /* the names whose address it takes */
	QD_VECTOR(QdOperand) open_arrays; /* the local arrays in scope */
	QD_VECTOR(QdOperand) all_arrays;
	QD_VECTOR(QdOperand) temporaries;
	size_t temporaries_in_use;
	uint32_t last_label;
	const QdCToken *discarded; /* starts an expression whose value is not used */
} QdCBody;

typedef struct QdCCompiler
{
	QdCText *text;
	QdCUnit *unit; /* NULL in an #if */
	QdProgram *program;
	const QdCToken *token;
	int nesting;

	QdCSymbol **file_symbols; /* by the id of the name */
	QdCSymbol **local_symbols;
	QD_VECTOR(QdCSymbol *) locals;
	bool at_file_scope;
	const QdCDeclaration *file_declaration; /* that is being compiled there */
	bool in_prototype;                      /* where extents are not evaluated */

	const QdCFunction *entry;
	QD_VECTOR(QdCFunction *) functions; /* all that are called, in the order of their numbers */
	QdCBody body;
} QdCCompiler;

#define qd_c_fail(compiler, token, ...) qd_c_fail_at((compiler)->text, token, __VA_ARGS__)
#define qd_c_invalid(compiler, token, hint, ...)                                                   \
	qd_c_fail(compiler, token, QD_MALFORMED_TEXT, hint, __VA_ARGS__)

#define QD_C_SIDE_EFFECTS " ++ -- = += -= *= /= %= &= |= ^= <<= >>= "

/* cursor.c */
bool qd_c_accept(QdCCompiler *compiler, const char *text);
const QdCToken *qd_c_expect(QdCCompiler *compiler, const char *text);
_Noreturn void qd_c_fail_expected(QdCCompiler *compiler, const char *what);
_Noreturn void qd_c_refuse(QdCCompiler *compiler, const QdCToken *token, const char *what,
						   const char *hint);
void qd_c_refuse_if_unsupported(QdCCompiler *compiler, const QdCToken *token);

/* Every cycle of the parser's recursion passes through these. */
void qd_c_descend(QdCCompiler *compiler);
void qd_c_ascend(QdCCompiler *compiler);

/* scope.c: a name of file scope is compiled when it is first looked up. */
QdCSymbol *qd_c_find(QdCCompiler *compiler, const QdCToken *name);
const QdCType *qd_c_find_typedef(QdCCompiler *compiler, const QdCToken *name);
QdCSymbol *qd_c_bind(QdCCompiler *compiler, const QdCToken *name, QdCValue value);
void qd_c_unbind(QdCCompiler *compiler, size_t locals_to_keep);

/* types.c */
typedef struct QdCSpecifiers
{
	const QdCType *type;
	bool is_typedef;
	bool is_static;
	bool is_extern;
	bool is_const;
} QdCSpecifiers;

const QdCType *qd_c_scalar_type(QdScalar scalar); /* void for QD_UNTYPED */
const QdCType *qd_c_pointer_to(const QdCType *type);
const QdCType *qd_c_array_of(QdCCompiler *compiler, const QdCType *element, QdOperand extent,
							 const QdCToken *at);
const QdCType *qd_c_decayed(const QdCType *type);
int qd_c_cell_type(const QdCType *type);
QdOperand qd_c_cells(QdCCompiler *compiler, const QdCType *type, const QdCToken *at);
bool qd_c_starts_type(QdCCompiler *compiler, const QdCToken *token);
QdCSpecifiers qd_c_specifiers(QdCCompiler *compiler);

/* The name is set to NULL if there is none. */
const QdCType *qd_c_declarator(QdCCompiler *compiler, const QdCType *type, const QdCToken **name);
const QdCType *qd_c_type_name(QdCCompiler *compiler);

static inline bool
qd_c_is_integer(const QdCType *type)
{
	return type->kind == QD_C_SCALAR && !qd_is_floating(type->scalar);
}

/* emit.c */
QdOperand qd_c_temporary(QdCCompiler *compiler);
uint32_t qd_c_emit(QdCCompiler *compiler, QdInstruction instruction, const QdCToken *at);
QdCValue qd_c_emit_value(QdCCompiler *compiler, QdInstruction instruction, const QdCType *type,
						 const QdCToken *at);
QdCValue qd_c_constant(QdCCompiler *compiler, QdValue value, const QdCType *type,
					   const QdCToken *at);
QdCValue qd_c_integer(QdCCompiler *compiler, int64_t integer, QdScalar scalar, const QdCToken *at);
QdValue qd_c_constant_value(const QdCCompiler *compiler, QdOperand operand);
bool qd_c_is_constant(QdCValue value);
bool qd_c_constant_truth(const QdCCompiler *compiler, QdCValue value);
void qd_c_move(QdCCompiler *compiler, QdOperand target, QdCValue value);

/* Takes back the code of an expression that is not evaluated. */
void qd_c_drop_code(QdCCompiler *compiler, uint32_t start);

/* The next position, for a jump to lead to. */
uint32_t qd_c_label(QdCCompiler *compiler);
uint32_t qd_c_jump(QdCCompiler *compiler, uint32_t to, const QdCToken *at);

/* Falls through if the condition is true. The jump for false, if any, is to be landed. */
uint32_t qd_c_jump_unless(QdCCompiler *compiler, QdCValue condition, const QdCToken *at);
void qd_c_land(QdCCompiler *compiler, uint32_t jump);
void qd_c_land_all(QdCCompiler *compiler, QdCJumps *jumps);

/* values.c: all of these take lvalues too. */
QdCValue qd_c_rvalue(QdCCompiler *compiler, QdCValue value);
QdCValue qd_c_convert(QdCCompiler *compiler, QdCValue value, const QdCType *type);
QdCValue qd_c_assign(QdCCompiler *compiler, QdCValue target, QdCValue value);
QdCValue qd_c_element(QdCCompiler *compiler, QdCValue base, QdCValue index, const QdCToken *at);
QdCValue qd_c_address(QdCCompiler *compiler, QdCValue value, const QdCToken *at);
void qd_c_use_as_number(QdCCompiler *compiler, QdCValue value);

/* operators.c: the unary operations leave b out. */
const QdCType *qd_c_common_type(const QdCType *a, const QdCType *b);
QdCValue qd_c_operate(QdCCompiler *compiler, int op, QdCValue a, QdCValue b, const QdCToken *at);
QdCValue qd_c_compare_with_zero(QdCCompiler *compiler, QdOp op, QdCValue value, const QdCToken *at);
QdCValue qd_c_rounded(QdCCompiler *compiler, QdCValue value, const QdCType *type);

/* literals.c, operands.c, expressions.c, calls.c */
QdCValue qd_c_literal(QdCCompiler *compiler);
QdCValue qd_c_conditional(QdCCompiler *compiler);
QdCValue qd_c_assignment(QdCCompiler *compiler);
QdCValue qd_c_expression(QdCCompiler *compiler);
QdCValue qd_c_unary(QdCCompiler *compiler);
int64_t qd_c_integer_constant(QdCCompiler *compiler);
QdCValue qd_c_call(QdCCompiler *compiler);

/* declarations.c, statements.c, functions.c */
void qd_c_declaration(QdCCompiler *compiler);
uint32_t qd_c_array_info(QdCCompiler *compiler, QdArrayInfo info);
QdOperand qd_c_declare_array(QdCCompiler *compiler, const QdCType *type, QdArrayInfo info,
							 const QdCToken *name);
QdCValue qd_c_local_in_memory(QdCCompiler *compiler, const QdCType *type, const QdCToken *name,
							  bool starts_zero);
void qd_c_statement(QdCCompiler *compiler);
void qd_c_declare_function(QdCCompiler *compiler, const QdCDeclaration *declaration);

#endif
