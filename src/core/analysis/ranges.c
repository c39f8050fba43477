#include "core/analysis/ranges.h"

#include "core/base/intern.h"

/* The elements of one base and rank. */
typedef struct Group
{
	QdName least;
	QdName most;
	uint32_t count;
} Group;

static void
add_to_group(Group *group, const QdName *name)
{
	for (int i = 0; i < QD_MAX_RANK; i++)
	{
		group->least.index[i] = QD_MIN(group->least.index[i], name->index[i]);
		group->most.index[i] = QD_MAX(group->most.index[i], name->index[i]);
	}
	group->count++;
}

/* Appends the ranges of the indices from "first" up to "end", in brackets, if there are any. */
static void
append_ranges(QdBuffer *phrase, const Group *group, int first, int end)
{
	for (int i = first; i < end; i++)
	{
		qd_append_format(phrase, "%s%u", i == first ? "(" : ",", group->least.index[i]);
		if (group->most.index[i] > group->least.index[i])
			qd_append_format(phrase, "..%u", group->most.index[i]);
	}
	qd_append(phrase, first < end ? ")" : "");
}

static const char *
phrase_of_group(const Group *group)
{
	int rank = qd_rank(&group->least);
	double volume = 1;
	QdBuffer phrase = {0};
	int next_index = 0;

	for (int i = 0; i < rank; i++)
		volume *= group->most.index[i] - group->least.index[i] + 1.0;
	if (group->count < volume)
		qd_append_format(&phrase, "%u of ", group->count);
	for (const char *at = group->least.base; *at;)
	{
		int marks = (int) strspn(at, QD_INDEX_MARK);

		append_ranges(&phrase, group, next_index, next_index + marks);
		next_index += marks;
		at += marks;
		if (*at)
			qd_append_bytes(&phrase, *at == QD_FIELD_MARK[0] ? "." : at, 1);
		at += *at != '\0';
	}
	append_ranges(&phrase, group, next_index, rank);
	return qd_string(&phrase);
}

QdCStrings
qd_summarise_names(const QdName *names, uint32_t count)
{
	QD_VECTOR(Group) groups = {0};
	QdStringSet bases = {0};
	QdKeySet keys = {0};
	QdCStrings phrases = {0};

	for (uint32_t i = 0; i < count; i++)
	{
		const QdName *name = &names[i];
		uint32_t key[] = {qd_intern_string(&bases, name->base, strlen(name->base)),
						  (uint32_t) qd_rank(name)};
		uint32_t number = qd_intern_key(&keys, key, sizeof(key));

		qd_tick(i);
		if (number == groups.count)
			qd_push(&groups, (Group){.least = *name, .most = *name});
		add_to_group(&groups.items[number], name);
	}
	for (size_t i = 0; i < groups.count; i++)
		qd_push(&phrases, phrase_of_group(&groups.items[i]));
	return phrases;
}
