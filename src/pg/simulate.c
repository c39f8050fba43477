/* A determinant on a given number of processors. */
#include "pg/determinant.h"

#include "core/model/schedule.h"
#include "pg/elements.h"
#include "pg/rows.h"

/* BSP's g or l, once it is checked. */
static double
read_cost(const char *name, double cost)
{
	if (!(cost >= 0 && isfinite(cost)))
		qd_fail(
			QD_BAD_ARGUMENT,
			qd_format("%s must be finite and not negative, not %s", name, qd_format_number(cost)),
			.hint = "Give g and l as multiples of the time of one operation.");
	return cost;
}

/* A determinant with no operations takes no time, and has a speedup of 1. */
static double
speedup(double work, double time)
{
	return work > 0 ? work / time : 1;
}

/* A row for each count of processors, under PRAM and under BSP. */
QD_FUNCTION(qdet_simulate)
{
	QdRows rows = qd_enter_rows(fcinfo);
	QdElements counts = qd_elements_of(PG_GETARG_ARRAYTYPE_P(1));
	double gap = read_cost("g", PG_GETARG_FLOAT8(2));
	double latency = read_cost("l", PG_GETARG_FLOAT8(3));

	for (int i = 0; i < counts.count; i++)
		if (counts.nulls[i] || DatumGetInt32(counts.values[i]) < 1)
			qd_fail(QD_BAD_ARGUMENT,
					qd_format("element %d of processors must be at least 1", i + 1),
					.hint = "Give the counts as in ARRAY[1, 16, 256].");

	QdGraph graph = qd_graph_of(PG_GETARG_DATUM(0));
	QdTasks tasks = qd_tasks(&graph);

	qd_free(graph.nodes);
	for (int i = 0; i < counts.count; i++)
	{
		qd_begin_row(&rows);

		int32 processors = DatumGetInt32(counts.values[i]);
		uint32_t steps = qd_pram_steps(&tasks, processors);
		QdBspCost bsp = qd_bsp_cost(&tasks, processors);
		double cost =
			(double) bsp.computation + gap * (double) bsp.traffic + latency * (double) bsp.barriers;

		qd_put_row(&rows,
				   (Datum[]){Int32GetDatum(processors), Int64GetDatum(steps),
							 Float8GetDatum(speedup(tasks.count, steps)),
							 Float8GetDatum(speedup(tasks.count, steps) / processors),
							 Float8GetDatum(cost), Float8GetDatum(speedup(tasks.count, cost))},
				   NULL);
	}
	return qd_leave_rows(&rows);
}
