#include "executor/runtime/reading.h"

#include <inttypes.h>
#include <math.h>

#include "executor/runtime/cache.h"

/* A move costs a round trip, and a read also the rest of the blocks at its ends. */
#define LEAST_MOVE_BYTES (1 << 20)
#define MOST_MOVE_BYTES (8 << 20)

/* One move of a reading. */
typedef struct Piece
{
	const QdSourceMatrix *source;
	size_t first; /* the next row to come */
	size_t end;
	size_t count;  /* of its rows */
	double *place; /* for that row; or NULL, and then it goes to the sink */
	QdRowSink sink;
	void *context;
	QdGrowingMatrix rows; /* where a mover collects them for the main thread */
	QdMove *move;
} Piece;

struct QdRowReading
{
	QdJob *job;
	const QdSourceMatrix *source;
	double *place; /* for the next rows that are asked for */
	QD_VECTOR(Piece *) pieces;
	size_t awaited; /* pieces */
	size_t arrived; /* their rows */
};

/* The master's string, or NULL for its empty one, on every rank. */
static const char *
replicate_string(const QdTeam *team, const char *string)
{
	char *copy = qd_replicate(team, qd_format("%s", string), &(size_t){strlen(string) + 1});

	return *copy ? copy : NULL;
}

QdSourceMatrix *
qd_open_matrix(QdJob *job, int64_t id)
{
	QdSourceMatrix *source = QD_ZEROED(QdSourceMatrix, 1);
	QdStoredMatrix *stored = &source->stored;
	const char *stamp = "";
	const char *name = "";

	if (job->team.rank == QD_MASTER)
	{
		*stored = qd_find_matrix(job->database->conn, id);
		name = stored->name;
		if (job->features != QD_RELEASE_1_0 &&
			qd_bytes_of_entries(stored->entries, stored->sparse) >= QD_LEAST_KEPT_BYTES)
			stamp = PQgetvalue(qd_query(job->database, "SELECT qdet.matrix_stamp($1)",
										QD_PARAMETERS(qd_format("%" PRId64, id))),
							   0, 0);
	}
	source->stamp = replicate_string(&job->team, stamp);
	name = replicate_string(&job->team, name);
	qd_broadcast(&job->team, QD_MASTER, stored, sizeof(*stored));
	stored->name = name;
	return source;
}

size_t
qd_rows_per_move(size_t rows, size_t entries, bool sparse)
{
	double bytes = qd_bytes_of_entries(entries + (sparse ? rows : 0), sparse);
	double movers = QD_MAX(qd_enlisted_movers(), 1);
	double moves = fmin(movers * ceil(bytes / MOST_MOVE_BYTES / movers), bytes / LEAST_MOVE_BYTES);

	return (size_t) fmax(1, ceil((double) rows / fmax(1, floor(moves))));
}

/* A QdRowSink that checks the next rows of a Piece, and puts them where they go. */
static void
take_rows(const QdMatrix *rows, void *context)
{
	Piece *piece = context;
	QdMatrixEntry bad;

	if (piece->source->label && qd_find_nonfinite(rows, &bad))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("%s has %s at row %zu, column %zu", piece->source->label,
						  qd_format_number(bad.value), piece->first + bad.row + 1, bad.column + 1),
				.hint = "A kernel takes finite numbers only.");
	piece->first += rows->rows;
	if (!piece->place)
	{
		piece->sink(rows, piece->context);
		return;
	}
	qd_expand_matrix(rows, piece->place);
	piece->place += rows->rows * rows->columns;
}

/* The QdMoveWork of a Piece. */
static void
read_piece(QdDatabase *database, void *context)
{
	Piece *piece = context;

	qd_stream_rows(database->conn, &piece->source->stored, piece->first, piece->end, take_rows,
				   piece);
}

QdRowReading *
qd_start_reading(QdJob *job, const QdSourceMatrix *source, double *place)
{
	QdRowReading *reading = QD_NEW(QdRowReading, 1);

	*reading = (QdRowReading){.job = job, .source = source, .place = place};
	return reading;
}

void
qd_ask_for_rows(QdRowReading *reading, size_t first, size_t end)
{
	const QdStoredMatrix *stored = &reading->source->stored;
	double entries = (double) stored->entries * (double) (end - first) / (double) stored->rows;
	size_t step = qd_enlisted_movers() == 0
					  ? end - first
					  : qd_rows_per_move(end - first, (size_t) entries, stored->sparse);

	for (; first < end; first += step)
	{
		Piece *piece = QD_NEW(Piece, 1);
		size_t count = QD_MIN(step, end - first);

		*piece = (Piece){.source = reading->source,
						 .first = first,
						 .end = first + count,
						 .count = count,
						 .place = reading->place};
		qd_push(&reading->pieces, piece);
		if (reading->place)
		{
			reading->place += count * stored->columns;
			piece->move = qd_start_move(reading->job->database, read_piece, piece);
		}
	}
}

void
qd_await_rows(QdRowReading *reading, size_t count)
{
	for (; reading->arrived < count && reading->awaited < reading->pieces.count; reading->awaited++)
	{
		Piece *piece = reading->pieces.items[reading->awaited];

		qd_await_move(piece->move);
		reading->arrived += piece->count;
		qd_free(piece);
	}
}

/* Starts a piece that has no place. Without movers, its rows go straight to the sink. */
static void
start_piece(const QdRowReading *reading, Piece *piece, QdRowSink sink, void *context)
{
	const QdStoredMatrix *stored = &reading->source->stored;

	piece->sink = sink;
	piece->context = context;
	piece->rows.matrix = (QdMatrix){.columns = stored->columns, .sparse = stored->sparse};
	if (qd_enlisted_movers() > 0)
	{
		piece->sink = qd_collect_rows;
		piece->context = &piece->rows;
		qd_reserve_matrix(&piece->rows, piece->count,
						  stored->entries / stored->rows * piece->count);
	}
	piece->move = qd_start_move(reading->job->database, read_piece, piece);
}

/* Gives the pieces to the sink in order, while the movers keep a little ahead. */
static void
stream_pieces(const QdRowReading *reading, QdRowSink sink, void *context)
{
	size_t lead = (size_t) qd_enlisted_movers() + 1;

	for (size_t i = 0, started = 0; i < reading->pieces.count; i++)
	{
		Piece *piece = reading->pieces.items[i];

		for (; started < QD_MIN(i + lead, reading->pieces.count); started++)
			start_piece(reading, reading->pieces.items[started], sink, context);
		qd_await_move(piece->move);
		if (piece->rows.matrix.rows > 0)
			sink(&piece->rows.matrix, context);
		qd_free_matrix(&piece->rows.matrix);
		qd_free(piece);
	}
}

void
qd_finish_reading(QdRowReading *reading, QdRowSink sink, void *context)
{
	if (reading->place)
		qd_await_rows(reading, SIZE_MAX);
	else
		stream_pieces(reading, sink, context);
	qd_free(reading->pieces.items);
	qd_free(reading);
}
