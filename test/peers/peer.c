#include "peers/peer.h"

#include <math.h>
#include <stdlib.h>

#include "executor/runtime/stored_matrix.h"

static PGconn *connection;
static const char *job;

/* NULL for an SQL null. */
static const char *
read_from_job(const char *expression, const char *key)
{
	const char *parameters[] = {job, key};
	PGresult *result = PQexecParams(
		connection, qd_format("SELECT %s, $2::text FROM qdet.jobs WHERE id = $1", expression), 2,
		NULL, parameters, NULL, NULL, 0);

	if (PQntuples(result) != 1)
		qd_fail(QD_BAD_ARGUMENT,
				.message = qd_format("no job %s: %s", job, PQerrorMessage(connection)));

	const char *value =
		PQgetisnull(result, 0, 0) ? NULL : qd_format("%s", PQgetvalue(result, 0, 0));

	PQclear(result);
	return value;
}

const char *
peer_open_job(const char *id)
{
	if (!connection)
		connection = PQconnectdb("");
	job = id;
	return read_from_job("args ->> 'kernel'", NULL);
}

QdMatrix
peer_matrix(const char *key)
{
	const char *id = read_from_job(strcmp(key, "result") == 0 ? "qdet.matrix_id(result_matrix)"
															  : "matrices ->> $2::text",
								   key);
	QdStoredMatrix stored = qd_find_matrix(connection, id ? strtoll(id, NULL, 10) : 0);

	return qd_fetch_rows(connection, &stored, 0, stored.rows);
}

QdMatrix
peer_dense(const char *key)
{
	QdMatrix stored = peer_matrix(key);

	if (!stored.sparse)
		return stored;

	QdMatrix dense = qd_dense_matrix(stored.rows, stored.columns);

	qd_expand_matrix(&stored, dense.values);
	return dense;
}

double *
peer_field(const char *key, size_t count)
{
	if (read_from_job("matrices ->> $2::text", key))
		return peer_dense(key).values;

	double constant = strtod(read_from_job("args -> 'args' ->> $2::text", key), NULL);
	double *values = QD_NEW(double, count);

	for (size_t i = 0; i < count; i++)
		values[i] = constant;
	return values;
}

static bool
have_same_pattern(const QdMatrix *a, const QdMatrix *b)
{
	if (a->rows != b->rows || a->columns != b->columns || a->sparse != b->sparse)
		return false;
	return !a->sparse ||
		   (memcmp(a->starts, b->starts, (a->rows + 1) * sizeof(size_t)) == 0 &&
			memcmp(a->indices, b->indices, qd_entry_count(a) * sizeof(uint32_t)) == 0);
}

double
peer_difference(const QdMatrix *expected, const QdMatrix *actual)
{
	double difference = 0;
	double greatest = 0;

	if (!have_same_pattern(expected, actual))
		return INFINITY;
	for (size_t i = 0; i < qd_entry_count(expected); i++)
	{
		if (isnan(expected->values[i] - actual->values[i]))
			return INFINITY;
		difference = fmax(difference, fabs(expected->values[i] - actual->values[i]));
		greatest = fmax(greatest, fabs(expected->values[i]));
	}
	return difference > 0 ? difference / greatest : 0;
}
