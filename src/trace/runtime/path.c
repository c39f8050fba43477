/*
 * Finds the critical path in bounded memory.
 *
 * A stamp names its level and the expression that made it, but not the operand that it waited for.
 * That is recorded only when an expression climbs: when it goes higher than it has ever been. A
 * wide program climbs seldom, and a climb that goes on from the expression's own last result needs
 * no record at all. With A, B and C for three lines,
 *
 *     A   t = x * y               A climbs from an input on level 0
 *     B   s = s + t, 1000 times   B climbs from A on level 1, and then from itself
 *     C   r = sqrt(s)             C climbs from B on level 1001
 *
 * leaves three records. Going back from C on level 1002, they give 1 level to C, 1000 to B and 1 to
 * A. A value that was not the first of its expression on its level is taken for the one that was.
 *
 * When the log is full, each expression gets a summary: the shares of the path to its highest
 * result. Paths form a tree, so one walk makes them all. A path that leaves the next log goes on in
 * a summary, which is scaled down, and so an estimate, if it leads to a later result.
 */
#include "trace/runtime/path.h"

#include <string.h>

#include "trace/runtime/ending.h"
#include "trace/runtime/pages.h"

#define LOG_LENGTH 8192
#define MAX_TAGS (1U << QD_TAG_BITS)
#define SUMMARY_BYTES ((size_t) 1 << 36)

/* Records are numbered from 1. */
#define NO_RECORD 0

typedef struct Record
{
	uint64_t operand; /* a level word */
	uint64_t reached; /* the level where the climb ended, once the expression has another */
	uint32_t tag;     /* or for a query, whose summary it asks for */
	uint32_t earlier; /* of the same expression */
	uint32_t parent;  /* the operand's last record; once linked, the one that made the operand */
	uint32_t first_child;
	uint32_t sibling;
	bool is_query;
} Record;

typedef struct Share
{
	double levels;
	uint32_t tag;
} Share;

typedef struct Summary
{
	const Share *shares;
	uint32_t count;
	bool is_estimate;
	uint64_t level;
	uint64_t climb_start; /* the levels above this one are all the expression's own */
} Summary;

typedef struct Tagged
{
	QdExpression *expression;
	uint32_t last_record;
	bool is_climber;
	bool is_on_walk;
	Summary summary;
	Summary next_summary;
} Tagged;

static struct
{
	Record log[LOG_LENGTH + MAX_TAGS + 1]; /* with room for the queries */
	uint32_t length;

	Tagged tagged[MAX_TAGS];
	uint32_t tag_count;
	bool ran_out;
	uint32_t climbers[MAX_TAGS];
	uint32_t climber_count;

	/* The walk: the shares of the path to where it stands, and the tags that have any. */
	double levels[MAX_TAGS];
	uint32_t walked[MAX_TAGS];
	uint32_t walked_count;
	bool is_estimate;

	Share *arenas[2]; /* of the summaries, and of the next ones */
	size_t arena_length;
} path;

static void
add_levels(uint32_t tag, double levels)
{
	if (!path.tagged[tag].is_on_walk)
	{
		path.tagged[tag].is_on_walk = true;
		path.walked[path.walked_count++] = tag;
	}
	path.levels[tag] += levels;
}

/* Begins a walk at a value that was made before this log. */
static void
start_walk(uint64_t word)
{
	uint32_t tag = qd_tag_in(word);
	uint64_t level = qd_level_in(word);
	const Summary *summary = &path.tagged[tag].summary;
	bool is_exact = level > summary->climb_start || level == 0;
	double scale = is_exact ? 1 : (double) level / (double) summary->level;

	while (path.walked_count > 0)
	{
		uint32_t walked = path.walked[--path.walked_count];

		path.levels[walked] = 0;
		path.tagged[walked].is_on_walk = false;
	}
	path.is_estimate = summary->is_estimate || !is_exact;
	for (uint32_t i = 0; i < summary->count; i++)
		add_levels(summary->shares[i].tag, summary->shares[i].levels * scale);
	if (is_exact)
		add_levels(summary->count > 0 ? tag : 0, (double) level - (double) summary->level);
}

/* Walks from a record's parent to the record, or back if the sign is -1. */
static void
walk_edge(const Record *record, double sign)
{
	const Record *parent = &path.log[record->parent];
	uint64_t level = qd_level_in(record->operand);
	uint64_t reached = QD_MIN(level, parent->reached);

	add_levels(parent->tag, sign * (double) (reached - qd_level_in(parent->operand)));
	if (level > reached)
		add_levels(0, sign * (double) (level - reached));
}

/* Keeps the walk's shares as the expression's next summary. */
static void
answer_query(const Record *query)
{
	Share *shares = path.arenas[1] + path.arena_length;
	uint32_t count = 0;

	for (uint32_t i = 0; i < path.walked_count; i++)
		if (path.levels[path.walked[i]] > 1e-3)
			shares[count++] = (Share){path.levels[path.walked[i]], path.walked[i]};
	path.arena_length += count;
	path.tagged[query->tag].next_summary = (Summary){
		.shares = shares,
		.count = count,
		.is_estimate = path.is_estimate,
		.level = qd_level_in(query->operand),
		.climb_start = query->parent == NO_RECORD ? path.tagged[query->tag].summary.climb_start
												  : qd_level_in(path.log[query->parent].operand)};
}

/* Visits the tree of records that grows from one with no parent. */
static void
walk_tree(Record *root)
{
	start_walk(root->operand);
	for (Record *record = root;;)
	{
		if (record->is_query)
			answer_query(record);
		if (record->first_child != NO_RECORD)
		{
			Record *child = &path.log[record->first_child];

			record->first_child = child->sibling;
			record = child;
			walk_edge(record, 1);
		}
		else if (record == root)
			return;
		else
		{
			walk_edge(record, -1);
			record = &path.log[record->parent];
		}
	}
}

/* Hangs the record under the climb that made its operand, and tells whether the log has that. */
static bool
link_to_parent(uint32_t number)
{
	Record *record = &path.log[number];
	uint64_t level = qd_level_in(record->operand);

	while (record->parent != NO_RECORD && qd_level_in(path.log[record->parent].operand) >= level)
		record->parent = path.log[record->parent].earlier;
	if (record->parent == NO_RECORD)
		return false;
	record->sibling = path.log[record->parent].first_child;
	path.log[record->parent].first_child = number;
	return true;
}

/* Gives each expression a new summary, and empties the log. */
static void
summarise_log(void)
{
	Share *old_arena = path.arenas[0];

	/* An accumulator climbs by repeats too. */
	qd_count_all_repeats();
	qd_hold_signals();
	path.arena_length = 0;
	for (uint32_t tag = 1; tag <= path.tag_count; tag++)
	{
		Tagged *tagged = &path.tagged[tag];
		uint64_t highest = tagged->expression->highest;

		path.log[tagged->last_record].reached = qd_level_in(highest);
		path.log[++path.length] = (Record){
			.operand = highest, .tag = tag, .parent = tagged->last_record, .is_query = true};
	}
	for (uint32_t number = path.length; number > 0; number--)
	{
		Record *record = &path.log[number];

		if ((record->is_query || record->first_child != NO_RECORD) && !link_to_parent(number))
			walk_tree(record);
	}
	for (uint32_t tag = 1; tag <= path.tag_count; tag++)
	{
		path.tagged[tag].summary = path.tagged[tag].next_summary;
		path.tagged[tag].last_record = NO_RECORD;
	}
	path.arenas[0] = path.arenas[1];
	path.arenas[1] = old_arena;
	path.length = 0;
	qd_release_signals();
}

/* Numbers an expression on its first run. False if there is no number left. */
static bool
give_tag(QdExpression *expression)
{
	path.ran_out = path.tag_count == MAX_TAGS - 1;
	if (path.ran_out)
		return false;
	if (!path.arenas[0])
		for (int i = 0; i < 2; i++)
			path.arenas[i] = qd_reserve_pages(SUMMARY_BYTES);
	path.tagged[path.tag_count + 1].expression = expression;
	expression->tag = (uint64_t) ++path.tag_count << QD_DEPTH_BITS;
	return true;
}

QD_SELDOM void
qd_record_climb(QdExpression *expression, uint64_t operand, uint64_t result)
{
	if (expression->tag == 0 && !give_tag(expression))
		return;

	uint32_t tag = qd_tag_in(expression->tag);
	Tagged *tagged = &path.tagged[tag];

	if (!tagged->is_climber)
	{
		tagged->is_climber = true;
		path.climbers[path.climber_count++] = tag;
	}
	path.log[tagged->last_record].reached = qd_level_in(expression->highest);
	path.log[path.length + 1] = (Record){.operand = operand,
										 .tag = tag,
										 .earlier = tagged->last_record,
										 .parent = path.tagged[qd_tag_in(operand)].last_record};
	expression->highest = result | expression->tag;
	tagged->last_record = ++path.length;
	if (path.length == LOG_LENGTH)
		summarise_log();
}

QdExpression *
qd_next_climber(void)
{
	if (path.climber_count == 0)
		return NULL;

	Tagged *tagged = &path.tagged[path.climbers[--path.climber_count]];

	tagged->is_climber = false;
	return tagged->expression;
}

QdPathShares
qd_trace_back(uint64_t word)
{
	summarise_log();
	start_walk(word);
	return (QdPathShares){path.levels, path.is_estimate || path.levels[0] > 0};
}

uint32_t
qd_tag_count(void)
{
	return path.tag_count;
}

QdExpression *
qd_expression_tagged(uint32_t tag)
{
	return path.tagged[tag].expression;
}

bool
qd_ran_out_of_tags(void)
{
	return path.ran_out;
}
