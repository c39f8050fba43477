#include "trace/compiler/sentinels.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "trace/compiler/tools.h"

/* Blanks the line's sentinel, and tells whether it had one. A directive's has letters after it. */
static bool
uncover(char *line, bool is_fixed_form)
{
	char *start = line + (is_fixed_form ? 0 : strspn(line, " \t"));

	if (!*start || !strchr(is_fixed_form ? "!cC*" : "!", *start) || start[1] != '$' ||
		!(isspace((unsigned char) start[2]) || start[2] == '&' ||
		  (is_fixed_form && isdigit((unsigned char) start[2]))))
		return false;
	start[0] = start[1] = ' ';
	return true;
}

const char *
qd_uncover_sentinels(const char *path)
{
	FILE *source = fopen(path, "r");
	const char *suffix = strrchr(path, '.');
	bool is_fixed_form = suffix && strpbrk(suffix, "0589") == NULL;
	QdBuffer text = {0};
	bool has_any = false;
	char *line = NULL;
	size_t capacity = 0;

	if (!source)
		return path;

	char *real_path = realpath(path, NULL);

	qd_append_format(&text, "#line 1 \"%s\"\n", real_path ? real_path : path);
	while (getline(&line, &capacity, source) >= 0)
	{
		has_any |= uncover(line, is_fixed_form);
		qd_append(&text, line);
	}
	free(real_path);
	free(line);
	(void) fclose(source);
	if (!has_any)
		return path;

	const char *copy_path = qd_scratch_path(basename(path));
	FILE *copy = fopen(copy_path, "w");

	if (!copy || fputs(qd_string(&text), copy) < 0 || fclose(copy) != 0)
		qd_fail(QD_BAD_ARGUMENT, .message = qd_format("could not write \"%s\"", copy_path));
	return copy_path;
}
