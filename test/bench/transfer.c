/* Times a matrix out of and into the database, beside a bare binary COPY of the same blocks. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/buffer.h"
#include "executor/runtime/stored_matrix.h"

#define RUNS 9

static PGconn *connection;

static double
now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (double) time.tv_sec + (double) time.tv_nsec * 1e-9;
}

static void
check(PGresult *result)
{
	if (PQresultStatus(result) == PGRES_FATAL_ERROR)
		qd_fail(QD_BAD_ARGUMENT, .message = PQresultErrorMessage(result));
	PQclear(result);
}

static void
bare_copy_out(QdBuffer *bytes)
{
	char *data;

	check(PQexec(connection, "COPY bare TO STDOUT (FORMAT binary)"));
	for (int length; (length = PQgetCopyData(connection, &data, false)) > 0; PQfreemem(data))
		qd_append_bytes(bytes, data, (size_t) length);
	check(PQgetResult(connection));
}

static void
bare_copy_in(const QdBuffer *bytes)
{
	const size_t stride = (size_t) 256 << 10;

	check(PQexec(connection, "COPY bare FROM STDIN (FORMAT binary)"));
	for (size_t at = 0; at < bytes->count; at += stride)
		PQputCopyData(connection, bytes->items + at, (int) QD_MIN(stride, bytes->count - at));
	PQputCopyEnd(connection, NULL);
	check(PQgetResult(connection));
}

static int
compare(const void *a, const void *b)
{
	return (*(const double *) a > *(const double *) b) -
		   (*(const double *) a < *(const double *) b);
}

static void
report(const char *name, const char *direction, double *ours, double *bare)
{
	qsort(ours, RUNS, sizeof(double), compare);
	qsort(bare, RUNS, sizeof(double), compare);
	printf("%-8s %-18s %8.3f %8.3f %6.2f %7s\n", name, direction, ours[RUNS / 2], bare[RUNS / 2],
		   bare[RUNS / 2] / ours[RUNS / 2], "0.70");
}

/* Takes a matrix's id. The table "bare" holds its blocks. Leaves a copy named "copy". */
int
main(int count, char **arguments)
{
	double seconds[4][RUNS];

	connection = PQconnectdb("");

	QdStoredMatrix stored = qd_find_matrix(connection, strtoll(arguments[count - 1], NULL, 10));

	for (int run = 0; run < RUNS; run++)
	{
		QdBuffer bytes = {0};
		double start = now();
		QdMatrix matrix = qd_fetch_rows(connection, &stored, 0, stored.rows);

		seconds[0][run] = now() - start;
		start = now();
		bare_copy_out(&bytes);
		seconds[1][run] = now() - start;

		/* Both sides write into a file that has just been cut back. */
		check(PQexec(connection, "DELETE FROM matrices WHERE name = 'copy'"));
		check(PQexec(connection, "VACUUM matrix_blocks"));
		check(PQexec(connection, "CHECKPOINT"));
		start = now();
		check(PQexec(connection, "BEGIN"));

		QdStoredMatrix draft =
			qd_draft_matrix(connection, matrix.rows, matrix.columns, matrix.sparse);

		qd_append_to_draft(connection, &draft, &matrix);
		check(PQexec(connection, qd_format("SELECT qdet.publish_matrix(%lld, 'copy'); COMMIT",
										   (long long) draft.id)));
		seconds[2][run] = now() - start;

		check(PQexec(connection, "TRUNCATE bare"));
		check(PQexec(connection, "CHECKPOINT"));
		start = now();
		bare_copy_in(&bytes);
		seconds[3][run] = now() - start;
		qd_free_matrix(&matrix);
		qd_free(bytes.items);
	}
	report(stored.name, "into the executor", seconds[0], seconds[1]);
	report(stored.name, "out of it", seconds[2], seconds[3]);
	return 0;
}
