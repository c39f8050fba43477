/* The aggregates' transitions. The state is the sum so far, or null until a row has both. */
#include "pg/determinant.h"

#include "common/int.h"

/* Adds measure(a) - measure(b) to the state, unless a or b is null. */
static Datum
add_difference(FunctionCallInfo fcinfo, int64 (*measure)(Datum))
{
	int64 sum = PG_ARGISNULL(0) ? 0 : PG_GETARG_INT64(0);
	int64 difference;

	if (PG_ARGISNULL(1) || PG_ARGISNULL(2))
	{
		fcinfo->isnull = PG_ARGISNULL(0);
		PG_RETURN_INT64(sum);
	}
	if (pg_sub_s64_overflow(measure(PG_GETARG_DATUM(1)), measure(PG_GETARG_DATUM(2)),
							&difference) ||
		pg_add_s64_overflow(sum, difference, &sum))
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE), errmsg("bigint out of range"));
	PG_RETURN_INT64(sum);
}

static int64
value_of(Datum number)
{
	return DatumGetInt64(number);
}

static int64
height_of(Datum determinant)
{
	return qd_measures_of(determinant).height;
}

static int64
width_of(Datum determinant)
{
	return qd_measures_of(determinant).width;
}

/* For delta_d and delta_p on numbers. */
QD_FUNCTION(qdet_delta_step)
{
	return add_difference(fcinfo, value_of);
}

/* For delta_d on determinants. */
QD_FUNCTION(qdet_delta_d_step)
{
	return add_difference(fcinfo, height_of);
}

/* For delta_p on determinants. */
QD_FUNCTION(qdet_delta_p_step)
{
	return add_difference(fcinfo, width_of);
}
