/*
 * What the parts of the C compiler share. It works in one pass: each parsing function emits the
 * code for what it has read, and operations on constants are folded as they come.
 *
 * It starts from the entry. A name at file scope is compiled when it is first looked up, a struct
 * when its layout is first needed, and a function's body after the function that mentions it.
 *
 * To follow it from the top, read unit.c, start.c, functions.c, statements.c, expressions.c and
 * values.c. An expression stays an lvalue, a QdCValue with a home, until something needs its value.
 * In "s += p[i].x", with a struct of 24 bytes whose x is at 8:
 *
 *     read     by               the QdCValue                            emits
 *     p        named            in p's register
 *     [i]      qd_c_element     in memory, at p + i * 24
 *     .x       qd_c_member      in memory, at p + i * 24 + 8
 *     ;        qd_c_rvalue      t1                                      LOAD t1 = p[i]
 *     +=       qd_c_operate     t2                                      FLOATING t2 = s + t1
 *              qd_c_assign      s                                       and changes t2 there to s
 */
#ifndef QD_C_COMPILER_H
#define QD_C_COMPILER_H

#include "core/program/c/unit.h"

/* Of pointers, arrays and structs within each other. */
#define QD_C_MAX_TYPE_DEPTH 32

typedef enum QdCHome
{
	QD_C_NOWHERE, /* not an lvalue */
	QD_C_IN_REGISTER,
	QD_C_IN_MEMORY /* at operand + index * stride + displacement; a struct is never elsewhere */
} QdCHome;

/* What an expression comes to. */
typedef struct QdCValue
{
	const QdType *type;
	QdOperand operand;
	QdCHome home;
	const char *name; /* of the variable that it comes from */
	const QdCToken *token;

	/* In memory. */
	QdOperand index;
	QdOperand stride;
	QdOperand extent; /* that the index must be below, unless left out */
	int32_t displacement;

	QdOperand address;       /* of a static const, which is otherwise just its value */
	bool is_truth;           /* sure to be 0 or 1 */
	QdOperand truth_if_flag; /* or sure to be if this variable is a flag */

	/* Of a complex number outside memory, whose real part is the operand. */
	QdOperand imaginary;
	bool is_imaginary; /* as 2 * I is, so that its real part takes no operations */

	/* Of && and ||, for the decision that may use it. */
	QdOp logic;
	QdOperand left;
	uint32_t counting_arm; /* where the right side starts, if that changes a variable */
} QdCValue;

/* Something that is compiled when it is first needed. If that fails, so does every later need. */
typedef struct QdCLazy
{
	bool is_started;
	const QdFailure *failure;
} QdCLazy;

/* Every function type is the first member of one of these. */
typedef struct QdCSignature
{
	QdType type;
	const QdCToken *open;     /* the bracket before its parameters */
	const QdCToken *old_list; /* K&R's declarations of them, or NULL */
	QdCLazy lazy;
	QD_VECTOR(const QdType *) parameters;
	bool is_variadic; /* or has no prototype */
} QdCSignature;

typedef struct QdCFunction
{
	const QdCDeclaration *declaration;
	QdCSignature *signature;
} QdCFunction;

typedef enum QdCSymbolKind
{
	QD_C_VALUE,
	QD_C_TYPE,  /* a typedef */
	QD_C_TAGGED /* a struct, union or enum, whose tags are names apart */
} QdCSymbolKind;

typedef struct QdCSymbol
{
	const QdCToken *name;
	QdCSymbolKind kind;
	QdCValue value;  /* a type has only its type */
	uint32_t global; /* one more than the number of its object, at file scope */
	bool is_entry_argument;
	struct QdCSymbol *hidden; /* by this one */
} QdCSymbol;

typedef struct QdCSpecifiers
{
	const QdType *type;
	bool is_typedef;
	bool is_static;
	bool is_extern;
	bool is_const;
	bool is_thread_local;
} QdCSpecifiers;

/* What a spelling stands for at present. Where these are NULL, the unit's index decides. */
typedef struct QdCBinding
{
	QdCSymbol *local[2];    /* as an ordinary name, and as a tag */
	QdCSymbol *unlisted[2]; /* outlives the block: an undefined tag, a local extern */
} QdCBinding;

/* A place to jump to, which a jump may name before it is known. Label 0 is none. */
typedef struct QdCLabel
{
	uint32_t position;     /* or QD_NOWHERE */
	const QdCToken *token; /* if the source names it */
} QdCLabel;

/* Where the statement at hand stands. */
typedef struct QdCNest
{
	uint32_t on_break;
	uint32_t on_continue;
	struct QdCSwitch *in_switch;
	size_t temporaries; /* in use by the expression around it */
} QdCNest;

/* The function whose body is being compiled. */
typedef struct QdCBody
{
	const QdCFunction *function; /* NULL in the start function */
	QdCValue result;             /* where "return" puts its value */
	QdOperand last_returned;
	uint32_t on_return;
	QdCNest nest;

	QD_VECTOR(QdCLabel) labels;
	QD_VECTOR(uint32_t) placed_labels;
	QdKeySet label_names;
	QD_VECTOR(uint32_t) named_labels; /* for each of those names */
	uint32_t last_target;             /* the last position that a jump leads to */

	QdKeySet addressed;                /* the names whose address it takes */
	QD_VECTOR(QdOperand) open_objects; /* the local objects in scope */
	QD_VECTOR(QdOperand) all_objects;
	QD_VECTOR(QdOperand) temporaries;
	size_t temporaries_in_use;
	size_t side_effects;       /* the assignments and increments so far */
	const QdCToken *discarded; /* starts an expression whose value is not used */
} QdCBody;

/* One name in a pragma at file scope. */
typedef struct QdCMark
{
	const QdCToken *name;
	bool is_output;
	bool is_for_locals; /* it names neither an argument of the entry nor a global */
	bool is_applied;
} QdCMark;

typedef struct QdCGlobal
{
	const QdCName *name; /* NULL if only a function declares it */
	const QdType *type;
	uint32_t object;
} QdCGlobal;

/* The name of an input, an output or a parameter. */
typedef struct QdCOuterName
{
	const char *text;
	bool is_taken;
	bool is_shared;     /* by the program's own variables */
	uint32_t parameter; /* one more than its number, if it is one */
} QdCOuterName;

typedef struct QdCCompiler
{
	QdCUnit *unit;
	QdProgram *program;
	const QdCToken *token;
	int nesting;
	bool at_file_scope;
	bool in_prototype; /* where extents are not evaluated */

	QD_VECTOR(QdCBinding) bindings; /* by the id of the name */
	QD_VECTOR(QdCSymbol *) locals;
	QdKeySet indexed;                  /* the QdCNames and QdCDeclarations that have come up */
	QD_VECTOR(struct QdCItem *) items; /* and what has become of each */
	QD_VECTOR(QdCLazy *) unfinished;
	struct QdCHandler *handler;

	QD_VECTOR(QdCFunction *) functions; /* in the order of their numbers from 1, the entry first */
	QdStringSet signatures;
	bool has_function_pointers;
	QdCBody body;

	QD_VECTOR(QdCGlobal) globals;
	QD_VECTOR(QdCMark) marks;
	QdStringSet outer_spellings;
	QD_VECTOR(QdCOuterName) outer_names; /* for each of those */
	QdKeySet data_names;                 /* those in any #pragma qdet data */
	QdKeySet entry_data_names;           /* and in one at file scope or in the entry */
	QdStringSet said;                    /* the notices so far */
} QdCCompiler;

/* A part of the compiler's work, for the functions that run it in a special setting. */
typedef void (*QdCTask)(QdCCompiler *compiler, void *context);

static inline QdCFunction *
qd_c_entry(const QdCCompiler *compiler)
{
	return compiler->functions.items[0];
}

static inline bool
qd_c_in_entry(const QdCCompiler *compiler)
{
	return compiler->body.function && compiler->body.function == qd_c_entry(compiler);
}

static inline QdPlace
qd_c_place(const QdCCompiler *compiler, const QdCToken *token)
{
	return (QdPlace){.source = compiler->unit->text.source, .at = token->at};
}

/* The token's text, cut short for a message. */
static inline const char *
qd_c_shown(const QdCToken *token)
{
	return qd_excerpt(token->text, strlen(token->text));
}

/* failures.c */

/* These go to the innermost qd_c_try that takes the failure, or else raise it as an error. */
_Noreturn void qd_c_fail(QdCCompiler *compiler, const QdCToken *token, QdErrorKind kind,
						 const char *hint, const char *format, ...) QD_PRINTF(5, 6);
_Noreturn void qd_c_raise(QdCCompiler *compiler, const QdFailure *failure);
_Noreturn void qd_c_refuse(QdCCompiler *compiler, const QdCToken *token, const char *what,
						   const char *hint);

#define qd_c_invalid(compiler, token, hint, ...)                                                   \
	qd_c_fail(compiler, token, QD_MALFORMED_TEXT, hint, __VA_ARGS__)

/*
 * Runs the task. If it meets something unsupported, or with "any_error" any mistake, its code is
 * taken back and the failure returned; the caller then has to move on from the present token.
 */
const QdFailure *qd_c_try(QdCCompiler *compiler, QdCTask task, void *context, bool any_error);

/* Emits an instruction that raises the failure if the run gets there. */
void qd_c_defer(QdCCompiler *compiler, const QdFailure *failure);

/* The hint for an unknown name: that of a skipped header, if any was, and else the usual one. */
const char *qd_c_unknown_name_hint(const QdCCompiler *compiler, const char *usual);

/* Says the same thing only once. */
void qd_c_notice(QdCCompiler *compiler, const QdCToken *token, const char *hint,
				 const char *message);

/* cursor.c */

/* The first steps over the token if it has this text. The others fail if it is not as expected. */
bool qd_c_accept(QdCCompiler *compiler, const char *text);
const QdCToken *qd_c_expect(QdCCompiler *compiler, const char *text);
const QdCToken *qd_c_expect_name(QdCCompiler *compiler, const char *what);
_Noreturn void qd_c_fail_expected(QdCCompiler *compiler, const char *what);

/* Every cycle of the parser's recursion passes through these. */
void qd_c_descend(QdCCompiler *compiler);
void qd_c_ascend(QdCCompiler *compiler);

/* scope.c */
QdCBinding *qd_c_binding(QdCCompiler *compiler, const QdCToken *name);

/* Declares the name in the present scope. Unbinding ends the newest locals, as at a "}". */
QdCSymbol *qd_c_bind(QdCCompiler *compiler, const QdCToken *name, QdCSymbolKind kind,
					 QdCValue value);
void qd_c_unbind(QdCCompiler *compiler, size_t locals_to_keep);
void qd_c_list_variable(QdCCompiler *compiler, const QdCSymbol *symbol, const QdCToken *scope_end);

/* These return NULL if there is none. A function counts only if it is defined. */
QdCSymbol *qd_c_find(QdCCompiler *compiler, const QdCToken *name);
QdCSymbol *qd_c_find_local(QdCCompiler *compiler, const QdCToken *name);
QdCSymbol *qd_c_find_at_file_scope(QdCCompiler *compiler, const QdCToken *name);
const QdType *qd_c_find_tag(QdCCompiler *compiler, const QdCToken *name);
const QdType *qd_c_find_typedef(QdCCompiler *compiler, const QdCToken *name);

/* Whether it names a type. Nothing is compiled to find out. */
bool qd_c_is_typedef(QdCCompiler *compiler, const QdCToken *name);

/* The type that a declaration at file scope gives the name. */
const QdType *qd_c_declared_type(QdCCompiler *compiler, const QdCName *name);

/* Runs the task from this token on, unless it has been started. It must emit no code. */
void qd_c_once(QdCCompiler *compiler, QdCLazy *lazy, const QdCToken *start, QdCTask task,
			   void *context);

/* types.c */
const QdType *qd_c_scalar_type(QdScalar scalar); /* void for QD_UNTYPED */
const QdType *qd_c_any_pointer(void);            /* a pointer to void */
const QdType *qd_c_pointer_to(const QdType *type);
const QdType *qd_c_decayed(const QdType *type);
QdType *qd_c_array_of(QdCCompiler *compiler, const QdType *element, QdOperand extent,
					  const QdCToken *at);

/* In bytes. Fails if it is not known, which for the latter means known before the run. */
QdOperand qd_c_size_of(QdCCompiler *compiler, const QdType *type, const QdCToken *at);
int64_t qd_c_fixed_size(QdCCompiler *compiler, const QdType *type, const QdCToken *at);

/* A constant, or a register that keeps the value as long as the function runs. */
QdOperand qd_c_lasting(QdCCompiler *compiler, QdCValue value);

static inline bool
qd_c_is_open_array(const QdType *type)
{
	return type->kind == QD_TYPE_ARRAY && type->extent == QD_ZERO;
}

/* structs.c */
const QdType *qd_c_struct_specifier(QdCCompiler *compiler);

/* Lays a struct out, if that is still to be done. Tells whether it is defined. */
bool qd_c_complete(QdCCompiler *compiler, const QdType *type);

/* The same, but failing is no error: only the run may need the layout. */
void qd_c_complete_if_possible(QdCCompiler *compiler, const QdType *type);

/* Notes that there are arrays of this type, which a pointer to it may then stand for. */
void qd_c_note_array(const QdType *element, bool is_behind_pointer);

/* Before C99, "p->tail" of "double tail[1]" at a struct's end was the way to a flexible array. */
void qd_c_open_last_member(QdCCompiler *compiler, const QdType *type, const QdCToken *name);

/* specifiers.c */
bool qd_c_starts_type(QdCCompiler *compiler, const QdCToken *token);
QdCSpecifiers qd_c_specifiers(QdCCompiler *compiler);
void qd_c_skip_qualifiers(QdCCompiler *compiler);
const QdType *qd_c_enum_specifier(QdCCompiler *compiler);

/* declarators.c: the name is set to NULL if there is none. */
const QdType *qd_c_declarator(QdCCompiler *compiler, const QdType *type, const QdCToken **name);
const QdType *qd_c_type_name(QdCCompiler *compiler);
const QdType *qd_c_bracketed_type_name(QdCCompiler *compiler);

/* parameters.c */
typedef struct QdCParameter
{
	const QdType *type; /* as it is written, so it may be an array */
	const QdCToken *name;
	const QdCToken *start;
	size_t position;
} QdCParameter;

typedef void (*QdCParameterVisitor)(QdCCompiler *compiler, QdCParameter parameter, void *context);

/* Parses the parameters anew, so that an extent may use those that the visitor has bound. */
void qd_c_visit_parameters(QdCCompiler *compiler, QdCSignature *signature,
						   QdCParameterVisitor visit, void *context);

/* Of a function type, with its parameters listed. */
QdCSignature *qd_c_signature(QdCCompiler *compiler, const QdType *type);

/* The number that QdFunction.signature has for these types. */
uint32_t qd_c_signature_number(QdCCompiler *compiler, const QdType *result,
							   const QdType *const *parameters, size_t count);

/* emit.c */

/* A register for a part of an expression. Later expressions use it again. */
QdOperand qd_c_temporary(QdCCompiler *compiler);

QdOperand qd_c_variable_register(QdCCompiler *compiler, const char *name, const QdType *type);
QdRegister *qd_c_register(QdCCompiler *compiler, QdOperand reg);
uint32_t qd_c_emit(QdCCompiler *compiler, QdInstruction instruction, const QdCToken *at);

/* Emits the instruction with a new temporary as its target, and returns that. */
QdCValue qd_c_emit_value(QdCCompiler *compiler, QdInstruction instruction, const QdType *type,
						 const QdCToken *at);

/* It has begun at that token and position, and ends at the present ones. */
void qd_c_list_statement(QdCCompiler *compiler, const QdCToken *start, uint32_t first);
void qd_c_move(QdCCompiler *compiler, QdOperand target, QdCValue value);

QdCValue qd_c_constant(QdCCompiler *compiler, QdValue value, const QdType *type,
					   const QdCToken *at);
QdCValue qd_c_integer(QdCCompiler *compiler, int64_t integer, QdScalar scalar, const QdCToken *at);
QdCValue qd_c_no_value(const QdCToken *at);
QdValue qd_c_constant_value(const QdCCompiler *compiler, QdOperand operand);
bool qd_c_is_constant(QdCValue value);
bool qd_c_constant_truth(const QdCCompiler *compiler, QdCValue value);

/* jumps.c */

/* The next position, for a jump to lead to. */
uint32_t qd_c_target(QdCCompiler *compiler);
uint32_t qd_c_jump(QdCCompiler *compiler, uint32_t to, const QdCToken *at);

/* Falls through if the condition is true. The jump for false, if any, is to be landed. */
uint32_t qd_c_jump_unless(QdCCompiler *compiler, QdCValue condition, const QdCToken *at);
void qd_c_land(QdCCompiler *compiler, uint32_t jump);

uint32_t qd_c_new_label(QdCCompiler *compiler);
uint32_t qd_c_named_label(QdCCompiler *compiler, const QdCToken *name);
void qd_c_place_label(QdCCompiler *compiler, uint32_t label);
void qd_c_go_to(QdCCompiler *compiler, uint32_t label, const QdCToken *at);

/* At the end of a function, gives each jump to a label its position. */
void qd_c_resolve_labels(QdCCompiler *compiler);

/* Takes back the code from this position on, as for an expression that is not evaluated. */
void qd_c_drop_code(QdCCompiler *compiler, uint32_t start);

/* values.c and conversions.c: all of these take lvalues too. */
QdCValue qd_c_rvalue(QdCCompiler *compiler, QdCValue value);
QdCValue qd_c_assign(QdCCompiler *compiler, QdCValue target, QdCValue value);
QdCValue qd_c_element(QdCCompiler *compiler, QdCValue base, QdCValue index, const QdCToken *at);
QdCValue qd_c_dereference(QdCCompiler *compiler, QdCValue pointer, const QdCToken *at);
QdCValue qd_c_member(QdCCompiler *compiler, QdCValue value, const QdCToken *name);
QdCValue qd_c_address(QdCCompiler *compiler, QdCValue value, const QdCToken *at);

/* The part of an object in memory that has this type and offset. */
QdCValue qd_c_part(QdCCompiler *compiler, QdCValue whole, const QdType *type, int64_t offset);

/*
 * Notes that a variable is more than a flag. A flag such as "converged" may become a truth value
 * from data, where any other integer would split an iterative program's run.
 */
void qd_c_use_as_number(QdCCompiler *compiler, QdCValue value);

/* As by assignment, and as by a cast. */
QdCValue qd_c_convert(QdCCompiler *compiler, QdCValue value, const QdType *type);
QdCValue qd_c_cast(QdCCompiler *compiler, QdCValue value, const QdType *type);

/* A number or a pointer, which is true unless it is zero. */
QdCValue qd_c_testable(QdCCompiler *compiler, QdCValue value);

/* operators.c: the unary operations leave b out. */
const QdType *qd_c_common_type(const QdType *a, const QdType *b);
QdCValue qd_c_operate(QdCCompiler *compiler, int op, QdCValue a, QdCValue b, const QdCToken *at);
QdCValue qd_c_compare_with_zero(QdCCompiler *compiler, QdOp op, QdCValue value, const QdCToken *at);
QdCValue qd_c_rounded(QdCCompiler *compiler, QdCValue value, const QdType *type);

/* complex.c: part 0 is the real one, and part 1 the imaginary one. */
const QdType *qd_c_complex_type(QdScalar part);
QdCValue qd_c_make_complex(QdCCompiler *compiler, QdCValue real, QdCValue imaginary);
QdCValue qd_c_make_imaginary(QdCCompiler *compiler, QdCValue imaginary);
QdCValue qd_c_complex_part(QdCCompiler *compiler, QdCValue value, int which);
QdCValue qd_c_operate_on_complex(QdCCompiler *compiler, int op, QdCValue a, QdCValue b,
								 const QdCToken *at);

/* The type of its parts, or the type itself if it is not complex. */
static inline const QdType *
qd_c_real_type(const QdType *type)
{
	return type->is_complex ? type->members.items[0].type : type;
}

/* literals.c */
QdCValue qd_c_literal(QdCCompiler *compiler);

/* Reads adjacent string literals. Their terminator is counted. */
QdBuffer qd_c_string_bytes(QdCCompiler *compiler);
QdCValue qd_c_string_object(QdCCompiler *compiler, QdBuffer bytes, const QdCToken *at);

/* operands.c, expressions.c and conditionals.c: each parses what C's grammar calls so. */
QdCValue qd_c_unary(QdCCompiler *compiler);
QdCValue qd_c_binary(QdCCompiler *compiler, int precedence);
QdCValue qd_c_conditional(QdCCompiler *compiler);
QdCValue qd_c_assignment(QdCCompiler *compiler);
QdCValue qd_c_expression(QdCCompiler *compiler);
int64_t qd_c_integer_constant(QdCCompiler *compiler);

/* The right side of && or ||, whose operators bind at least as tightly as this. */
QdCValue qd_c_logical(QdCCompiler *compiler, QdOp op, int precedence, QdCValue left,
					  const QdCToken *at);

/* calls.c: the first three start at the bracket before the arguments. */
QdCValue qd_c_call(QdCCompiler *compiler, QdCValue callee);
QdCValue qd_c_call_undefined(QdCCompiler *compiler, const QdCToken *name);
void qd_c_arguments(QdCCompiler *compiler, const QdCToken *name, const QdType *const *types,
					size_t count, QdCValue *values);
QdCValue qd_c_call_library(QdCCompiler *compiler, const char *function, const QdCValue *arguments,
						   const QdCToken *at);

/* builtins.c and stdio.c: likewise. The value has no type if the name is no such function. */
QdCValue qd_c_call_builtin(QdCCompiler *compiler, const QdCToken *name);
QdCValue qd_c_call_printf(QdCCompiler *compiler, const QdCToken *name);
QdCValue qd_c_call_scanf(QdCCompiler *compiler, const QdCToken *name);

/* Of a call that does nothing here, runs only the arguments that may change something. */
void qd_c_ignore_arguments(QdCCompiler *compiler);

/* The next input of a series, from 0 to "most" if it is an integer. */
QdCValue qd_c_draw(QdCCompiler *compiler, QdAction action, const char *series, QdScalar scalar,
				   int64_t most, const QdCToken *at);

/* storage.c: these make an object, and return it as an lvalue. */
QdCValue qd_c_declare_object(QdCCompiler *compiler, const QdType *type, QdObjectInfo info,
							 const QdCToken *at);
QdCValue qd_c_local_object(QdCCompiler *compiler, const QdType *type, const char *name,
						   bool starts_zero, const QdCToken *at);
QdCValue qd_c_static_object(QdCCompiler *compiler, const QdType *type, QdObjectInfo info,
							const QdCToken *at);
uint32_t qd_c_object_info(QdCCompiler *compiler, QdObjectInfo info);

/* A local or static object with the initialiser that follows, which may decide its extent. */
typedef struct QdCDefinition
{
	const QdType *type;
	QdObjectInfo info;
	bool is_static;
	const QdCToken *at;
	QdCSymbol *symbol; /* gets the object before the initialiser can use it; may be NULL */
} QdCDefinition;

QdCValue qd_c_define_object(QdCCompiler *compiler, QdCDefinition definition);

/* initialisers.c: returns how many elements or members there are up to the last one given. */
int64_t qd_c_initialise(QdCCompiler *compiler, QdCValue object, bool is_static);
void qd_c_set_static_value(QdCCompiler *compiler, QdCValue cell, QdCValue constant);

/* declarations.c */
void qd_c_declaration(QdCCompiler *compiler);

/* One declarator at file scope and its initialiser. */
void qd_c_file_declarator(QdCCompiler *compiler, QdCSpecifiers specifiers, const QdCName *name);
QdCValue qd_c_compound_literal(QdCCompiler *compiler, const QdType *type);

/* Whether a variable of the function at hand cannot be kept in a register. */
bool qd_c_needs_memory(QdCCompiler *compiler, const QdType *type, const QdCToken *name);

/* statements.c */
void qd_c_statement(QdCCompiler *compiler);
void qd_c_block(QdCCompiler *compiler);
QdCValue qd_c_statement_expression(QdCCompiler *compiler);

/* functions.c */

/* Binds the name of a function that is defined, and queues its body to be compiled. */
void qd_c_declare_function(QdCCompiler *compiler, const QdCDeclaration *declaration,
						   const QdType *type);

void qd_c_begin_body(QdCCompiler *compiler, const char *name);
void qd_c_compile_function(QdCCompiler *compiler, const QdCFunction *function);

/* outer_names.c: names of inputs, outputs and parameters, which all differ. */

/* The name, or with the prefix if it is taken. */
const char *qd_c_claim_name(QdCCompiler *compiler, const char *name, const char *prefix);

/* The same, but all of the program's own variables with one name share it. */
const char *qd_c_local_input_name(QdCCompiler *compiler, const char *name);

/* The number of the parameter with a name from one of those, which is added if it is new. */
uint32_t qd_c_parameter_named(QdCCompiler *compiler, const char *name, const QdType *type);

/* global_uses.c: once all is compiled, fills in the QdGlobalUse of each global. */
void qd_c_find_global_uses(QdCCompiler *compiler);

/* marks.c: #pragma qdet. */
void qd_c_read_pragmas(QdCCompiler *compiler, const QdCDeclaration *entry);
void qd_c_pragma(QdCCompiler *compiler);

/* Whether a data pragma anywhere names a variable of this name as a whole. */
bool qd_c_may_be_data(QdCCompiler *compiler, const QdCToken *name);

/* Whether one at file scope or in the entry does. */
bool qd_c_is_data_in_entry(QdCCompiler *compiler, const QdCToken *name);
void qd_c_mark_data(QdCCompiler *compiler, QdCValue object, uint32_t options);

/* Applies the pragmas at file scope: to arguments and globals, to a new local, to a new pointer. */
void qd_c_mark_at_start(QdCCompiler *compiler);
void qd_c_mark_local(QdCCompiler *compiler, const QdCToken *name);
void qd_c_mark_assigned(QdCCompiler *compiler, const QdCToken *name);
void qd_c_report_unused_marks(QdCCompiler *compiler);

#endif
