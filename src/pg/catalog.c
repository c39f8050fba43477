/* The trigger that keeps the derived columns of qdet.determinants true. */
#include "pg/determinant.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "executor/spi.h"
#include "utils/datum.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "pg/params.h"

/* The columns that the trigger sets. The measures come first, in the order of qdet.measure. */
enum
{
	ITERATIONS = QD_MEASURE_COLUMNS,
	PARAMS,
	COLUMN_COUNT
};

static const struct
{
	const char *name;
	Oid type;
} columns[COLUMN_COUNT] = {
	{.name = "terms", .type = INT8OID},
	{.name = "pairs", .type = INT8OID},
	{.name = "height", .type = INT8OID},
	{.name = "width", .type = INT8OID},
	{.name = "work", .type = INT8OID},
	{.name = "expanded_width", .type = FLOAT8OID},
	{.name = "balanced_height", .type = INT8OID},
	{.name = "balanced_width", .type = INT8OID},
	{.name = "balanced_work", .type = INT8OID},
	{.name = "iterations", .type = INT8OID},
	{.name = "params", .type = JSONBOID},
};

/* Anyone can put this trigger on a table of their own, so nothing about the table is assumed. */
static int
find_column(TupleDesc table, const char *name, Oid type)
{
	int number = SPI_fnumber(table, name);

	if (number <= 0 || SPI_gettypeid(table, number) != type)
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("table has no column \"%s\" of the right type", name),
				errhint("Create the table with LIKE qdet.determinants."));
	return number;
}

/* Looked up each time, since the extension may be dropped and created again. */
static Oid
determinant_type(void)
{
	return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("determinant"),
						   ObjectIdGetDatum(get_namespace_oid("qdet", false)));
}

/*
 * Whether this is qdet.determinants, whose trigger runs during a restore and so is not held to
 * qdet.max_memory. A restore creates the triggers of users' tables only after their rows.
 */
static bool
is_in_catalog(Relation table)
{
	return RelationGetNamespace(table) == get_namespace_oid("qdet", false);
}

/*
 * Whether an UPDATE leaves this column as it was. Such a column keeps its TOAST pointer, so nothing
 * large is compared.
 */
static bool
is_unchanged(const TriggerData *trigger, int column, Datum value)
{
	if (!TRIGGER_FIRED_BY_UPDATE(trigger->tg_event))
		return false;

	bool was_null;
	Datum old =
		heap_getattr(trigger->tg_trigtuple, column, trigger->tg_relation->rd_att, &was_null);

	return !was_null && datumIsEqual(old, value, false, -1);
}

/* Makes the params canonical, and sets the columns that follow from them and the determinant. */
QD_FUNCTION(qdet_measure_row)
{
	TriggerData *trigger = (TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_BEFORE(trigger->tg_event) ||
		!TRIGGER_FIRED_FOR_ROW(trigger->tg_event) || TRIGGER_FIRED_BY_DELETE(trigger->tg_event))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("qdet.measure_row() must fire before each inserted or updated row"));

	TupleDesc table = RelationGetDescr(trigger->tg_relation);
	HeapTuple row =
		TRIGGER_FIRED_BY_UPDATE(trigger->tg_event) ? trigger->tg_newtuple : trigger->tg_trigtuple;
	int numbers[COLUMN_COUNT];
	Datum values[COLUMN_COUNT];
	bool nulls[COLUMN_COUNT] = {0};
	bool no_determinant;

	for (int i = 0; i < COLUMN_COUNT; i++)
		numbers[i] = find_column(table, columns[i].name, columns[i].type);

	int column = find_column(table, "determinant", determinant_type());
	Datum determinant = heap_getattr(row, column, table, &no_determinant);
	Datum params = heap_getattr(row, numbers[PARAMS], table, &nulls[PARAMS]);

	/* The table's NOT NULL constraints say what is wrong. */
	if (no_determinant || nulls[PARAMS])
		return PointerGetDatum(row);

	values[PARAMS] = JsonbPGetDatum(qd_canonical_params(DatumGetJsonbP(params)));
	values[ITERATIONS] = Int64GetDatum(qd_iterations_of(DatumGetJsonbP(values[PARAMS])));
	if (is_unchanged(trigger, column, determinant))
		for (int i = 0; i < QD_MEASURE_COLUMNS; i++)
			values[i] = heap_getattr(trigger->tg_trigtuple, numbers[i], table, &nulls[i]);
	else
		qd_measure_columns(determinant, !is_in_catalog(trigger->tg_relation), values);
	return PointerGetDatum(
		heap_modify_tuple_by_cols(row, table, COLUMN_COUNT, numbers, values, nulls));
}
