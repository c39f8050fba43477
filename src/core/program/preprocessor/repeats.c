/*
 * How a large bundle keeps from holding a library's headers once for each translation unit. The
 * flags 1 and 2 on line markers enclose a copy of a header, and a pragma stands for the text of the
 * latest copy with that name:
 *
 *     #line 1 "vector.h" 1
 *     typedef struct { double x, y; } Vector;
 *     #line 2 "add.c" 2
 *     ...
 *     #pragma qdet unit
 *     #line 1 "scale.c"
 *     #pragma qdet repeat "vector.h"
 *
 * The preprocessor goes back to read those tokens again, so they keep their places.
 */
#include "core/program/preprocessor/preprocessor.h"

void
qd_cpp_note_copy(QdPreprocessor *preprocessor, QdCppRange marker)
{
	QdCppRepeats *repeats = &preprocessor->repeats;

	if (qd_cpp_length(marker) != 4 || !qd_c_is(marker.start, "line"))
		return;
	if (qd_c_is(&marker.start[3], "1"))
		qd_push(&repeats->open_copies, (QdCppCopy){.source = preprocessor->text->source,
												   .name = marker.start[2].id,
												   .tokens.start = marker.end + 1});
	else if (qd_c_is(&marker.start[3], "2") && repeats->open_copies.count > 0)
	{
		QdCppCopy copy = qd_pop(&repeats->open_copies);

		copy.tokens.end = marker.start - 1;
		if (copy.source != preprocessor->text->source || copy.tokens.end < copy.tokens.start)
			return;
		while (repeats->latest_copies.count <= copy.name)
		{
			qd_push(&repeats->latest_copies, (QdCppCopy){0});
			qd_tick(repeats->latest_copies.count);
		}
		repeats->latest_copies.items[copy.name] = copy;
	}
}

void
qd_cpp_start_repeat(QdPreprocessor *preprocessor, const QdCToken *name)
{
	QdCText *text = preprocessor->text;
	QdCppRepeats *repeats = &preprocessor->repeats;

	if (name->id >= repeats->latest_copies.count ||
		repeats->latest_copies.items[name->id].source != text->source)
		qd_c_fail_at(text, name, QD_MALFORMED_TEXT, "Keep the bundle whole, or make it again.",
					 "there is no earlier copy of %s to repeat",
					 qd_excerpt(name->text, strlen(name->text)));
	if (repeats->detours.count == QD_CPP_MAX_INCLUDE_DEPTH)
		qd_c_fail_at(text, name, QD_LIMIT_EXCEEDED, "Keep the bundle whole, or make it again.",
					 "headers are repeated more than %d deep", QD_CPP_MAX_INCLUDE_DEPTH);

	QdCppRange tokens = repeats->latest_copies.items[name->id].tokens;
	size_t bytes = (size_t) (tokens.end->at - tokens.start->at);

	qd_cpp_count_tokens(text, name, qd_cpp_length(tokens) + bytes / QD_CPP_LONG_TOKEN);
	qd_push(&repeats->detours, (QdCppDetour){.end = tokens.end, .resume = preprocessor->next});
	preprocessor->next = tokens.start;
}

bool
qd_cpp_end_repeat(QdPreprocessor *preprocessor)
{
	QdCppRepeats *repeats = &preprocessor->repeats;

	if (repeats->detours.count == 0 || preprocessor->next != qd_top(&repeats->detours)->end)
		return false;
	preprocessor->next = qd_pop(&repeats->detours).resume;
	return true;
}
