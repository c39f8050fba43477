/*
 * What a loop costs on one core, roughly. Three things decide it for an innermost loop: whether it
 * can use vectors, how many of its accesses leap through memory, and whether each iteration must
 * wait for the one before.
 */
#include <math.h>

#include "core/rewrite/accesses.h"
#include "core/rewrite/rewriter.h"

/* In cycles. */
#define SCALAR_OPERATION 0.4
#define VECTOR_OPERATION 0.1
#define LEAP 3.0
#define CACHED_LEAP 0.4 /* to a line that the last pass over a narrow tile has brought in */
#define SUM_LATENCY 3.0
#define VECTOR_SUM_LATENCY 0.9
#define RECURRENCE_LATENCY 8.0
#define DIVISION_LATENCY 12.0
#define LOOP_START 8.0

/* Starting and joining threads takes as long as about a third of this many operations. */
#define WORK_FOR_THREADS 60000

/* What a threshold takes for a loop whose length it cannot tell. */
#define UNTOLD_TRIPS 16

typedef QD_VECTOR(const QdMention *) Accesses;

/* All that one iteration of an innermost loop does. */
typedef struct Body
{
	Accesses accesses;
	QdEffects effects;
} Body;

static void
gather(Body *body, const QdTree *statement, double times)
{
	const QdEffects *effects = &statement->effects;

	for (size_t i = 0; i < effects->accesses.count; i++)
		qd_push(&body->accesses, &effects->accesses.items[i]);
	body->effects.operations += times * effects->operations;
	body->effects.divides |= effects->divides;
	body->effects.calls |= effects->calls;
	body->effects.decides |= effects->decides;
	body->effects.jumps |= effects->jumps;
	body->effects.is_indirect |= effects->is_indirect;
	for (size_t i = 0; i < statement->children.count; i++)
	{
		const QdTree *child = statement->children.items[i];

		gather(body, child, child->kind == QD_FOR ? times * child->range.trips : times);
	}
}

static Body
body_of(const QdTree *loop)
{
	Body body = {0};

	gather(&body, loop, 1);
	return body;
}

typedef enum Chain
{
	NO_CHAIN,
	SUM, /* one statement updates one place */
	RECURRENCE
} Chain;

/* What the write at this position hands on to the next iteration. */
static Chain
chain_from(const Accesses *accesses, size_t position, const QdLoopRange *range)
{
	const QdMention *write = accesses->items[position];
	bool stays = qd_stride(write, range->counter) == QD_STAYS;
	const QdMention *first = NULL;
	int reads = 0;

	for (size_t i = 0; i < accesses->count; i++)
	{
		const QdMention *other = accesses->items[i];

		if (other->is_read && qd_is_recurrence(write, other, range))
			return RECURRENCE;
		if (stays && qd_is_same_element(write, other))
		{
			first = first ? first : other;
			reads += other->is_read;
		}
	}
	if (!first || !first->is_read)
		return NO_CHAIN;

	bool feeds_itself = write->is_read || (first->tokens.start > write->tokens.start && reads <= 2);

	return feeds_itself ? SUM : RECURRENCE;
}

static Chain
longest_chain(const Accesses *accesses, const QdLoopRange *range)
{
	Chain longest = NO_CHAIN;

	for (size_t i = 0; i < accesses->count; i++)
		if (accesses->items[i]->is_written)
		{
			Chain chain = chain_from(accesses, i, range);

			longest = QD_MAX(longest, chain);
			qd_poll();
		}
	return longest;
}

static bool
is_repeat(const Accesses *accesses, size_t position)
{
	for (size_t i = position > 16 ? position - 16 : 0; i < position; i++)
		if (qd_is_same_element(accesses->items[i], accesses->items[position]))
			return true;
	return false;
}

static double
cost_of_leaps(const Accesses *accesses, const QdTree *loop, const QdTree *outer)
{
	double cost = 0;

	for (size_t i = 0; loop && loop->range.counter && i < accesses->count; i++)
	{
		const QdMention *access = accesses->items[i];

		if (qd_stride(access, loop->range.counter) != QD_LEAPS || is_repeat(accesses, i))
			continue;
		cost += loop->tile == QD_NARROW_TILE && outer && outer->range.counter &&
						qd_stride(access, outer->range.counter) != QD_LEAPS
					? CACHED_LEAP
					: LEAP;
	}
	return cost;
}

static double
iteration_cost(const QdRewriter *rewriter, const QdTree *loop, const QdTree *outer)
{
	Body body = body_of(loop);
	Chain chain = longest_chain(&body.accesses, &loop->range);
	double leaps = cost_of_leaps(&body.accesses, loop, outer);
	bool suits_vectors = leaps == 0 && !body.effects.calls && !body.effects.is_indirect;
	bool has_vectors =
		suits_vectors && (chain == NO_CHAIN ||
						  (chain == SUM && !rewriter->options->is_exact && !body.effects.decides));
	double latency = chain == NO_CHAIN ? 0
					 : chain == SUM    ? (has_vectors ? VECTOR_SUM_LATENCY : SUM_LATENCY)
									: RECURRENCE_LATENCY + body.effects.divides * DIVISION_LATENCY;
	double issue = body.effects.operations * (has_vectors ? VECTOR_OPERATION : SCALAR_OPERATION);

	qd_free(body.accesses.items);
	return fmax(issue, latency) + leaps;
}

static double
cost_within(const QdRewriter *rewriter, const QdTree *statement, const QdTree *loop)
{
	bool is_loop = statement->kind == QD_FOR;
	double trips = is_loop ? statement->range.trips : statement->repeats ? QD_USUAL_SIZE : 1;

	if (qd_is_counted(statement) && !qd_is_unrolled(statement) && !qd_has_inner_loop(statement))
		return LOOP_START + trips * iteration_cost(rewriter, statement, loop);

	Accesses own = {0};

	for (size_t i = 0; i < statement->effects.accesses.count; i++)
		qd_push(&own, &statement->effects.accesses.items[i]);

	double cost =
		statement->effects.operations * SCALAR_OPERATION + cost_of_leaps(&own, loop, NULL);

	qd_free(own.items);
	for (size_t i = 0; i < statement->children.count; i++)
		cost += cost_within(rewriter, statement->children.items[i],
							is_loop && !qd_is_unrolled(statement) ? statement : loop);
	return trips * cost;
}

double
qd_cost(const QdRewriter *rewriter, const QdTree *statement)
{
	return cost_within(rewriter, statement, NULL);
}

int
qd_degree(const QdTree *statement)
{
	int inner = 0;

	for (size_t i = 0; i < statement->children.count; i++)
	{
		int degree = qd_degree(statement->children.items[i]);

		inner = QD_MAX(inner, degree);
	}
	return inner + (statement->kind == QD_FOR
						? statement->range.trips > UNTOLD_TRIPS || statement->is_over_tiles
						: statement->repeats);
}

bool
qd_is_plain_sweep(const QdTree *loop)
{
	if (!qd_is_counted(loop) || loop->range.step || loop->range.trips <= UNTOLD_TRIPS)
		return false;
	for (size_t i = 0; i < loop->children.count; i++)
		if (loop->children.items[i]->kind != QD_SIMPLE)
			return false;

	Body body = body_of(loop);
	bool is_plain = !body.effects.calls && !body.effects.decides && !body.effects.jumps &&
					!body.effects.is_indirect && cost_of_leaps(&body.accesses, loop, NULL) == 0;

	qd_free(body.accesses.items);
	return is_plain;
}

bool
qd_has_recurrence(const QdTree *loop)
{
	Body body = body_of(loop);
	Chain chain = longest_chain(&body.accesses, &loop->range);

	qd_free(body.accesses.items);
	return chain == RECURRENCE;
}

/* The work of a statement: a number times some lengths of loops. */
typedef struct Work
{
	double number;
	const char *lengths; /* each after " * " or " / " */
	double usual;        /* what the product comes to at the usual size */
} Work;

/* Whether it can be computed in front of the loop, where the program may not have computed it. */
static bool
is_harmless(const char *text, const QdWords *assigned, bool is_own_bound)
{
	QdCTokens tokens = qd_lex_piece(text);
	bool harmless = true;

	for (const QdCToken *token = tokens.items; token->kind != QD_C_END; token++)
		harmless &=
			!qd_has_word(assigned, token->text) && !qd_c_is_among(token, " ++ -- = ") &&
			(is_own_bound ||
			 (!qd_c_is_among(token, " [ -> ") &&
			  !(qd_c_is_among(token, " / % ") && token[1].kind != QD_C_NUMBER) &&
			  !(token->kind == QD_C_NAME && qd_c_is(token + 1, "(")) &&
			  !(qd_c_is(token, "*") && (token == tokens.items || qd_c_is(token - 1, "(")))));
	qd_free(tokens.items);
	return harmless;
}

/* Whether a macro in the header has what is_harmless would refuse. */
static bool
hides_harm(const QdLoopRange *range, const QdWords *assigned)
{
	for (size_t i = 0; i < range->hidden.count; i++)
	{
		const char *token = range->hidden.items[i];

		if (qd_has_word(assigned, token) || strchr("[/%", token[0]) || strcmp(token, "->") == 0)
			return true;
	}
	return false;
}

/* The most iterations that the loop has, over all values of the counters around it. */
static QdSum
longest_length(const QdLoopRange *range, const QdTrees *around)
{
	QdSum length = range->longest && around->count > 0 ? *range->longest
													   : qd_add_sums(range->high, -1, range->low);

	for (size_t i = around->count; i-- > 0;)
	{
		const QdLoopRange *outer = &around->items[i]->range;
		int64_t factor;

		if (outer->counter && qd_factor_of(length, outer->counter, &factor) && factor != 0)
			length = qd_sum_with(length, outer->counter, factor > 0 ? outer->high : outer->low);
	}
	return length;
}

static Work
work_of(const QdTree *statement, QdTrees *around, const QdWords *assigned)
{
	const QdLoopRange *range = &statement->range;
	double own = statement->effects.operations;
	Work work = {.number = own, .lengths = "", .usual = own};

	if (statement->kind == QD_FOR)
		qd_push(around, (QdTree *) statement);
	for (size_t i = 0; i < statement->children.count; i++)
	{
		Work part = work_of(statement->children.items[i], around, assigned);

		if (strcmp(part.lengths, work.lengths) == 0)
			work = (Work){work.number + part.number, work.lengths, work.usual + part.usual};
		else if (part.usual > work.usual)
			work = part;
	}
	if (statement->kind != QD_FOR && !statement->repeats)
		return work;
	around->count -= statement->kind == QD_FOR;
	work = (Work){fmax(work.number, 1), work.lengths, fmax(work.usual, 1)};

	const char *length = range->counter ? qd_sum_text(longest_length(range, around)) : NULL;
	bool is_told = length && is_harmless(length, assigned, around->count == 0);
	double trips = range->has_fixed_trips ? range->trips : UNTOLD_TRIPS;

	for (size_t i = 1; i <= around->count; i++)
		is_told &= !hides_harm(i < around->count ? &around->items[i]->range : range, assigned);

	if (statement->is_over_tiles && range->step)
		trips /= range->has_fixed_trips ? 1 : qd_tile_sizes[statement->tile].size;
	if (range->has_fixed_trips || !is_told)
		return (Work){work.number * trips, work.lengths, work.usual * trips};
	if (statement->is_over_tiles && range->step)
		work.number /= qd_tile_sizes[statement->tile].size;
	else if (range->step && is_harmless(range->step, assigned, false))
		work.lengths = qd_format(" / %s%s", qd_as_operand(range->step), work.lengths);
	return (Work){work.number, qd_format(" * %s%s", qd_as_operand(length), work.lengths),
				  work.usual * range->trips};
}

const char *
qd_threshold(const QdTree *loop)
{
	QdWords assigned = qd_assigned_names(loop);
	QdTrees around = {0};
	Work work = work_of(loop, &around, &assigned);

	if (work.lengths[0] == '\0')
		return work.number >= WORK_FOR_THREADS ||
					   (!loop->range.has_fixed_trips && qd_degree(loop) >= 2)
				   ? NULL
				   : "0";

	const char *product = work.lengths + strlen(" * ");
	size_t length = strlen(product);
	bool is_product = strpbrk(product, "*/");

	if (!is_product && product[0] == '(' && strchr(product, ')') == product + length - 1 &&
		!strpbrk(product, "?<>&|^="))
		product = qd_copy_string(product + 1, length - 2);

	double least = fmax(WORK_FOR_THREADS / work.number, 1);
	double unit = pow(10, floor(log10(least)));

	return qd_format("%s%s > %.0f", is_product ? "(double) " : "", product,
					 round(least / unit) * unit);
}
