/* The check sizes in a few words. */
#include "core/program/sizes/check_sizes.h"

#define MAX_LISTED_VALUES 12

/* The least value of the parameter that is above the bound. Returns false if there is none. */
static bool
next_value(const QdCheckSizes *check, const char *path, int64_t *bound)
{
	int64_t least = INT64_MAX;

	for (size_t i = 0; i < check->sizes.count; i++)
	{
		const QdParam *param = qd_param_at(&check->sizes.items[i].params, path);
		int64_t value;

		if (param && qd_param_integer(param, &value) && value > *bound)
			least = QD_MIN(least, value);
	}
	*bound = least;
	return least < INT64_MAX;
}

/* "n = 1, 2, 5, 19", with the middle of a long list left out. */
static void
append_values(QdBuffer *text, const QdCheckSizes *check, const char *path)
{
	int64_t value = INT64_MIN;
	int64_t last = 0;
	int count = 0;

	for (; next_value(check, path, &value); count++)
	{
		if (count == 0)
			qd_append_format(text, "%s%s = ", text->count > 0 ? "; " : "", path);
		if (count < MAX_LISTED_VALUES)
			qd_append_format(text, "%s%lld", count > 0 ? ", " : "", (long long) value);
		last = value;
	}
	if (count > MAX_LISTED_VALUES)
		qd_append_format(text, "%s%lld", count > MAX_LISTED_VALUES + 1 ? " ... " : ", ",
						 (long long) last);
}

static void
append_members(QdBuffer *text, const QdCheckSizes *check, const QdParam *object, const char *prefix)
{
	for (const QdParam *member = object->items; member < object->items + object->count; member++)
	{
		const char *path = qd_format("%s%s", prefix, member->key);

		if (member->kind == QD_PARAM_OBJECT)
			append_members(text, check, member, qd_format("%s.", path));
		else
			append_values(text, check, path);
	}
}

const char *
qd_describe_check_sizes(const QdCheckSizes *check)
{
	QdBuffer text = {0};

	append_members(&text, check, &check->sizes.items[0].params, "");
	if (check->shrinking.count > 0)
		qd_append_format(&text, "%s%s", text.count > 0 ? "; " : "",
						 qd_describe_shrinking(&check->shrinking));
	return text.count > 0 ? qd_string(&text) : "the sizes that the source has";
}
