/*
 * Which iteration a time lies in. Each level keeps a ring of its latest stretches: iterations that
 * follow each other with no loop inside, so that each is one tick later than the one before.
 */
#include "trace/dependences/search.h"

/* A power of two. */
#define MOST_STRETCHES 8192

typedef struct Stretch
{
	QdTime start;
	int64_t first; /* its first iteration; or after an execution, how many it has begun */
	uint32_t loop; /* 0 after an execution */
	uint32_t has_only_tested;
} Stretch;

typedef struct Ring
{
	uint64_t count; /* ever */
	uint64_t hint;  /* the one that was found last */
	Stretch stretches[MOST_STRETCHES];
} Ring;

static Ring rings[QD_MAX_LOOP_DEPTH];

static Stretch *
stretch_at(Ring *ring, uint64_t position)
{
	return &ring->stretches[position % MOST_STRETCHES];
}

void
qd_log_iteration(int level, uint32_t loop, int64_t number)
{
	*stretch_at(&rings[level], rings[level].count++) =
		(Stretch){.start = qd_loops_present.now, .first = number, .loop = loop};
}

void
qd_log_end(int level, int64_t begun, int64_t iterations)
{
	*stretch_at(&rings[level], rings[level].count++) = (Stretch){
		.start = qd_loops_present.now, .first = begun, .has_only_tested = begun > iterations};
}

/* Sets the hint to the last stretch that had started by then. False if that is forgotten. */
static bool
find_stretch(Ring *ring, QdTime time)
{
	uint64_t low = ring->count > MOST_STRETCHES ? ring->count - MOST_STRETCHES : 0;
	uint64_t high = ring->count;

	if (ring->hint >= low && ring->hint < high && stretch_at(ring, ring->hint)->start <= time &&
		(ring->hint + 1 == high || stretch_at(ring, ring->hint + 1)->start > time))
		return true;
	if (high == 0 || stretch_at(ring, low)->start > time)
		return false;

	/* Most times are recent, so the search widens from the end. */
	for (uint64_t width = 1; high - low > 1; width *= 2)
	{
		uint64_t middle = high - QD_MIN(width, (high - low) / 2);

		if (stretch_at(ring, middle)->start <= time)
			low = middle;
		else
			high = middle;
	}
	ring->hint = low;
	return true;
}

QdIteration
qd_iteration_at(int level, QdTime time)
{
	Ring *ring = &rings[level];

	if (!find_stretch(ring, time) || stretch_at(ring, ring->hint)->loop == 0)
		return (QdIteration){0};

	const Stretch *stretch = stretch_at(ring, ring->hint);
	int64_t last = ring->hint + 1 < ring->count ? stretch_at(ring, ring->hint + 1)->first - 1
												: qd_iteration_now(level).number;

	return (QdIteration){
		.loop = stretch->loop,
		.number = QD_MIN(stretch->first + (int64_t) ((time - stretch->start) / QD_TICK), last)};
}

bool
qd_was_last_iteration(int level, QdTime time)
{
	Ring *ring = &rings[level];
	QdIteration iteration = qd_iteration_at(level, time);

	/* The test that ended the loop may have a stretch of its own. */
	for (uint64_t next = ring->hint + 1;
		 iteration.loop && next < QD_MIN(ring->count, ring->hint + 3); next++)
	{
		const Stretch *end = stretch_at(ring, next);

		if (end->loop == 0)
			return iteration.number >= end->first - end->has_only_tested - 1;
	}
	return false;
}
