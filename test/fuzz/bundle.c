/* Projects. A form feed parts the files a.c, b.c, a.h, b.h and dir/a.h. */
#include "fuzz/fuzz.h"

#include "core/base/unicode.h"
#include "core/program/preprocessor/bundle.h"
#include "core/program/preprocessor/token.h"

static const char *const paths[] = {"a.c", "b.c", "a.h", "b.h", "dir/a.h"};

static bool
read_part(void *context, const char *path, QdCFile *file)
{
	const QdCFile *parts = context;

	for (size_t i = 0; i < QD_LENGTH(paths); i++)
		if (strcmp(path, paths[i]) == 0 && parts[i].bytes)
		{
			*file = parts[i];
			return true;
		}
	return false;
}

void
fuzz_one(const char *bytes, size_t length)
{
	QdCFile parts[QD_LENGTH(paths)] = {0};
	QdCProject project = {.read_file = read_part, .context = parts};

	for (size_t i = 0, start = 0; i < QD_LENGTH(paths) && start <= length; i++)
	{
		const char *end = memchr(bytes + start, '\f', length - start);

		parts[i].bytes = bytes + start;
		parts[i].length = end ? (size_t) (end - parts[i].bytes) : length - start;
		start += parts[i].length + 1;
		if (i < 2)
			qd_push(&project.files, paths[i]);
	}
	qd_push(&project.include_folders, ".");
	qd_push(&project.include_folders, "dir");
	qd_push(&project.definitions, "N=2");

	char *bundle = qd_c_bundle(&project);

	assert(qd_is_utf8(bundle, strlen(bundle)));

	QdCText text = {.source = qd_new_source(bundle)};
	QdCTokens tokens = qd_c_preprocess(&text);

	/* Every token has a place, and a name that a message can show. */
	for (size_t i = 0; i < tokens.count; i += 1 + tokens.count / 1000)
	{
		const char *at = tokens.items[i].at;

		assert(at >= bundle && at <= bundle + text.source->length);

		const char *place = qd_describe_place((QdPlace){.source = text.source, .at = at});

		assert(qd_is_utf8(place, strlen(place)));
		assert(qd_is_utf8(tokens.items[i].text, strlen(tokens.items[i].text)));
	}
}
