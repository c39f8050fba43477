/*
 * Whether two determinants compute the same thing, by trials on random inputs.
 *
 * Two authors seldom use the same names, and most algorithms are right only on some inputs. Take
 *
 *     lu(A(n,n), b(n)) -> x(n)        solve(m(n*n), rhs(n)) -> m, rhs      by Cholesky, in place
 *
 *     variables.c      groups the names into A, b and x, and m and rhs, and lays m out as A is
 *     preconditions.c  reads what the authors say that their inputs must be
 *     agreement.c      tries each way of pairing the inputs, here first m with A and rhs with b
 *     domain.c         sees that solve reads half of m, and draws positive definite matrices
 *     outputs.c        finds x's values in rhs, and that what is left in m is a step towards them
 *
 * Agreement is evidence and not proof. Disagreement comes with the values that show it.
 */
#ifndef QD_AGREEMENT_H
#define QD_AGREEMENT_H

#include "core/graph/graph.h"

typedef enum QdAgreementKind
{
	QD_CANNOT_TELL,
	QD_AGREE,
	QD_DISAGREE
} QdAgreementKind;

typedef struct QdAgreement
{
	QdAgreementKind kind;
	const char *reason;
} QdAgreement;

typedef struct QdRival
{
	const char *name;
	const QdGraph *graph;
} QdRival;

/*
 * Always gives the same answer for the same arguments. The preconditions are those of both, in
 * words, as in "A is symmetric". Iterative rivals get inputs on which they converge fast, and need
 * only come close to each other.
 */
QdAgreement qd_test_agreement(QdRival a, QdRival b, const char *preconditions, bool is_iterative);

#endif
