/* The lines that change are found by Myers's algorithm, whose cost follows the size of the change.
 */
#include "cli/parallel/patch.h"

#include <stdlib.h>

#include "core/program/preprocessor/token.h"

#define CONTEXT_LINES 3

typedef struct Line
{
	const char *text;
	size_t length; /* with its line feed, which only the last may lack */
	char mark;     /* in a patch: ' ', '-' or '+' */
} Line;

typedef QD_VECTOR(Line) Lines;

static Lines
split_lines(const QdBuffer *bytes, char mark)
{
	const char *end = bytes->items + bytes->count;
	Lines lines = {0};

	for (const char *at = bytes->items; at < end; at += qd_top(&lines)->length)
	{
		const char *feed = memchr(at, '\n', (size_t) (end - at));

		qd_push(
			&lines,
			(Line){.text = at, .length = (size_t) ((feed ? feed + 1 : end) - at), .mark = mark});
	}
	return lines;
}

static bool
are_equal(const Line *a, const Line *b)
{
	return a->length == b->length && memcmp(a->text, b->text, a->length) == 0;
}

/*
 * Row d tells, for each number of additions among d changes, how many old lines can be dealt with.
 * This is whether the best way to d changes with that many additions ends in an addition.
 */
static bool
ends_in_addition(const size_t *row_before, size_t changes, size_t additions)
{
	return additions == changes ||
		   (additions > 0 && row_before[additions] < row_before[additions - 1]);
}

/* Goes back through the rows, and so lists the lines of both files from the last to the first. */
static Lines
trace_back(const Lines *old, const Lines *new, size_t *const *rows, size_t changes,
		   size_t additions)
{
	Lines script = {0};

	for (size_t x = old->count;; changes--)
	{
		bool is_added = changes > 0 && ends_in_addition(rows[changes - 1], changes, additions);
		size_t before = changes > 0 ? rows[changes - 1][additions - is_added] + !is_added : 0;

		while (x > before)
		{
			qd_push(&script, old->items[--x]);
			qd_top(&script)->mark = ' ';
		}
		if (changes == 0)
			return script;
		qd_push(&script, is_added ? new->items[x + 2 * additions - changes - 1] : old->items[--x]);
		additions -= is_added;
	}
}

/* The marked lines of a shortest patch, backwards. */
static Lines
find_script(const Lines *old, const Lines *new)
{
	QD_VECTOR(size_t *) rows = {0};

	for (size_t changes = 0;; changes++)
	{
		qd_poll();
		qd_push(&rows, QD_NEW(size_t, changes + 1));
		for (size_t additions = 0; additions <= changes; additions++)
		{
			bool is_added =
				changes > 0 && ends_in_addition(rows.items[changes - 1], changes, additions);
			size_t x = changes > 0 ? rows.items[changes - 1][additions - is_added] + !is_added : 0;
			size_t y = x + 2 * additions - changes;

			for (; x < old->count && y < new->count &&are_equal(&old->items[x], &new->items[y]);
				 y++)
				x++;
			rows.items[changes][additions] = x;
			if (x == old->count && y == new->count)
				return trace_back(old, new, rows.items, changes, additions);
		}
	}
}

/* Past the hunk that has a change here: changes whose contexts would touch are in one. */
static size_t
end_of_hunk(const Lines *script, size_t change)
{
	for (size_t i = change; i < script->count && i - change <= 2 * CONTEXT_LINES + 1; i++)
		if (script->items[i].mark != ' ')
			change = i;
	return QD_MIN(change + 1 + CONTEXT_LINES, script->count);
}

/* How many lines of the script before this one lack the mark. */
static size_t
count_without(const Lines *script, size_t end, char mark)
{
	size_t count = 0;

	for (size_t i = 0; i < end; i++)
		count += script->items[i].mark != mark;
	return count;
}

static void
append_hunk(QdBuffer *patch, const Lines *script, size_t start, size_t end)
{
	size_t old = count_without(script, start, '+');
	size_t new = count_without(script, start, '-');

	qd_append_format(patch, "@@ -%zu,%zu +%zu,%zu @@\n", old + 1,
					 count_without(script, end, '+') - old, new + 1,
					 count_without(script, end, '-') - new);
	for (const Line *line = script->items + start; line < script->items + end; line++)
	{
		qd_push(patch, line->mark);
		qd_append_bytes(patch, line->text, line->length);
		if (line->text[line->length - 1] != '\n')
			qd_append(patch, "\n\\ No newline at end of file\n");
	}
}

/* Neither tool takes "." or ".." in a name, nor follows a link. */
static const char *
path_from_here(const char *path)
{
	char *here = realpath(".", NULL);
	char *real = realpath(path, NULL);
	size_t length = here ? strlen(here) : 0;

	if (here && real && strncmp(real, here, length) == 0 && real[length] == '/')
		path = qd_format("%s", real + length + 1);
	free(here);
	free(real);
	return path + (path[0] == '/');
}

/* A name with a space ends at a tab, and one with worse is quoted as in C. */
static void
append_name(QdBuffer *patch, const char *mark, const char *folder, const char *path)
{
	const char *name = qd_format("%s/%s", folder, path);

	if (strpbrk(name, "\"\\\t\r\n"))
		qd_append_format(patch, "%s %s\n", mark, qd_c_quote(name));
	else
		qd_append_format(patch, "%s %s%s\n", mark, name, strchr(name, ' ') ? "\t" : "");
}

void
qd_append_patch(QdBuffer *patch, const QdEditedFile *file)
{
	if (memchr(file->before.items, 0, file->before.count))
		qd_fail(QD_UNSUPPORTED,
				qd_format("\"%s\" is in UTF-16, which no patch can hold", file->path),
				.hint = "Leave --diff out, and write the whole file with -o.");

	Lines old = split_lines(&file->before, '-');
	Lines new = split_lines(&file->after, '+');
	Lines backwards = find_script(&old, &new);
	Lines script = {0};

	while (backwards.count > 0)
		qd_push(&script, qd_pop(&backwards));
	append_name(patch, "---", "a", path_from_here(file->path));
	append_name(patch, "+++", "b", path_from_here(file->path));
	for (size_t i = 0; i < script.count; i++)
	{
		if (script.items[i].mark == ' ')
			continue;

		size_t end = end_of_hunk(&script, i);

		append_hunk(patch, &script, i - QD_MIN(i, CONTEXT_LINES), end);
		i = end - 1;
	}
}
