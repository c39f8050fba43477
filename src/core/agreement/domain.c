/*
 * Random inputs that meet the rivals' preconditions. A value is a hash of the trial, the pair and
 * the position, so both sides get the same one whichever elements they read, and a symmetric matrix
 * needs only its row and column put in order.
 */
#include "core/agreement/trial.h"

#include "core/base/buffer.h"
#include "core/base/random.h"

/* What a stop test is given, which an iteration in doubles can still reach. */
#define STOP_TOLERANCE 1e-12

/* What a pair of inputs stands for in the problem. */
typedef enum Role
{
	PLAIN,
	MATRIX,
	DIAGONAL,   /* an array that is divided by, as a tridiagonal system's middle */
	TOLERANCE,  /* a scalar that is only compared with */
	ACCUMULATOR /* the old value of an output, which only one side reads */
} Role;

/* A pair of inputs, ready to be drawn. */
typedef struct Drawing
{
	Role role;
	QdInputDomain domain;
	uint64_t seed;
	uint64_t columns; /* of a matrix */
	double scale;
	double offset;
} Drawing;

QdInputUse *
qd_input_uses(const QdGraph *graph)
{
	QdInputUse *uses = QD_ZEROED(QdInputUse, graph->node_count);

	for (uint32_t i = 0; i < graph->line_count; i++)
		uses[graph->lines[i].value].is_computed_with = true;
	for (QdRef ref = graph->node_count; ref-- > graph->leaf_count;)
	{
		const QdNode *node = &graph->nodes[ref];
		bool is_square = node->op == QD_MULTIPLY && node->operand[0] == node->operand[1];

		qd_tick(ref);
		for (int i = 0; i < qd_arity(node); i++)
			uses[node->operand[i]].is_computed_with |=
				is_square ? uses[ref].is_computed_with : !qd_ops[node->op].gives_truth;
		if (node->op == QD_DIVIDE)
			uses[node->operand[1]].is_divisor = true;
	}
	return uses;
}

/* The overlay of a pair, which may be a single variable. */
static QdOverlay
overlay_of_pair(const QdInputPair *pair)
{
	return qd_overlay_of(pair->of[pair->of[0] ? 0 : 1], pair->of[pair->of[1] ? 1 : 0]);
}

/* The columns of an overlay that is a matrix, or a flat array of a square's size; or else 0. */
static uint64_t
matrix_columns(const QdOverlay *overlay, bool may_be_flat)
{
	uint64_t side = (uint64_t) sqrt(overlay->extents[0]);

	if (overlay->rank == 2)
		return overlay->extents[1];
	return may_be_flat && overlay->rank == 1 && side > 1 && side * side == overlay->extents[0]
			   ? side
			   : 0;
}

/* Whether a flat input may be a matrix: there is none with two indices, and none longer. */
static bool
may_be_flat_matrix(const QdOverlay *overlay, const QdInputPairs *pairs)
{
	for (size_t i = 0; i < pairs->count; i++)
	{
		QdOverlay other = overlay_of_pair(&pairs->items[i]);

		if (other.rank > 1 || other.extents[0] > overlay->extents[0])
			return false;
	}
	return true;
}

/* Whether it only adds and takes the least, as searches for shortest paths do. */
static bool
is_min_plus(const QdGraph *graph)
{
	bool has[QD_OP_COUNT] = {0};

	for (QdRef ref = graph->leaf_count; ref < graph->node_count; ref++)
		has[graph->nodes[ref].op] = true;
	return has[QD_ADD] && has[QD_MINIMUM] && !has[QD_MULTIPLY] && !has[QD_DIVIDE] &&
		   !has[QD_SUBTRACT];
}

/* Whether the side reads one triangle of a square matrix, with the diagonal, and no more. */
static bool
reads_triangle(const QdOverlay *overlay, int side, const QdArgument *variable, uint64_t order)
{
	uint32_t below = 0;
	uint32_t above = 0;

	if (!variable || order < 2 || variable->count != order * (order + 1) / 2)
		return false;
	for (uint32_t i = 0; i < variable->count; i++)
	{
		uint64_t position = qd_overlay_position(overlay, side, variable, i);

		below += position / order > position % order;
		above += position / order < position % order;
	}
	return below == 0 || above == 0;
}

QdInputDomain
qd_required_domain(const QdSide sides[2], const QdInputPairs *pairs, QdInputDomain stated)
{
	QdInputDomain domain = stated;

	for (const QdInputPair *pair = pairs->items; pair < pairs->items + pairs->count; pair++)
	{
		QdOverlay overlay = overlay_of_pair(pair);
		uint64_t order = matrix_columns(&overlay, may_be_flat_matrix(&overlay, pairs));

		if (overlay.rank == 2 && overlay.extents[0] != order)
			continue;
		for (int side = 0; side < 2; side++)
			if (reads_triangle(&overlay, side, pair->of[side], order))
			{
				domain.symmetric = true;
				domain.coupling = QD_MILD_COUPLING;
			}
		if (order > 1 && !domain.positive)
			domain.positive =
				is_min_plus(sides[0].rival.graph) && is_min_plus(sides[1].rival.graph);
	}
	return domain;
}

const char *
qd_describe_domain(QdInputDomain domain)
{
	const char *words[] = {domain.whole ? "whole" : NULL, domain.positive ? "positive" : NULL,
						   domain.sorted ? "sorted" : NULL, domain.symmetric ? "symmetric" : NULL,
						   domain.coupling > 0 ? "diagonally dominant" : NULL};
	QdBuffer text = {0};

	for (size_t i = 0; i < QD_LENGTH(words); i++)
		if (words[i])
			qd_append_format(&text, "%s%s", text.count > 0 ? ", " : "", words[i]);
	if (text.count > 0)
		qd_append(&text, " ");
	return qd_string(&text);
}

/* What the two sides' use of a pair says that it is, if not PLAIN or a MATRIX. */
static Role
role_by_use(const QdSide sides[2], QdInputUse *const uses[2], const QdInputPair *pair)
{
	bool is_tolerance = true;

	for (int side = 0; side < 2; side++)
	{
		const QdArgument *variable = pair->of[side];
		uint32_t divisors = 0;

		if (!variable)
			continue;
		if (!pair->of[1 - side] && qd_variable_named(&sides[side].outputs, variable->label))
			return ACCUMULATOR;
		for (uint32_t i = 0; i < variable->count; i++)
			divisors += uses[side][variable->ids[i]].is_divisor;
		if (divisors == qd_full_size(variable))
			return DIAGONAL;
		is_tolerance &= variable->rank == 0 && !uses[side][variable->ids[0]].is_computed_with;
	}
	return is_tolerance ? TOLERANCE : PLAIN;
}

/* Whether either side divides by the pair's first element, as an elimination's first step does. */
static bool
starts_with_divisor(QdInputUse *const uses[2], const QdInputPair *pair)
{
	return (pair->of[0] && uses[0][pair->of[0]->ids[0]].is_divisor) ||
		   (pair->of[1] && uses[1][pair->of[1]->ids[0]].is_divisor);
}

/* Whether it is one of three or more vectors of about one length, as a banded matrix is given. */
static bool
is_band(const QdOverlay *overlay, const QdInputPairs *pairs)
{
	int alike = 0;

	for (size_t i = 0; i < pairs->count && overlay->rank == 1; i++)
	{
		QdOverlay other = overlay_of_pair(&pairs->items[i]);

		alike += other.rank == 1 && other.extents[0] + 1 >= overlay->extents[0];
	}
	return alike >= 3;
}

/* A role for each pair. A system whose diagonal is an array of its own has no matrix. */
static Role *
assign_roles(const QdSide sides[2], QdInputUse *const uses[2], const QdInputPairs *pairs)
{
	Role *roles = QD_NEW(Role, pairs->count);
	bool has_diagonal = false;

	for (size_t i = 0; i < pairs->count; i++)
	{
		QdOverlay overlay = overlay_of_pair(&pairs->items[i]);

		roles[i] = role_by_use(sides, uses, &pairs->items[i]);
		if (roles[i] == PLAIN && is_band(&overlay, pairs) &&
			starts_with_divisor(uses, &pairs->items[i]))
			roles[i] = DIAGONAL;
		has_diagonal |= roles[i] == DIAGONAL && overlay.rank > 0;
	}
	for (size_t i = 0; i < pairs->count && !has_diagonal; i++)
	{
		QdOverlay overlay = overlay_of_pair(&pairs->items[i]);

		if (roles[i] == PLAIN && matrix_columns(&overlay, may_be_flat_matrix(&overlay, pairs)))
			roles[i] = MATRIX;
	}
	return roles;
}

/* The value at a position of the pair's overlay. */
static double
draw_value(const Drawing *drawing, uint64_t position)
{
	const QdInputDomain *domain = &drawing->domain;
	uint64_t row = drawing->role == MATRIX ? position / drawing->columns : 0;
	uint64_t column = drawing->role == MATRIX ? position % drawing->columns : 0;
	bool is_on_diagonal = drawing->role == DIAGONAL || (drawing->role == MATRIX && row == column);

	if (drawing->role == MATRIX && domain->symmetric && row < column && !domain->sorted)
		position = column * drawing->columns + row;

	uint64_t state = drawing->seed + position * 0x632BE59BD9B4E019U;
	double fraction = qd_random_fraction(&state);

	if (drawing->role == ACCUMULATOR)
		return 0;
	if (drawing->role == TOLERANCE && domain->coupling > 0)
		return STOP_TOLERANCE;

	/* The diagonal's values are close, since conjugate gradients converge by their spread. */
	if (is_on_diagonal && domain->coupling > 0)
		return (drawing->role == MATRIX ? (double) drawing->columns : 4) / domain->coupling *
			   (1 + domain->coupling * fraction);
	if (drawing->role == MATRIX && is_on_diagonal && domain->positive)
		return 0;
	if (domain->sorted)
		return domain->whole ? (double) position : (double) position + fraction;
	if (domain->whole)
		return floor(fraction * drawing->scale);
	return drawing->scale * (domain->positive ? fraction : 2 * fraction - 1 + drawing->offset);
}

/*
 * Adds to each element that only this side reads, so that it stands out. A search for the greatest
 * that skips one element of a thousand would otherwise pass nearly every trial.
 */
static void
raise_unshared(QdSide *side, int number, const QdInputPair *pair, double amount)
{
	QdOverlay overlay = overlay_of_pair(pair);
	const QdArgument *own = pair->of[number];
	const QdArgument *other = pair->of[!number];

	for (uint32_t i = 0, k = 0; own && other && i < own->count; qd_tick(++i))
	{
		uint64_t position = qd_overlay_position(&overlay, number, own, i);

		while (k < other->count && qd_overlay_position(&overlay, !number, other, k) < position)
			k++;
		if (k == other->count || qd_overlay_position(&overlay, !number, other, k) > position)
			side->input_values[own->ids[i]] += amount;
	}
}

/* Whether any one element may be changed without leaving the domain. */
static bool
is_unstructured(const Drawing *drawing)
{
	const QdInputDomain *domain = &drawing->domain;

	return !domain->sorted && domain->coupling == 0 &&
		   (drawing->role == PLAIN ||
			(drawing->role == MATRIX && !domain->symmetric && !domain->positive));
}

void
qd_draw_inputs(QdSide sides[2], QdInputUse *const uses[2], const QdInputPairs *pairs,
			   QdInputDomain domain, uint32_t trial)
{
	/* Faults hide at one scale or sign, as a maximum that starts from 0 does. */
	static const double scales[] = {1, 1, 1, 10, 1, 300};
	static const double offsets[] = {0, -1, 0, 0, 1, 0};
	static const double whole_scales[] = {2, 4, 100};
	Role *roles = assign_roles(sides, uses, pairs);

	for (size_t i = 0; i < pairs->count; i++)
	{
		uint64_t state = (uint64_t) trial << 32 | i;
		QdOverlay overlay = overlay_of_pair(&pairs->items[i]);
		Drawing drawing = {.role = roles[i],
						   .domain = domain,
						   .seed = qd_random_bits(&state),
						   .columns = matrix_columns(&overlay, true),
						   .scale = 1};

		if (domain.whole)
			drawing.scale = whole_scales[trial % QD_LENGTH(whole_scales)];
		else if (domain.coupling == 0)
		{
			drawing.scale = scales[trial % QD_LENGTH(scales)];
			drawing.offset = offsets[trial % QD_LENGTH(offsets)];
		}
		for (int side = 0; side < 2; side++)
		{
			const QdArgument *variable = pairs->items[i].of[side];

			for (uint32_t k = 0; variable && k < variable->count; k++)
			{
				qd_tick(k);
				sides[side].input_values[variable->ids[k]] =
					draw_value(&drawing, qd_overlay_position(&overlay, side, variable, k));
			}
			if (is_unstructured(&drawing) &&
				(trial == 2 || (trial == 1 && !domain.positive && !domain.whole)))
				raise_unshared(&sides[side], side, &pairs->items[i],
							   (trial == 2 ? 2 : -2) * drawing.scale);
		}
	}
	qd_free(roles);
}
