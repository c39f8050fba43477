/* The type qdet.determinant, whose value is the stored form behind a varlena header. */
#include "pg/determinant.h"

#include "access/detoast.h"
#include "common/hashfn.h"
#include "libpq/pqformat.h"
#include "mb/pg_wchar.h"

#include "core/graph/stored.h"
#include "core/text/text.h"

QdGraph
qd_graph_of(Datum determinant)
{
	bytea *value = PG_DETOAST_DATUM_PACKED(determinant);
	QdGraph graph = qd_unpack(VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value));

	if (PointerGetDatum(value) != determinant)
		pfree(value);
	return graph;
}

QdMeasures
qd_measures_of(Datum determinant)
{
	bytea *header = PG_DETOAST_DATUM_SLICE(determinant, 0, QD_HEADER_SIZE);
	QdMeasures measures = qd_unpack_header(VARDATA_ANY(header), VARSIZE_ANY_EXHDR(header));

	pfree(header);
	return measures;
}

/* Fails on a name that the database's encoding cannot hold. */
static void
require_representable_names(const QdName *names, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
	{
		qd_tick(i);
		if (i == 0 || names[i].base != names[i - 1].base)
			qd_from_utf8(names[i].base);
	}
}

/* A value that could be stored but not written as text would spoil every later dump. */
static void
require_dumpable(const QdGraph *graph)
{
	qd_require_printable(graph);
	if (GetDatabaseEncoding() == PG_UTF8)
		return;
	require_representable_names(graph->inputs, graph->input_count);
	require_representable_names(graph->outputs, graph->output_count);
	for (uint32_t i = 0; i < graph->text_count; i++)
	{
		qd_tick(i);
		qd_from_utf8(graph->texts[i]);
	}
}

Datum
qd_leave_with_graph(MemoryContext caller, const QdGraph *graph)
{
	QdBuffer bytes = {0};

	require_dumpable(graph);
	qd_pack(graph, &bytes);
	qd_free(graph->nodes);
	return qd_leave_with_bytes(caller, bytes.items, bytes.count);
}

/* The type's input function, for either text form. */
QD_FUNCTION(qdet_determinant_in)
{
	MemoryContext caller = qd_enter_unlimited();
	const char *string = PG_GETARG_CSTRING(0);
	QdGraph graph = qd_read_determinant(qd_source_of(string, strlen(string)));

	return qd_leave_with_graph(caller, &graph);
}

/* The cast from text. */
QD_FUNCTION(qdet_determinant_from_text)
{
	MemoryContext caller = qd_enter_unlimited();
	QdGraph graph = qd_read_determinant(qd_source_of_text(PG_GETARG_TEXT_PP(0)));

	return qd_leave_with_graph(caller, &graph);
}

/* The type's output function, which writes native text. */
QD_FUNCTION(qdet_determinant_out)
{
	MemoryContext caller = qd_enter_unlimited();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdBuffer native = {0};

	qd_write_native(&graph, &native);
	qd_free(graph.nodes);

	char *result = MemoryContextStrdup(caller, qd_from_utf8(qd_string(&native)));

	qd_leave(caller);
	PG_RETURN_CSTRING(result);
}

/* Binary input. The bytes come from a client, so they are checked in full. */
QD_FUNCTION(qdet_determinant_recv)
{
	MemoryContext caller = qd_enter_unlimited();
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int length = message->len - message->cursor;
	QdGraph graph = qd_unpack_untrusted(pq_getmsgbytes(message, length), length);

	return qd_leave_with_graph(caller, &graph);
}

/* Binary output, which is the stored form as it is. */
QD_FUNCTION(qdet_determinant_send)
{
	PG_RETURN_BYTEA_P(PG_GETARG_BYTEA_P_COPY(0));
}

/* The stored form is canonical, so equality is that of the bytes. */
static bool
arguments_are_equal(FunctionCallInfo fcinfo)
{
	if (toast_raw_datum_size(PG_GETARG_DATUM(0)) != toast_raw_datum_size(PG_GETARG_DATUM(1)))
		return false;

	bytea *a = PG_GETARG_BYTEA_PP(0);
	bytea *b = PG_GETARG_BYTEA_PP(1);
	bool same = memcmp(VARDATA_ANY(a), VARDATA_ANY(b), VARSIZE_ANY_EXHDR(a)) == 0;

	PG_FREE_IF_COPY(a, 0);
	PG_FREE_IF_COPY(b, 1);
	return same;
}

/* The operator =. */
QD_FUNCTION(qdet_determinant_eq)
{
	PG_RETURN_BOOL(arguments_are_equal(fcinfo));
}

/* The operator <>. */
QD_FUNCTION(qdet_determinant_ne)
{
	PG_RETURN_BOOL(!arguments_are_equal(fcinfo));
}

/* Hashes the stored form, so that it agrees with =. */
QD_FUNCTION(qdet_determinant_hash)
{
	bytea *value = PG_GETARG_BYTEA_PP(0);
	Datum hash = hash_any((unsigned char *) VARDATA_ANY(value), (int) VARSIZE_ANY_EXHDR(value));

	PG_FREE_IF_COPY(value, 0);
	return hash;
}

/* to_qsystem(q): the Q-system's text. */
QD_FUNCTION(qdet_to_qsystem)
{
	MemoryContext caller = qd_enter();
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdBuffer qsystem = {0};

	qd_write_qsystem(&graph, &qsystem);
	return qd_leave_with_text(caller, &qsystem);
}
