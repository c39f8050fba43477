#include "core/graph/name.h"

#include "core/base/sort.h"

QdNamePart
qd_name_part(const QdName *name, QdPartPosition position)
{
	const char *word = name->base + position.in_base;
	size_t length = strcspn(word, QD_INDEX_MARK QD_FIELD_MARK);
	bool is_last = word[length] == '\0';

	return (QdNamePart){.word = word,
						.length = length,
						.index = name->index + position.in_index,
						.rank = is_last ? qd_rank(name) - position.in_index
										: (int) strspn(word + length, QD_INDEX_MARK),
						.is_last = is_last};
}

int
qd_compare_names(const QdName *a, const QdName *b)
{
	int order = a->base == b->base ? 0 : strcmp(a->base, b->base);

	for (int i = 0; i < QD_MAX_RANK && order == 0; i++)
		order = QD_COMPARE(a->index[i], b->index[i]);
	return order;
}

bool
qd_is_valid_word(const char *word, size_t length)
{
	if (length == 0 || length > QD_MAX_NAME_LENGTH)
		return false;
	for (size_t i = 0; i < length; i++)
		if ((unsigned char) word[i] < ' ')
			return false;
	return true;
}

bool
qd_is_valid_base(const char *base, size_t length)
{
	const char *end = base + length;

	if (length > QD_MAX_NAME_LENGTH)
		return false;
	for (const char *at = base;; at++)
	{
		const char *word = at;

		while (at < end && (unsigned char) *at >= ' ')
			at++;
		if (at == word || at == end)
			return at > word;
		while (at < end && *at == QD_INDEX_MARK[0])
			at++;
		if (at == end || *at != QD_FIELD_MARK[0])
			return false;
	}
}

int
qd_count_index_marks(const char *base)
{
	int count = 0;

	for (; *base; base++)
		count += *base == QD_INDEX_MARK[0];
	return count;
}
