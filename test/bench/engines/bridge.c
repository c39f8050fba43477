/* What bench.py needs of our C: a determinant as arrays, and matrices to and from the server. */
#include "core/base/buffer.h"
#include "executor/runtime/stored_matrix.h"
#include "core/graph/measure.h"
#include "core/text/text.h"

/* Its numbers are all of one type, which keeps the mirror in graph.py short. */
typedef struct Exported
{
	const QdNode *nodes;
	const QdLine *lines;
	const uint32_t *levels;
	size_t node_count;
	size_t leaf_count;
	size_t input_count;
	size_t output_count;
	size_t line_count;
} Exported;

Exported
read_graph(const char *text)
{
	QdGraph graph = qd_read_determinant(&(QdSource){.text = text, .length = strlen(text)});

	return (Exported){.nodes = graph.nodes,
					  .lines = graph.lines,
					  .levels = qd_levels(&graph).of_node,
					  .node_count = graph.node_count,
					  .leaf_count = graph.leaf_count,
					  .input_count = graph.input_count,
					  .output_count = graph.output_count,
					  .line_count = graph.line_count};
}

const char *
operation_name(QdOp op)
{
	return op == QD_NEGATE ? "negate" : qd_ops[op].name;
}

/* Stores the values as the matrix "in". */
void
store_rows(double *values, size_t rows, size_t columns)
{
	PGconn *connection = PQconnectdb("");

	PQclear(PQexec(connection, "BEGIN"));

	QdStoredMatrix draft = qd_draft_matrix(connection, rows, columns, false);

	qd_append_to_draft(connection, &draft,
					   &(QdMatrix){.rows = rows, .columns = columns, .values = values});
	PQclear(PQexec(connection,
				   qd_format("SELECT publish_matrix(%lld, 'in'); COMMIT", (long long) draft.id)));
	PQfinish(connection);
}

void
fetch_rows(int64_t id, double *values)
{
	PGconn *connection = PQconnectdb("");
	QdStoredMatrix stored = qd_find_matrix(connection, id);
	QdMatrix matrix = qd_fetch_rows(connection, &stored, 0, stored.rows);

	qd_expand_matrix(&matrix, values);
	qd_free_matrix(&matrix);
	PQfinish(connection);
}
