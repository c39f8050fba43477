/*
 * The form that every front end compiles to: instructions over registers and arrays, with all
 * names resolved. A zeroed program is an empty one, ready to be emitted into.
 */
#ifndef QD_PROGRAM_H
#define QD_PROGRAM_H

#include "core/base/intern.h"
#include "core/base/source.h"
#include "core/program/scalar.h"

#define QD_MAX_SOURCE_SIZE (8 << 20)

/* The parameter that makes a program iterative. */
#define QD_ITERATIONS "iterations"

/* A register of the current function if positive, else the constant at minus that position. */
typedef int32_t QdOperand;

/* The first constant is the integer 0, so an operand that is left out reads as that. */
#define QD_ZERO 0

typedef enum QdAction
{
	QD_DO_MOVE,      /* target = a */
	QD_DO_COMPUTE,   /* target = op(a, b, c) */
	QD_DO_TEXT,      /* target = texts[number] */
	QD_DO_PARAMETER, /* target = parameters[number] */
	QD_DO_DECLARE,   /* target = a new array as in arrays[number], with the extents listed */
	QD_DO_PUBLISH,   /* the elements of a, within the extents listed, are outputs */
	QD_DO_LOAD,      /* target = a[b]; a flowchart lists its indices, from 1, in place of b */
	QD_DO_STORE,     /* a[b] = c */
	QD_DO_REPORT,    /* a[b] = c, where nothing will read it */

	/* These are for C. */
	QD_DO_INTEGER,  /* target = op(a, b) in the type; also compares and subtracts pointers */
	QD_DO_FLOATING, /* target = op(a, b) */
	QD_DO_CONVERT,  /* target = a, from the type "number" to the type */
	QD_DO_MATH,     /* target = qd_math_functions[number](a, b, c) */
	QD_DO_OFFSET,   /* target = a + b * c, for a pointer a */
	QD_DO_ALLOCATE, /* target = a * b new bytes, as in arrays[number] */
	QD_DO_RETYPE,   /* target = a, which points to cells of the type */
	QD_DO_COPY,     /* memmove(a, b, c) */
	QD_DO_FILL,     /* memset(a, b, c) */
	QD_DO_FREE,     /* free(a) */
	QD_DO_RELEASE,  /* the local array in target, if any, goes out of scope */
	QD_DO_FORGET,   /* target becomes unset */
	QD_DO_CALL,     /* target = functions[number](the operands listed) */

	QD_DO_JUMP, /* to to[0] */

	/*
	 * To to[1] if a is true, else to to[0].
	 *
	 * With a target it is part of an expression, and op is QD_AND, QD_OR or QD_SELECT. The target
	 * gets a's truth, the arms may overwrite it, and on data they merge in any mode.
	 *
	 * Without one it is a decision. If a comes from & or |, op is that and b is the left side.
	 */
	QD_DO_BRANCH,
	QD_DO_CANCEL, /* the path ends and writes no line */
	QD_DO_RETURN  /* a, which may be unset; every function has one, as its last instruction */
} QdAction;

#define QD_NOWHERE UINT32_MAX

/* What flow.c finds out about a branch. */
typedef struct QdBranchFlow
{
	uint32_t join;     /* where its arms meet, unless they cancel; or QD_NOWHERE */
	uint32_t loop;     /* the innermost loop around it, or 0 */
	uint32_t outer;    /* the innermost loop that neither edge leaves */
	bool exit_edge;    /* the one that leaves, if those two differ */
	bool exit_cancels; /* whatever happens after it */
} QdBranchFlow;

typedef struct QdInstruction
{
	uint8_t action;
	uint8_t op;
	uint8_t type;
	QdOperand target;
	QdOperand a, b, c;
	QdOperand extent; /* if not left out, the index b must be below it */
	uint32_t number;
	uint32_t list; /* more operands, in the program's lists */
	uint32_t list_length;
	uint32_t to[2];
	QdBranchFlow flow;
	uint32_t function; /* that it belongs to */
	const char *name;  /* of the variable that is indexed, for messages */
	QdPlace place;
} QdInstruction;

typedef struct QdRegister
{
	const char *name; /* NULL for a temporary */
	bool is_flag;     /* an integer that is only ever set to 0 or 1, and tested */
} QdRegister;

/* A call puts its way back in register 0, and its arguments in the next ones. */
typedef struct QdFunction
{
	uint32_t start;
	uint32_t end; /* its QD_DO_RETURN */
	QD_VECTOR(QdRegister) registers;
} QdFunction;

typedef struct QdLoop
{
	uint32_t parent;
	QdOperand went_on; /* a register, set once a decision on data has stayed in the loop */
} QdLoop;

typedef struct QdArrayInfo
{
	const char *name;
	int type;         /* of its cells */
	bool is_input;    /* an element that was not written is an input */
	bool starts_zero; /* or else it is 0; with neither, reading it is an error */
	bool is_sparse;   /* has no extents, and takes any whole indices */
	bool is_open;     /* its first extent is whatever the run touches */
	bool is_read;
	bool is_heap;
	uint32_t parameter; /* one more than the number of the parameter that gives its elements */
} QdArrayInfo;

typedef struct QdChange
{
	QdAddress address;
	QdValue value;
} QdChange;

typedef QD_VECTOR(QdChange) QdChanges;

typedef struct QdStaticArray
{
	uint32_t info;
	int32_t size;
} QdStaticArray;

typedef struct QdParameter
{
	const char *name;
	QdScalar type;
	bool is_array;
} QdParameter;

typedef enum QdLanguage
{
	QD_FLOWCHART,
	QD_C
} QdLanguage;

typedef struct QdProgram
{
	QdLanguage language;
	QD_VECTOR(QdInstruction) code;
	QD_VECTOR(QdOperand) lists;
	QD_VECTOR(QdValue) constants;
	QdStringSet texts;
	QD_VECTOR(QdFunction) functions; /* the run starts in the first */
	QD_VECTOR(QdArrayInfo) arrays;
	QD_VECTOR(QdStaticArray) statics;
	QdChanges static_values;
	QD_VECTOR(QdParameter) parameters;
	QD_VECTOR(QdLoop) loops; /* loop 0 stands for none */
} QdProgram;

QdLanguage qd_language_of(const QdSource *source);

/* The entry is the name of a C function, or NULL for the usual one. */
QdProgram *qd_compile_entry(const QdSource *source, const char *entry);
QdProgram *qd_compile(const QdSource *source);

/* Instructions and registers go to the function that was begun last. */
void qd_begin_function(QdProgram *program);
void qd_end_function(QdProgram *program, QdOperand result, QdPlace place);

QdOperand qd_new_register(QdProgram *program, const char *name);
QdOperand qd_constant(QdProgram *program, QdValue value);

/* Returns the instruction's position. */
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
