/*
 * The form that every front end compiles to: instructions over registers and objects in memory,
 * with all names resolved. "s += a[i] * b[i]", with s, a, b and i in registers, is
 *
 *     LOAD      t1 = a[i]
 *     LOAD      t2 = b[i]
 *     FLOATING  t3 = t1 * t2
 *     FLOATING  s = s + t3
 *
 * A zeroed program is an empty one, ready to be emitted into.
 */
#ifndef QD_PROGRAM_H
#define QD_PROGRAM_H

#include "core/base/intern.h"
#include "core/base/notice.h"
#include "core/program/params.h"
#include "core/program/type.h"

#define QD_MAX_SOURCE_SIZE (8 << 20)

/* The parameter that makes a program iterative. */
#define QD_ITERATIONS "iterations"

/* The outputs that hold what the entry returns and prints. */
#define QD_RESULT_NAME "result"
#define QD_PRINTED_NAME "printed"

/*
 * What an instruction does, in terms of its fields. "a[b]" is the number or pointer of the
 * instruction's type at a + b * stride + displacement.
 */
typedef enum QdAction
{
	QD_DO_MOVE,      /* target = a */
	QD_DO_COMPUTE,   /* target = op(a, b, c), as a determinant computes it */
	QD_DO_TEXT,      /* target = texts[number] */
	QD_DO_PARAMETER, /* target = parameters[number]; for a pointer a, or null if that is given */
	QD_DO_DECLARE,   /* target = a new object as in objects[number], with the extents listed */
	QD_DO_PUBLISH,   /* the elements of a, within the extents listed, are outputs */
	QD_DO_LOAD,      /* target = a[b]; a flowchart lists its indices, from 1, in place of b */
	QD_DO_STORE,     /* a[b] = c */
	QD_DO_REPORT,    /* a[b] = c, where nothing will read it */

	/* C's operators. */
	QD_DO_INTEGER,  /* target = op(a, b) in the type; also compares and subtracts pointers */
	QD_DO_FLOATING, /* target = op(a, b) */
	QD_DO_CONVERT,  /* target = a, from the type "number" to the type */
	QD_DO_MATH,     /* target = qd_math_functions[number](a, b, c) */
	QD_DO_OFFSET,   /* target = a + b * c + displacement, for a pointer a */

	/* C's memory. */
	QD_DO_ALLOCATE,   /* target = a * b new bytes, as in objects[number] */
	QD_DO_REALLOCATE, /* target = realloc(a, b), as in objects[number] */
	QD_DO_RETYPE,     /* target = a, which points to "shape" if it had no type so far */
	QD_DO_COPY,       /* memmove(a, b, c) */
	QD_DO_FILL,       /* memset(a, b, c) */
	QD_DO_FREE,       /* free(a) */
	QD_DO_RELEASE,    /* the local object in target, if any, goes out of scope */
	QD_DO_FORGET,     /* target becomes unset */

	/* C's inputs and outputs. Those with a "name" give it to what has none. */
	QD_DO_DRAW,      /* target = the next input of the series texts[number], from a to b */
	QD_DO_CLOCK,     /* as DRAW, but only if something uses it */
	QD_DO_SCAN,      /* a[b] = a new input, or parameters[c] if given; texts[number] as for DRAW */
	QD_DO_MARK_DATA, /* the "shape" at a is data; "number" is a set of QdMarkOptions */
	QD_DO_MARK_OUTPUT, /* the "shape" at a is an output, which the pointer at b is to stand for */
	QD_DO_OUTPUT, /* text is written, or a seed set, which only the order of iterations cares about
				   */
	QD_DO_IF_PRINTING, /* to to[1] if printed values are outputs, else to to[0] */
	QD_DO_PRINT,       /* a is the next printed value */

	QD_DO_CALL,          /* target = functions[number](the operands listed) */
	QD_DO_CALL_INDIRECT, /* likewise through the pointer a, to a function of signature "number" */
	QD_DO_JUMP,          /* to to[0] */

	/*
	 * To to[1] if a is true, else to to[0].
	 *
	 * With a target it is part of an expression, and op is QD_AND, QD_OR or QD_SELECT. The target
	 * gets a's truth, the arms may overwrite it with a value of the type, and on data they merge in
	 * any mode.
	 *
	 * Without one it is a decision. If a comes from & or |, op is that and b is the left side.
	 */
	QD_DO_BRANCH,
	QD_DO_FAIL,   /* raises failures[number]; flow analysis takes it to go on */
	QD_DO_CANCEL, /* the path ends and writes no line; "number" is 1 for exit(0) */
	QD_DO_RETURN  /* a, which may be unset; every function has one, as its last instruction */
} QdAction;

typedef enum QdMarkOptions
{
	QD_MARK_ARRAY = 1,  /* a points to the first of any number of them */
	QD_MARK_LASTING = 2 /* and stays data when the program first sets it to a known number */
} QdMarkOptions;

#define QD_NOWHERE UINT32_MAX

/* What flow.c finds out about a branch. Other instructions have only the loop and "is_doomed". */
typedef struct QdBranchFlow
{
	uint32_t join;     /* where its arms meet, unless they cancel; or QD_NOWHERE */
	uint32_t loop;     /* the innermost loop around it, or 0 */
	uint32_t outer;    /* the innermost loop that neither edge leaves */
	bool exit_edge;    /* the one that leaves, if those two differ */
	bool exit_cancels; /* whatever happens after it */
	bool is_doomed;    /* every way on from it aborts, or exits with an error */
} QdBranchFlow;

typedef struct QdInstruction
{
	uint8_t action;
	uint8_t op;
	uint8_t type; /* a QdScalar */
	QdOperand target;
	QdOperand a, b, c;
	QdOperand extent; /* if not left out, the index b must be below it */
	int32_t stride;
	int32_t displacement;
	uint32_t number;
	uint32_t list; /* more operands, in the program's lists */
	uint32_t list_length;
	uint32_t to[2];
	QdBranchFlow flow;
	uint32_t function; /* that it belongs to */
	const char *name;  /* of the variable that a comes from */
	const QdType *shape;
	QdPlace place;
	const struct QdCToken *token; /* at that place, in C */
} QdInstruction;

typedef struct QdRegister
{
	const char *name;  /* NULL unless it is a variable */
	QdScalar type;     /* of a variable or a function's result */
	bool is_temporary; /* of an expression in C, and so dead wherever two arms meet, but for their
						  value */
	bool is_flag;      /* an integer that is only ever set to 0 or 1, and tested */
} QdRegister;

/* A call puts its way back in register 0, and its arguments in the next ones. */
typedef struct QdFunction
{
	const char *name;
	uint32_t signature; /* equal for functions that take and return the same QdScalars */
	uint32_t start;
	uint32_t end; /* its QD_DO_RETURN */
	QD_VECTOR(QdRegister) registers;
} QdFunction;

typedef struct QdLoop
{
	uint32_t parent;
	uint32_t header;   /* where each iteration starts */
	QdOperand went_on; /* a register, set once a decision on data has stayed in the loop */
} QdLoop;

/* Whose an object is, which decides what it holds at first and whether writing it is an output. */
typedef enum QdStorage
{
	QD_LOCAL,    /* the program's own; a static one inside a function too */
	QD_HEAP,     /* its own too, and can be freed */
	QD_ARGUMENT, /* the caller's: what is read is an input, and what is written an output */
	QD_GLOBAL,   /* at file scope: see QdGlobalUse */
	QD_RETURNED  /* holds nothing at first, and what is written is an output */
} QdStorage;

/* What the source shows of a variable at file scope. */
typedef struct QdGlobalUse
{
	bool has_initialiser;
	bool is_set_by_entry;  /* by name, in the entry or a function that it calls */
	bool is_set_elsewhere; /* or may be: by another function, or in a file that is not given */
	bool is_only_tested;   /* by the entry, so that it is a switch and no size */
	QdPlace constant_at;   /* where the others set it, if always to this one integer: */
	int64_t constant;
} QdGlobalUse;

typedef struct QdObjectInfo
{
	const char *name;
	const QdType *type; /* of its elements; NULL in a flowchart and on the heap */
	QdStorage storage;
	bool starts_zero;   /* where it is no input; if neither, reading it first is an error */
	bool is_sparse;     /* has no extents, and takes any whole indices */
	bool is_open;       /* its first extent is whatever the run touches */
	bool points_to_one; /* it is a pointer, and not to an array */
	bool is_walked;     /* the entry moves or subscripts its pointer to it */
	bool is_thread_local;
	bool is_variable;   /* it is declared, and not const */
	bool is_unread;     /* by any instruction of a flowchart */
	uint32_t parameter; /* one more than the number of the parameter that may give its integers */
	QdGlobalUse use;
} QdObjectInfo;

/* A cell and what it holds, or held, or is to hold. */
typedef struct QdChange
{
	QdAddress address;
	QdValue value;
} QdChange;

typedef QD_VECTOR(QdChange) QdChanges;

/* An object that exists from the start. */
typedef struct QdStaticObject
{
	uint32_t info;
	int rank;
	int32_t extents[QD_MAX_RANK];
} QdStaticObject;

typedef struct QdParameter
{
	const char *name;
	const QdType *type; /* NULL in a flowchart */
	bool is_unused;     /* an integer argument that the entry never mentions */
	bool is_required;   /* the others are missed only when they are read */
} QdParameter;

/* An error that is raised only if the run gets there. */
typedef struct QdFailure
{
	QdErrorKind kind;
	const char *message;
	const char *hint;
	QdPlace place;
	bool reports_error; /* it is a call such as fatal("singular"), which may as well end a path */
} QdFailure;

/* A variable as the C source declares it. */
typedef struct QdCVariable
{
	const struct QdCToken *name;
	const struct QdCToken *scope_end; /* NULL at file scope */
	const QdType *type;
	uint32_t function;
	QdOperand operand; /* its register; or its address, if it is in memory */
	bool is_in_memory;
} QdCVariable;

/* An expression whose value is not used, or an "if" without "else"; and the code for it. */
typedef struct QdCStatement
{
	const struct QdCToken *start;
	const struct QdCToken *end;
	uint32_t first;
	uint32_t last; /* the position after it */
} QdCStatement;

typedef enum QdLanguage
{
	QD_FLOWCHART,
	QD_C
} QdLanguage;

/* Where languages differ to the run. Each front end has one of these. */
typedef struct QdLanguageRules
{
	bool merges_by_default;
	bool has_integer_types;   /* or else any whole number may be a counter or an index */
	bool declares_outputs;    /* in their order; or else they are what is written */
	bool decides_on_numbers;  /* as true if not 0, NaN too; or else NaN is an error */
	bool counts_from_one;     /* and writes an element as A(1,2), which no extent of 0 allows */
	bool notes_lost_outputs;  /* or else an output with no value is no surprise */
	const char *unset_hint;   /* for a variable that is read before it is set */
	const char *no_parameter; /* the hint when params are given to a program that has none */
} QdLanguageRules;

typedef struct QdProgram
{
	QdLanguage language;
	const QdLanguageRules *rules;
	QD_VECTOR(QdInstruction) code;
	QD_VECTOR(QdOperand) lists;
	QD_VECTOR(QdValue) constants;
	QdStringSet texts;
	QD_VECTOR(QdFunction) functions; /* the run starts in the first, which in C calls the entry */
	QD_VECTOR(QdObjectInfo) objects;
	QD_VECTOR(QdStaticObject) statics;
	QdChanges static_values;
	QD_VECTOR(QdParameter) parameters; /* no two have one name */
	QD_VECTOR(QdLoop) loops;           /* loop 0 stands for none */
	QD_VECTOR(QdFailure) failures;
	QdNotices notices;
	bool has_text_results; /* QD_DO_TEXT occurs */

	/* Of C. */
	struct QdCUnit *unit;
	QD_VECTOR(QdCVariable) variables;
	QD_VECTOR(QdCStatement) statements;
	bool returns_truth;              /* the entry's result is a bool */
	bool returns_variously;          /* and not always one constant, as a status of 0 is */
	bool starts_at_main;             /* so no other code has run */
	const char *result_name;         /* of the output that the entry returns, or NULL */
	uint32_t printed;                /* the object that holds the printed values, if any are */
	QD_VECTOR(const char *) outputs; /* such as "total" or "s.b", which a pragma has named */
} QdProgram;

QdLanguage qd_language_of(const QdSource *source);

/*
 * The entry is the name of a C function, or NULL for the usual one. Params, which may be NULL,
 * matter only where they name functions, so one program serves for all sizes.
 */
QdProgram *qd_compile(const QdSource *source, const char *entry, const QdParam *params);

/* Instructions and registers go to the function that was begun last. */
void qd_begin_function(QdProgram *program);
void qd_end_function(QdProgram *program, QdOperand result, QdPlace place);

QdOperand qd_new_register(QdProgram *program, const char *name);

/* Adds the value to the constants, and returns its operand. */
QdOperand qd_constant(QdProgram *program, QdValue value);

/* These return the instruction's position. */
uint32_t qd_emit(QdProgram *program, QdInstruction instruction);
uint32_t qd_emit_listed(QdProgram *program, QdInstruction instruction, const QdOperand *list,
						size_t length);

static inline uint32_t
qd_next_position(const QdProgram *program)
{
	return (uint32_t) program->code.count;
}

/* Fills in the positions that can follow this one, and returns how many there are. */
int qd_successors(const QdProgram *program, uint32_t position, uint32_t successors[2]);

#endif
