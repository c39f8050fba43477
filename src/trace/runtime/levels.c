/*
 * Counts the operations on each level, in memory that grows with the logarithm of the height.
 *
 * Low levels have a counter each. High ones have counters only in a window, by bands of 16. A band
 * that must leave it gives its sum and its maximum to a bucket, of which each doubling of the level
 * has 2,048. A program seldom goes back far below its top, so that maximum is as a rule the last
 * word. But in
 *
 *     for (i = 0; i < 1000000; i++)
 *         s += a[i] * b[i];
 *
 * the products keep coming to one level while the sum climbs away. So a wide band is not put in its
 * bucket at once: it waits on a shelf, until another wide one needs that place.
 *
 * A band that comes back all the same is late. The bucket then knows only bounds on its widest
 * level: the greatest maximum, and that plus the maxima of the late bands.
 */
#include "trace/runtime/levels.h"

#include "trace/runtime/counting.h"
#include "trace/runtime/ending.h"

#define LOW_BITS 16
#define BUCKET_BITS 11
#define BUCKET_COUNT ((64 - LOW_BITS) << BUCKET_BITS)

/* A band with a level of so many operations goes on the shelf. */
#define WIDE 16

_Static_assert(QD_LOW_LEVELS == 1 << LOW_BITS, "the buckets start where the low levels end");

typedef struct Bucket
{
	uint64_t on_each;    /* operations that each level has, from chains that passed through */
	uint64_t operations; /* the others */
	uint64_t widest;     /* of those on one level of one band */
	uint64_t highest_band;

	/* Late bands that come in ascending order share no level, so they count as one sweep. */
	uint64_t late_band;
	uint64_t widest_of_sweep;
	uint64_t widest_of_sweeps; /* their sum */
} Bucket;

QdLevelCounters qd_level_counters;

static QdLevelBand shelf[QD_WINDOW_BANDS];
static Bucket buckets[BUCKET_COUNT];

/* The logarithm of the number of levels in a high level's bucket. */
static int
bucket_shift(uint64_t level)
{
	return 63 - __builtin_clzll(level) - BUCKET_BITS;
}

static Bucket *
bucket_of(uint64_t level)
{
	int shift = bucket_shift(level);

	return &buckets[(level >> shift) + ((size_t) (shift + BUCKET_BITS - LOW_BITS) << BUCKET_BITS) -
					(1 << BUCKET_BITS)];
}

/* Gives the band's counts to its bucket. */
static void
retire(const QdLevelBand *band)
{
	if (band->number == 0)
		return;

	Bucket *bucket = bucket_of(band->number * QD_BAND_LEVELS);
	uint64_t operations = 0;
	uint64_t widest = 0;

	for (int i = 0; i < QD_BAND_LEVELS; i++)
	{
		operations += band->operations[i];
		widest = QD_MAX(widest, band->operations[i]);
	}
	bucket->operations += operations;
	bucket->widest = QD_MAX(bucket->widest, widest);
	bucket->highest_band = QD_MAX(bucket->highest_band, band->number);
	if (!band->is_late)
		return;
	if (band->number <= bucket->late_band)
		bucket->widest_of_sweep = 0;
	bucket->late_band = band->number;
	if (widest > bucket->widest_of_sweep)
	{
		bucket->widest_of_sweeps += widest - bucket->widest_of_sweep;
		bucket->widest_of_sweep = widest;
	}
}

static bool
is_wide(const QdLevelBand *band)
{
	uint64_t bits = 0;

	for (int i = 0; i < QD_BAND_LEVELS; i++)
		bits |= band->operations[i];
	return bits >= WIDE;
}

/* Repeats are counted late, so they are called in before the window leaves their levels behind. */
static void
call_in_repeats(uint64_t number)
{
	static uint64_t next_number;
	static int fetches;
	static bool is_calling;

	/* The window moves by a leap, or band by band. */
	if (is_calling || (number < next_number && ++fetches < QD_WINDOW_BANDS / 2))
		return;
	next_number = QD_MAX(next_number, number + QD_WINDOW_BANDS / 2);
	fetches = 0;
	is_calling = true;
	qd_count_all_repeats();
	is_calling = false;
}

QD_KEEPS_REGISTERS void
qd_fetch_band(uint64_t number)
{
	QdLevelBand *band = &qd_level_counters.window[number % QD_WINDOW_BANDS];
	QdLevelBand *shelved = &shelf[number % QD_WINDOW_BANDS];

	call_in_repeats(number);
	if (band->number == number)
		return;
	qd_hold_signals();
	if (shelved->number == number || is_wide(band))
	{
		QdLevelBand leaving = *band;

		*band = *shelved;
		*shelved = leaving;
	}
	if (band->number != number)
	{
		retire(band);
		*band =
			(QdLevelBand){.number = number,
						  .is_late = number <= bucket_of(number * QD_BAND_LEVELS)->highest_band};
	}
	qd_release_signals();
}

void
qd_count_on_levels(uint64_t first, uint64_t end)
{
	uint64_t level = first;

	for (uint64_t low_end = QD_MIN(end, QD_LOW_LEVELS); level < low_end; level++)
		qd_level_counters.low[level]++;
	while (level < end)
	{
		uint64_t size = UINT64_C(1) << bucket_shift(level);
		uint64_t next = QD_MIN((level | (size - 1)) + 1, end);

		if (next - level == size)
			bucket_of(level)->on_each++;
		else
			for (; level < next; level++)
				qd_count_on_level(level, 1);
		level = next;
	}
}

void
qd_close_levels(void)
{
	QdLevelBand *const places[] = {shelf, qd_level_counters.window};

	for (size_t i = 0; i < QD_LENGTH(places); i++)
		for (QdLevelBand *band = places[i]; band < places[i] + QD_WINDOW_BANDS; band++)
			if (band->number != 0)
			{
				retire(band);
				*band = (QdLevelBand){0};
			}
}

QdTraceLevels
qd_levels_from(uint64_t first, uint64_t height, uint64_t *bound)
{
	bool is_low = first < QD_LOW_LEVELS;
	Bucket bucket = is_low ? (Bucket){.on_each = qd_level_counters.low[first]} : *bucket_of(first);
	uint64_t count = is_low ? 1 : QD_MIN(UINT64_C(1) << bucket_shift(first), height - first + 1);

	/* A signal may have come between two steps of an expression. */
	uint64_t operations = QD_MAX(bucket.on_each * count + bucket.operations, count);
	uint64_t most = operations - (count - 1);
	uint64_t least = QD_MAX((operations + count - 1) / count, bucket.on_each + bucket.widest);

	*bound = QD_MIN(least + bucket.widest_of_sweeps, most);
	return (QdTraceLevels){first, count, operations, QD_MIN(least, most)};
}
