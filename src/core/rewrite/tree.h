/*
 * The statements of a function, as far as loops are concerned. A statement from the source keeps
 * its text as pieces, one before each child and one after the last:
 *
 *     "for (i = 0; i < n; i++) {\n    "  child  "\n    "  child  "\n}"
 *
 * A statement that a rewrite has made has no pieces, and is laid out when it is printed.
 */
#ifndef QD_TREE_H
#define QD_TREE_H

#include "core/program/survey/survey.h"
#include "core/rewrite/sum.h"

/* What the cost model takes for a size that is not known. */
#define QD_USUAL_SIZE 1000

/* Compilers unroll a loop with fewer iterations than this. */
#define QD_FEW_TRIPS 8

typedef struct QdTokenRange
{
	const QdCToken *start;
	const QdCToken *end;
} QdTokenRange;

/* The assignments to variables that precede a place in a loop, the latest first. */
typedef struct QdAssignment
{
	const char *name;
	QdTokenRange value;
	const struct QdAssignment *earlier;
} QdAssignment;

/* A use of a variable or of an element, after macros have expanded. */
typedef struct QdMention
{
	const char *name;
	QdTokenRange tokens; /* with its subscripts and fields */
	const QdAssignment *definitions;
	const char *along; /* the counter that indexes it, once a variable has become an array */
	bool is_variable;  /* just a name */
	bool is_read;
	bool is_written;
	bool is_declared;
} QdMention;

/* What a statement does itself, without its children. */
typedef struct QdEffects
{
	QD_VECTOR(QdMention) accesses; /* reads before the write that they feed */
	double operations;
	bool divides;
	bool calls;
	bool decides;
	bool jumps;
	bool is_unique;   /* it has a label or a static variable, and so cannot be copied */
	bool is_indirect; /* it has an element inside a subscript */
} QdEffects;

/* The sizes of tiles, which the program gets as enumerators. */
typedef enum QdTileKind
{
	QD_NO_TILE,
	QD_WIDE_TILE,
	QD_TILE,
	QD_NARROW_TILE,
	QD_TILE_ROWS,
	QD_SWEEP_ROWS,
	QD_TILE_COLUMNS,
	QD_TILE_COUNT
} QdTileKind;

typedef struct QdTileSize
{
	const char *name;
	int size;
} QdTileSize;

extern const QdTileSize qd_tile_sizes[QD_TILE_COUNT];

/* The counter takes the values from low to just below high, in either direction. */
typedef struct QdLoopRange
{
	const char *counter; /* NULL if the loop is not of this form */
	const char *type;
	bool declares; /* the counter */
	bool is_unsigned;
	bool descends;
	bool is_rephrased; /* from a test such as "i + 1 < n", which OpenMP does not take */
	const char *step;  /* NULL for 1 */
	QdSum low;
	QdSum high;
	const QdSum *longest; /* if the bounds are new variables, what high - low can be at most */
	QdTokenRange ends[2]; /* of the source's header, expanded; or zeroed */
	const char *comment;  /* in the header */
	QdWords hidden;       /* the tokens that macros put into its header */
	double trips;
	bool has_fixed_trips; /* or else they are an estimate */
} QdLoopRange;

typedef enum QdStatementKind
{
	QD_SIMPLE,  /* one piece and no children */
	QD_FOR,     /* its children are the statements of its body */
	QD_COMPOUND /* a block, an if, a while and so on */
} QdStatementKind;

typedef struct QdTree QdTree;
typedef QD_VECTOR(QdTree *) QdTrees;

/* Where a statement stands, which stays so when another takes its place. */
typedef struct QdSlotInSource
{
	const char *start; /* NULL unless it is in the source */
	const char *end;
	const char *comment; /* above it, in its parent's pieces */
	bool is_in_braces;
} QdSlotInSource;

struct QdTree
{
	QdStatementKind kind;
	QdSlotInSource slot;
	QdWords pieces;
	const char *indent; /* of the line on which the pieces started */
	const char *head;   /* "for (...)" or "if (...)"; NULL for a block, or to print the range */
	QdTrees children;
	QdEffects effects;
	bool is_declaration;
	bool is_opaque; /* macros hide where some child starts or ends */
	bool repeats;   /* it is a while or a do, or has or calls a loop that is no child */
	bool is_new;    /* a rewrite has made or changed it */

	/* Of a loop. */
	QdLoopRange range;
	const char *origin;         /* the keyword of the source's loop that it stands for */
	const char *obstacle;       /* why it must stay as it is, or NULL */
	const QdLoopReport *report; /* in the program as it was last checked */
	QdTileKind tile;            /* that it steps by, or that it stays within */
	bool has_openmp;            /* of the user's, on it or around it */
	bool is_over_tiles;
	bool must_be_parallel; /* or else the rewrite that made it is of no use */
	uint32_t tried;        /* a bit for each rewrite that has failed on it */
	size_t printed_at;

	/* Its OpenMP, without "#pragma omp". */
	const char *condition; /* that must hold for threads to be right */
	const char *pragma;
	const char *guard; /* if set, the loop is written twice, and the pragma is for when it holds */
	const char *pragma_otherwise;
};

QdTree *qd_new_plain(const char *format, ...) QD_PRINTF(1, 2);
QdTree *qd_new_declaration(const char *format, ...) QD_PRINTF(1, 2);
QdTree *qd_new_compound(const char *head, QdTrees children);
QdTree *qd_new_loop(QdLoopRange range, QdTrees children);

/* A loop with the header of another, around other statements. */
QdTree *qd_loop_like(const QdTree *loop, QdTrees children);

/* "for (long counter = low; counter < high; counter++)" */
QdLoopRange qd_long_range(const char *counter, const char *low, const char *high, double trips);

/* As C, such as "n > 0". */
const char *qd_has_iterations(const QdLoopRange *range);

QdTrees qd_only(QdTree *statement);
QdTrees qd_slice(QdTrees statements, size_t start, size_t end);
void qd_push_all(QdTrees *statements, QdTrees more);

/* The statement and all that it holds, parents first. */
QdTrees qd_flatten(const QdTree *statement);

QdTree *qd_copy_tree(const QdTree *statement);

/* Changes the text of a statement and of all that it holds. */
void qd_substitute_in_tree(QdTree *statement, const char *pattern, const char *replacement);

/* The variables that it assigns or declares, with the counters of its loops. */
QdWords qd_assigned_names(const QdTree *statement);
bool qd_sum_mentions_any(QdSum sum, const QdWords *names);

static inline bool
qd_is_counted(const QdTree *statement)
{
	return statement->kind == QD_FOR && statement->range.counter;
}

static inline bool
qd_is_unrolled(const QdTree *loop)
{
	return loop->range.has_fixed_trips && loop->range.trips < QD_FEW_TRIPS;
}

static inline bool
qd_range_mentions(const QdLoopRange *range, const char *name)
{
	return qd_sum_mentions(range->low, name) || qd_sum_mentions(range->high, name);
}

bool qd_is_changed(const QdTree *statement);

/* Whether it holds a loop, other than those that are unrolled. */
bool qd_has_inner_loop(const QdTree *statement);

/* Its only child, if that is a counted loop; or NULL. */
QdTree *qd_nested_loop(const QdTree *loop);

#endif
