/* qdet.parallelize: a C program with OpenMP. What became of each loop comes as notices. */
#include "pg/notices.h"
#include "pg/params.h"
#include "pg/settings.h"
#include "core/rewrite/rewrite.h"

/* The first sentence is the message, and any others are the hint. */
static QdNotice
notice_of(const QdLoopOutcome *loop)
{
	const char *end = strstr(loop->text, ". ");
	size_t length = end ? (size_t) (end - loop->text) : strlen(loop->text);

	length -= length > 0 && loop->text[length - 1] == '.';
	return (QdNotice){.message = qd_format("loop %.*s", (int) length, loop->text),
					  .hint = end ? end + 2 : NULL,
					  .place = loop->place};
}

static QdNotices
notices_of(const QdParallelProgram *result)
{
	QdNotices notices = {0};

	for (size_t i = 0; i < result->loops.count; i++)
		qd_push(&notices, notice_of(&result->loops.items[i]));
	if (result->loops.count == 0)
		qd_push(&notices, (QdNotice){.message = qd_format("\"%s\" has no loop", result->entry)});
	if (result->regroups)
		qd_push(&notices,
				(QdNotice){.message = "reductions are regrouped, which changes their last digits",
						   .hint = "To leave them as they are, use exact => true."});
	for (size_t i = 0; i < result->notices.count; i++)
		qd_push(&notices, result->notices.items[i]);
	return notices;
}

QD_FUNCTION(qdet_parallelize)
{
	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(3))
		PG_RETURN_NULL();

	MemoryContext caller = qd_enter();
	const QdSource *source = qd_source_of_text(PG_GETARG_TEXT_PP(0));
	QdParallelOptions options = {.params = qd_read_params(PG_GETARG_JSONB_P(1)),
								 .is_exact = PG_GETARG_BOOL(3),
								 .limits = qd_limits};

	if (!PG_ARGISNULL(2))
		options.entry = qd_source_of_text(PG_GETARG_TEXT_PP(2))->text;

	QdParallelProgram result = qd_parallelize(source, &options);
	QdNotices notices = notices_of(&result);
	QdBuffer text = {0};

	qd_send_notices(source, &notices);
	qd_append(&text, result.text);
	return qd_leave_with_text(caller, &text);
}
