/* A determinant as rows: its levels, operations, outputs and inputs. */
#include "pg/determinant.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "pg/rows.h"
#include "core/text/spelling.h"

typedef struct Listing
{
	QdGraph graph;
	QdLevels levels;
	QdRef *order;
	uint32_t *id_of; /* an operation's place in that order, from 1 */
} Listing;

/* profile(q): a row for each level. */
QD_FUNCTION(qdet_profile)
{
	QdRows rows = qd_enter_rows(fcinfo);
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdProfile profile = qd_profile(&graph);

	for (uint32_t level = 1; level <= profile.height; level++)
	{
		qd_begin_row(&rows);
		qd_put_row(&rows,
				   (Datum[]){Int64GetDatum(level), Int64GetDatum(profile.operations[level]),
							 Float8GetDatum(profile.expanded[level])},
				   NULL);
	}
	return qd_leave_rows(&rows);
}

/* Unpacks a determinant, and numbers its operations as plan() does. */
static Listing
listing_of(Datum determinant)
{
	Listing listing = {.graph = qd_graph_of(determinant)};

	listing.levels = qd_levels(&listing.graph);
	listing.order = qd_plan(&listing.graph, &listing.levels);
	listing.id_of = QD_NEW(uint32_t, listing.graph.node_count);
	for (uint32_t i = 0; i < listing.graph.node_count - listing.graph.leaf_count; i++)
	{
		qd_tick(i);
		listing.id_of[listing.order[i]] = i + 1;
	}
	return listing;
}

/* A leaf as native text has it, or @ and an operation's id. */
static Datum
operand_text(const Listing *listing, QdRef operand)
{
	QdBuffer spelling = {0};

	if (operand < listing->graph.leaf_count)
		qd_append_leaf(&spelling, &listing->graph, operand, QD_NATIVE);
	else
	{
		qd_push(&spelling, '@');
		qd_append_unsigned(&spelling, listing->id_of[operand]);
	}
	return qd_text_datum(qd_string(&spelling));
}

/* Adds a row for each of these operations. */
static void
put_operations(QdRows *rows, const Listing *listing, const QdRef *refs, uint32_t count)
{
	for (uint32_t i = 0; i < count; i++)
	{
		const QdNode *node = &listing->graph.nodes[refs[i]];
		Datum operands[3];

		qd_begin_row(rows);
		for (int k = 0; k < qd_arity(node); k++)
			operands[k] = operand_text(listing, node->operand[k]);

		ArrayType *array =
			construct_array(operands, qd_arity(node), TEXTOID, -1, false, TYPALIGN_INT);

		qd_put_row(rows,
				   (Datum[]){Int64GetDatum(listing->levels.of_node[refs[i]]),
							 Int64GetDatum(listing->id_of[refs[i]]),
							 CStringGetTextDatum(qd_ops[node->op].name), PointerGetDatum(array)},
				   NULL);
	}
}

/* plan(q): a row for each operation, level by level. */
QD_FUNCTION(qdet_plan)
{
	QdRows rows = qd_enter_rows(fcinfo);
	Listing listing = listing_of(PG_GETARG_DATUM(0));

	put_operations(&rows, &listing, listing.order,
				   listing.graph.node_count - listing.graph.leaf_count);
	return qd_leave_rows(&rows);
}

/* critical_path(q): the rows of plan() along one longest path. */
QD_FUNCTION(qdet_critical_path)
{
	QdRows rows = qd_enter_rows(fcinfo);
	Listing listing = listing_of(PG_GETARG_DATUM(0));

	put_operations(&rows, &listing, qd_critical_path(&listing.graph, &listing.levels),
				   listing.levels.height);
	return qd_leave_rows(&rows);
}

/* terms(q): a row for each output. */
QD_FUNCTION(qdet_terms)
{
	QdRows rows = qd_enter_rows(fcinfo);
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	const QdTerm *terms = qd_terms(&graph);

	for (uint32_t i = 0; i < graph.output_count; i++)
	{
		qd_begin_row(&rows);
		qd_put_row(&rows,
				   (Datum[]){qd_text_datum(qd_format_name(&graph.outputs[i])),
							 qd_text_datum(terms[i].conditional ? "conditional" : "unconditional"),
							 Int64GetDatum(terms[i].length), Int64GetDatum(terms[i].height)},
				   NULL);
	}
	return qd_leave_rows(&rows);
}

/* inputs(q): a row for each input, in the order of a batch's columns. */
QD_FUNCTION(qdet_inputs)
{
	QdRows rows = qd_enter_rows(fcinfo);
	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));

	for (uint32_t i = 0; i < graph.input_count; i++)
	{
		qd_begin_row(&rows);
		qd_put_row(&rows,
				   (Datum[]){Int32GetDatum(i + 1), qd_text_datum(qd_format_name(&graph.inputs[i]))},
				   NULL);
	}
	return qd_leave_rows(&rows);
}
