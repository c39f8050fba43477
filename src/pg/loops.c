/* The verdict on each loop of a program. */
#include "pg/notices.h"
#include "pg/request.h"
#include "pg/rows.h"
#include "core/program/advice/advice.h"

static Datum
optional_text_datum(const char *text)
{
	return text ? qd_text_datum(text) : (Datum) 0;
}

static void
put_loop(QdRows *rows, const QdLoopRow *loop, const char *basis)
{
	const char *file = loop->location.file;
	int64_t line;
	bool has_line = qd_line_number(loop->location, &line);
	bool rests_on_basis = loop->verdict != QD_LOOP_SEQUENTIAL && loop->verdict != QD_LOOP_UNKNOWN;

	qd_begin_row(rows);
	qd_put_row(rows,
			   (Datum[]){optional_text_datum(file), Int64GetDatum(line),
						 optional_text_datum(loop->function), Int32GetDatum(loop->depth),
						 Int64GetDatum((int64) loop->iterations),
						 Float8GetDatum(qd_rounded_share(loop->share)),
						 qd_text_datum(qd_verdict_name(loop->verdict)),
						 qd_text_datum(rests_on_basis ? qd_format("%s %s", loop->reason, basis)
													  : loop->reason),
						 optional_text_datum(loop->pragma)},
			   (bool[9]){!file, !has_line, !loop->function, [8] = !loop->pragma});
}

QD_FUNCTION(qdet_loops)
{
	QdRows rows = qd_enter_rows(fcinfo);

	if (qd_lacks_request(fcinfo))
		return qd_leave_rows(&rows);

	QdRequest request = qd_read_request(fcinfo);
	QdNotices *notices = request.options.notices;
	QdLoopTable table =
		qd_advise_on_loops(request.program, request.entry, &request.options, notices);

	qd_send_notices(request.source, notices);
	for (size_t i = 0; i < table.rows.count; i++)
		put_loop(&rows, &table.rows.items[i], table.basis);
	return qd_leave_rows(&rows);
}
