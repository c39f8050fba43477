/*
 * The outputs are sorted part by part, so that those that make one JSON value stand together:
 *
 *     n   p(1).x   p(1).y   p(3).x        {"n": 1, "p": [{"x": 2, "y": 3}, null, {"x": 4}]}
 *
 * An object is a run of outputs that agree up to some part, and each word of that part is a member.
 * The recursion is as deep as a name has parts, which its length bounds.
 */
#include "core/eval/results.h"

#include "core/base/sort.h"

#define MAX_JSON_SIZE ((size_t) 200 << 20)

typedef struct Writer
{
	QdBuffer *json;
	const QdName *outputs;
	const QdResult *results;
	const uint32_t *next; /* the first of the sorted outputs that is not written yet */
	double element_count;
} Writer;

/* A member of an object: one value, or a rectangular array of them. */
typedef struct Member
{
	QdPartPosition position;
	QdNamePart part;     /* of its first output */
	const uint32_t *end; /* of its outputs */
	uint32_t extents[QD_MAX_RANK];
	uint32_t element[QD_MAX_RANK]; /* the indices of the one being written */
} Member;

static void append_object(Writer *writer, QdPartPosition position, const uint32_t *end);

/* Orders parts by their words alone. */
static int
compare_words(const QdNamePart *a, const QdNamePart *b)
{
	int order = memcmp(a->word, b->word, QD_MIN(a->length, b->length));

	return order ? order : QD_COMPARE(a->length, b->length);
}

/* Orders parts by word, and then by indices. */
static int
compare_parts(const QdNamePart *a, const QdNamePart *b)
{
	int order = compare_words(a, b);

	for (int i = 0; i < QD_MIN(a->rank, b->rank) && order == 0; i++)
		order = QD_COMPARE(a->index[i], b->index[i]);
	return order ? order : QD_COMPARE(a->rank, b->rank);
}

/* Orders outputs part by part, and a name before any that continues it. */
static int
compare_outputs(uint32_t a, uint32_t b, const void *context)
{
	const QdName *outputs = context;

	if (outputs[a].base == outputs[b].base)
		return qd_compare_names(&outputs[a], &outputs[b]);
	for (QdPartPosition position = QD_FIRST_PART;;)
	{
		QdNamePart left = qd_name_part(&outputs[a], position);
		QdNamePart right = qd_name_part(&outputs[b], position);
		int order = compare_parts(&left, &right);

		if (order != 0 || left.is_last || right.is_last)
			return order ? order : QD_COMPARE(right.is_last, left.is_last);
		position = qd_next_part(position, &left);
	}
}

/* Appends one value. JSON has no infinities, so they become strings. */
static void
append_result(QdBuffer *json, const QdResult *result)
{
	if (result->kind == QD_RESULT_NONE)
		qd_append(json, "null");
	else if (result->kind == QD_RESULT_TRUTH)
		qd_append(json, result->number != 0 ? "true" : "false");
	else if (result->kind == QD_RESULT_TEXT)
		qd_append_json_string(json, result->text, strlen(result->text));
	else if (isinf(result->number))
		qd_append(json, result->number > 0 ? "\"Infinity\"" : "\"-Infinity\"");
	else
		qd_append_number(json, result->number);

	/* One long text can be the value of every output. */
	if (json->count > MAX_JSON_SIZE)
		qd_fail(QD_LIMIT_EXCEEDED, "the outputs are too large for one JSON value",
				.hint = "Evaluate a smaller determinant.");
}

/* The end of the run of outputs, from the next one on, that belong to the element at hand. */
static const uint32_t *
element_end(const Writer *writer, const Member *member)
{
	const uint32_t *end = writer->next;

	for (; end < member->end; end++)
	{
		qd_tick(*end);
		if (memcmp(writer->outputs[*end].index + member->position.in_index, member->element,
				   member->part.rank * sizeof(uint32_t)) != 0)
			break;
	}
	return end;
}

/* Appends the member's elements whose indices before this dimension are those at hand. */
static void
append_elements(Writer *writer, Member *member, int dimension)
{
	if (dimension == member->part.rank)
	{
		const uint32_t *end = element_end(writer, member);

		if (end == writer->next)
			append_result(writer->json, &(QdResult){.kind = QD_RESULT_NONE});
		else if (member->part.is_last)
			append_result(writer->json, &writer->results[*writer->next++]);
		else
			append_object(writer, qd_next_part(member->position, &member->part), end);
		return;
	}
	for (uint32_t i = 1; i <= member->extents[dimension]; i++)
	{
		qd_tick(i - 1);
		qd_push(writer->json, i == 1 ? '[' : ',');
		member->element[dimension] = i;
		append_elements(writer, member, dimension + 1);
	}
	qd_push(writer->json, ']');
}

/* For messages: the member's word, after those of the objects around it. */
static const char *
member_name(const Member *member)
{
	const QdNamePart *part = &member->part;
	QdBuffer name = {0};

	for (const char *at = part->word - member->position.in_base; at < part->word + part->length;
		 at++)
		if (*at != QD_INDEX_MARK[0])
			qd_push(&name, (char) (*at == QD_FIELD_MARK[0] ? '.' : *at));
	return qd_string(&name);
}

/* Reports that no one JSON value can hold the member's outputs. */
static _Noreturn void
fail_shapes(const Member *member, const char *difference)
{
	qd_fail(QD_WRONG_TYPE,
			qd_format("outputs named \"%s\" differ in %s", member_name(member), difference),
			.hint = "Rename some of them, so that each name is one value or one array.");
}

/* Takes the outputs that share the next one's word, and finds the array that holds them. */
static Member
next_member(Writer *writer, QdPartPosition position, const uint32_t *object_end)
{
	Member member = {.position = position,
					 .part = qd_name_part(&writer->outputs[*writer->next], position)};
	double size = 1;

	for (member.end = writer->next; member.end < object_end; member.end++)
	{
		QdNamePart part = qd_name_part(&writer->outputs[*member.end], position);

		qd_tick(*member.end);
		if (compare_words(&part, &member.part) != 0)
			break;
		if (part.rank != member.part.rank)
			fail_shapes(&member, "their number of indices");
		if (part.is_last != member.part.is_last)
			fail_shapes(&member, "whether they have fields");
		for (int i = 0; i < part.rank; i++)
			member.extents[i] = QD_MAX(member.extents[i], part.index[i]);
	}

	for (int i = 0; i < member.part.rank; i++)
		size *= member.extents[i];
	writer->element_count += size;
	if (writer->element_count > QD_MAX_RESULT_ELEMENTS)
		qd_fail(QD_LIMIT_EXCEEDED,
				qd_format("the outputs up to \"%s\" take more than %d JSON elements",
						  member_name(&member), QD_MAX_RESULT_ELEMENTS),
				.hint = "Number the outputs from 1 without gaps, or evaluate a smaller size.");
	return member;
}

/* Appends the outputs from the next one to the end given, whose names agree up to this position. */
static void
append_object(Writer *writer, QdPartPosition position, const uint32_t *end)
{
	qd_push(writer->json, '{');
	while (writer->next < end)
	{
		Member member = next_member(writer, position, end);

		qd_append_json_string(writer->json, member.part.word, member.part.length);
		qd_push(writer->json, ':');
		append_elements(writer, &member, 0);
		if (writer->next < end)
			qd_push(writer->json, ',');
	}
	qd_push(writer->json, '}');
}

void
qd_append_results(QdBuffer *json, const QdGraph *graph, const QdResult *results)
{
	uint32_t *order = qd_sorted_ids(graph->output_count, compare_outputs, graph->outputs);
	Writer writer = {.json = json, .outputs = graph->outputs, .results = results, .next = order};

	append_object(&writer, QD_FIRST_PART, order + graph->output_count);
	qd_free(order);
}
