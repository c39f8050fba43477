/* The sizes of a study, and formulas that are checked by building. */
#include "pg/points.h"

#include "core/study/formulas.h"
#include "core/study/sizes.h"
#include "pg/fit.h"
#include "pg/params.h"
#include "pg/request.h"
#include "pg/rows.h"

/* The arguments after those of the request. */
enum
{
	EFFORT = 4,
	STORED_PARAMS,
	STORED_MEASURES
};

/* What the catalog has: params, and for each of them the main metrics in their order. */
typedef struct Stored
{
	QdElements params;
	QdElements measures;
} Stored;

/* Takes the program, params, branches and entry, and the share of a study's budget. */
QD_FUNCTION(qdet_choose_sizes)
{
	if (qd_lacks_request(fcinfo) || PG_ARGISNULL(4))
		PG_RETURN_NULL();
	if (!(PG_GETARG_FLOAT8(4) > 0 && PG_GETARG_FLOAT8(4) <= 1))
		qd_fail(QD_BAD_ARGUMENT, .message = "share must be above 0, and at most 1");

	MemoryContext caller = qd_enter();
	QdBuildRequest request = qd_read_build_request(fcinfo, 0, PG_GETARG_JSONB_P(1), 2);
	QdParam sizes = qd_choose_study_sizes(&request, PG_GETARG_FLOAT8(4));
	QdBuffer json = {0};

	qd_append_param_json(&json, &sizes);
	return qd_leave_with_text(caller, &json);
}

/* Empty unless the function has these arguments. */
static Stored
read_stored(FunctionCallInfo fcinfo)
{
	if (PG_NARGS() <= STORED_MEASURES || PG_ARGISNULL(STORED_PARAMS) ||
		PG_ARGISNULL(STORED_MEASURES))
		return (Stored){0};

	Stored stored = {.params = qd_elements_of(PG_GETARG_ARRAYTYPE_P(STORED_PARAMS)),
					 .measures = qd_elements_of(PG_GETARG_ARRAYTYPE_P(STORED_MEASURES))};

	if (stored.measures.count != (int64) stored.params.count * QD_MAIN_METRICS)
		qd_fail(QD_BAD_ARGUMENT, qd_format("each params must have %d measures", QD_MAIN_METRICS));
	return stored;
}

/* The stored sizes that have all their measures. */
static QdMeasured *
known_measures(const Stored *stored, size_t *count)
{
	QdMeasured *known = QD_ZEROED(QdMeasured, stored->params.count);

	*count = 0;
	for (int i = 0; i < stored->params.count; qd_tick(++i))
	{
		bool is_whole = !stored->params.nulls[i];

		for (int m = 0, at = i * QD_MAIN_METRICS; m < QD_MAIN_METRICS && is_whole; m++, at++)
		{
			is_whole = !stored->measures.nulls[at];
			known[*count].values[m] = is_whole ? DatumGetFloat8(stored->measures.values[at]) : 0;
		}
		if (is_whole)
			known[(*count)++].params = qd_read_params(DatumGetJsonbP(stored->params.values[i]));
	}
	return known;
}

/* What the stored sizes alone show of one metric, with the reason, if any, that none were built. */
static QdFormulaFinding
finding_of_stored(const Stored *stored, QdMetric metric, const char *reason)
{
	QdElements values = {.values = QD_NEW(Datum, stored->params.count),
						 .nulls = QD_NEW(bool, stored->params.count),
						 .count = stored->params.count};

	for (int i = 0; i < values.count; qd_tick(++i))
	{
		values.values[i] = stored->measures.values[i * QD_MAIN_METRICS + metric];
		values.nulls[i] = stored->measures.nulls[i * QD_MAIN_METRICS + metric];
	}

	QdSamples samples = qd_samples_of(qd_points_of(stored->params, values));
	QdLaw law = qd_cached_law(&samples);
	QdFormulaFinding finding = qd_finding_of_stored(&samples, &law);

	finding.caveat = qd_with_remark(finding.caveat, reason);
	return finding;
}

static void
put_finding(QdRows *rows, QdMetric metric, const QdFormulaFinding *finding)
{
	const char *formula = finding->formula[qd_speaks_unicode() ? QD_TYPESET : QD_PLAIN];

	qd_begin_row(rows);
	qd_put_row(rows,
			   (Datum[]){qd_text_datum(qd_metric_names[metric]),
						 qd_text_datum(formula ? formula : ""),
						 qd_text_datum(formula ? finding->formula[QD_LATEX] : ""),
						 BoolGetDatum(finding->is_verified), qd_text_datum(qd_note_of(finding))},
			   (bool[5]){false, !formula, !formula});
}

/* For a program, and with two more arguments also for what is stored, which may stand in for it. */
QD_FUNCTION(qdet_formulas)
{
	QdRows rows = qd_enter_rows(fcinfo);
	bool has_catalog = PG_NARGS() > STORED_PARAMS;

	if ((PG_ARGISNULL(0) && !has_catalog) || PG_ARGISNULL(1) || PG_ARGISNULL(EFFORT))
		return qd_leave_rows(&rows);

	Stored stored = read_stored(fcinfo);
	QdFormulaRequest request = {.effort = PG_GETARG_FLOAT8(EFFORT)};
	QdFormulaFindings findings = {0};
	bool builds = !PG_ARGISNULL(0) && request.effort > 0;
	const char *reason = PG_ARGISNULL(0) ? "there is no program to check it by" : NULL;

	if (!(request.effort <= QD_MAX_EFFORT &&
		  (request.effort > 0 || (request.effort == 0 && has_catalog))))
		qd_fail(QD_BAD_ARGUMENT,
				qd_format("effort must be %s 0, and at most %d", has_catalog ? "at least" : "above",
						  QD_MAX_EFFORT),
				.hint = "The usual effort is 1, which takes about a second.");
	if (builds)
	{
		request.build = qd_read_build_request(fcinfo, 0, PG_GETARG_JSONB_P(1), 2);
		request.known = known_measures(&stored, &request.known_count);
		findings = qd_find_formulas(&request);
		reason = "no other sizes could be built";
	}
	for (QdMetric metric = 0; metric < QD_MAIN_METRICS; metric++)
	{
		if (!builds || (!findings.is_searched && stored.params.count > 1))
			findings.of[metric] = finding_of_stored(&stored, metric, reason);
		put_finding(&rows, metric, &findings.of[metric]);
	}
	return qd_leave_rows(&rows);
}
