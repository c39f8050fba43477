#include "core/graph/graph.h"

#include "core/base/sort.h"

int
qd_compare_names(const QdName *a, const QdName *b)
{
	int order = a->base == b->base ? 0 : strcmp(a->base, b->base);

	for (int i = 0; i < QD_MAX_RANK && order == 0; i++)
		order = QD_COMPARE(a->index[i], b->index[i]);
	return order;
}

bool
qd_is_valid_base(const char *base, size_t length)
{
	if (length == 0 || length > QD_MAX_NAME_LENGTH)
		return false;
	for (size_t i = 0; i < length; i++)
		if ((unsigned char) base[i] < ' ')
			return false;
	return true;
}
