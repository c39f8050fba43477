/*
 * What the parts of parallelize share. Rewrites know nothing of dependences: each builds a new tree
 * for a loop, and check.c keeps it if the program still has the same determinant.
 *
 *     parse.c        reads functions into trees, which print.c writes back
 *     subscripts.c   finds what small sizes cannot show, so that the loop is left
 *     plan.c         chooses which rewrites to try, by cost.c
 *     interchange.c  moves a loop inwards, whole or a tile at a time; or its tiles outwards
 *     wavefront.c    runs the tiles of a nest diagonal by diagonal
 *     split.c        cuts a loop's body, or its range, into parts
 *     variables.c    gives a loop its own accumulator or scratch array
 *     pragmas.c      shares out loops among threads and vector lanes
 */
#ifndef QD_REWRITER_H
#define QD_REWRITER_H

#include "core/program/sizes/check_sizes.h"
#include "core/rewrite/parse.h"
#include "core/rewrite/rewrite.h"

/* The most that a thread's own copy of an array may put on its stack. */
#define QD_MAX_STACK_BYTES 262144

typedef struct QdLoopNote
{
	const char *origin;
	const char *text;
	bool is_change;
} QdLoopNote;

typedef struct QdRewriter
{
	const QdSource *source;
	const QdParallelOptions *options;
	QdWritten written;
	QD_VECTOR(QdFunctionText) functions; /* that have loops, in the order of the source */
	const char *tile_names[QD_TILE_COUNT];

	QdCheckSizes check;
	QdBuffer *determinants; /* of the source, packed, at each size */
	QdLoopReports reports;  /* on the source */
	QdPool *pool;           /* of the reports on the last rewrite that was kept */
	double effort_left;
	bool is_hasty; /* checks leave out the larger sizes */

	QD_VECTOR(QdLoopNote) notes;
	bool regroups;
} QdRewriter;

/* A loop in its surroundings. It is valid until the next rewrite is kept. */
typedef struct QdSite
{
	const QdFunctionText *function;
	QdTree *loop;
	QdTrees around; /* the outermost loop first */
} QdSite;

typedef QD_VECTOR(QdSite) QdSites;

/* sites.c */
QdSites qd_sites(const QdRewriter *rewriter);
const QdLoopReport *qd_source_report(const QdRewriter *rewriter, const char *origin);
void qd_note_change(QdRewriter *rewriter, const QdTree *loop, const char *text);
void qd_note_left(QdRewriter *rewriter, const QdTree *loop, const char *reason);

/* A name that the source does not have, such as "j_end" or "j_end2". */
const char *qd_fresh_name(QdRewriter *rewriter, const char *stem, const char *ending);

/* C for "that many elements at the pointer fit on a stack". */
const char *qd_fits_stack(const char *pointer, const char *length);

/* Whether its verdict and its text allow a pragma. */
bool qd_can_share(const QdRewriter *rewriter, const QdTree *loop);
bool qd_is_inside_shared(const QdRewriter *rewriter, const QdSite *site);

/* Likewise, and it is no reduction and not unrolled. The loop may be NULL. */
bool qd_is_parallel(const QdRewriter *rewriter, const QdTree *loop);

/* Whether some parallel loop inside it has enough work for threads in each execution. */
bool qd_has_coarse_loop(const QdRewriter *rewriter, const QdTree *statement);

bool qd_regroups_floats(const QdLoopReport *report);

/* Whether its iterations may be put in another order, if the check agrees. */
bool qd_can_reorder(const QdTree *loop);

/* subscripts.c: whether the loop uses the pointer only for its first "length" elements. */
bool qd_stays_within(const QdTree *loop, const char *name, const char *length);

/* Why iterations that never met in the runs may meet at other sizes, or NULL. */
const char *qd_doubt_about_subscripts(const QdRewriter *rewriter, const QdTree *loop);

/* print.c */
typedef enum QdTiling
{
	QD_REAL_TILES,
	QD_SMALL_TILES, /* so that small sizes have several */
	QD_THIN_TILES   /* whole columns, which is the furthest that any tiling moves an iteration */
} QdTiling;

/* The whole program, with the comment if there is one. Sets each loop's printed_at. */
char *qd_print_program(const QdRewriter *rewriter, QdTiling tiling, const char *comment,
					   QdEdits *edits);

/* check.c */
void qd_survey_source(QdRewriter *rewriter);

/* Puts the statements in the loop's place, and takes them out again unless they pass. */
bool qd_try_rewrite(QdRewriter *rewriter, QdTree *loop, QdTrees replacement);

/* Checks the program as it stands, and gives its loops their reports if it passes. */
bool qd_check_program(QdRewriter *rewriter);

bool qd_has_same_determinant(QdRewriter *rewriter, const char *text);

/* cost.c: in cycles, with QD_USUAL_SIZE for each size. */
double qd_cost(const QdRewriter *rewriter, const QdTree *statement);

/* How many loops of unknown length are nested in it, itself included. */
int qd_degree(const QdTree *statement);

/* Whether it is an innermost loop that steps through memory, with no calls and no decisions. */
bool qd_is_plain_sweep(const QdTree *loop);

/* Whether an iteration needs a value from the one before it. */
bool qd_has_recurrence(const QdTree *loop);

/* C for "there is enough work for threads": NULL if there always is, and "0" if never. */
const char *qd_threshold(const QdTree *loop);

/* interchange.c: these return no statements if they do not apply. */
typedef struct QdSinking
{
	QdTileKind tile;  /* if set, only the loop within a tile moves */
	bool interleaves; /* what follows a triangular loop goes into it, as in an LU factorization */
} QdSinking;

QdTrees qd_sink(QdRewriter *rewriter, const QdSite *site, QdSinking how);

/* Exchanges a loop with its only child, or with the loop over that one's tiles. */
QdTrees qd_hoist(QdRewriter *rewriter, const QdTree *outer);

/* wavefront.c */
QdTrees qd_wavefront(QdRewriter *rewriter, const QdTree *outer, int skew, bool by_diagonals);

/* split.c */
QdTrees qd_distribute(const QdRewriter *rewriter, const QdTree *loop, size_t cut);
QdTrees qd_split_range(QdRewriter *rewriter, const QdSite *site, const char **pivot);

/* variables.c */
QdTrees qd_add_accumulators(QdRewriter *rewriter, const QdSite *site);
QdTrees qd_add_scratch(QdRewriter *rewriter, const QdSite *site);

/* Makes arrays, indexed from the start of a tile, of the variables that are named. */
bool qd_expand_variables(QdRewriter *rewriter, QdTree *loop, const QdWords *names,
						 const char *index, QdTileKind tile, QdTrees *declarations);

/* plan.c */
void qd_rewrite_loops(QdRewriter *rewriter);

/* pragmas.c */
void qd_place_pragmas(QdRewriter *rewriter);

#endif
