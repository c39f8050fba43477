#include "core/program/flowchart/json.h"

#include <strings.h>

#include "core/base/unicode.h"

static char *
skip_string(char *at, const char *end)
{
	for (at++; at < end && *at != '"' && *at != '\n'; at++)
	{
		if (*at == '\t')
			*at = ' ';
		at += *at == '\\' && at + 1 < end;
	}
	return at < end ? at + 1 : at;
}

/* The length of the blank or the comment at this place; 0 if there is none. */
static size_t
filler_length(const char *at, const char *end)
{
	if (*at == '/')
		return qd_comment_length(at);
	return *at == '\n' ? 1 : (size_t) (qd_skip_blanks(at, end) - at);
}

/* Overwrites what strict JSON forbids with spaces, so that an error's offset still holds. */
static char *
strict_copy(const QdSource *source)
{
	char *text = qd_copy_string(source->text, source->length);
	const char *end = text + source->length;
	char *comma = NULL;
	size_t ticks = 0;

	for (char *at = text; at < end; qd_tick(ticks++))
	{
		size_t filler = filler_length(at, end);

		if (filler > 0)
		{
			memset(at, ' ', filler);
			at += filler;
			continue;
		}
		if (comma && (*at == ']' || *at == '}'))
			*comma = ' ';
		comma = *at == ',' ? at : NULL;
		at = *at == '"' ? skip_string(at, end) : at + qd_character(at, end).length;
	}
	return text;
}

/* jansson's message may end in the middle of a character, and the caret shows the place better. */
static const char *
complaint(const json_error_t *error)
{
	const char *near = strstr(error->text, " near ");
	size_t length = near ? (size_t) (near - error->text) : strlen(error->text);

	return qd_is_utf8(error->text, length) ? qd_copy_string(error->text, length) : "invalid text";
}

json_t *
qd_load_json(const char *text, size_t length, size_t flags, json_error_t *error)
{
	json_malloc_t usual_malloc;
	json_free_t usual_free;

	/* The allocator is global, and another extension may be using jansson too. */
	json_get_alloc_funcs(&usual_malloc, &usual_free);
	json_set_alloc_funcs(qd_try_alloc, qd_free);
	json_t *root = json_loadb(text, length, flags, error);
	json_set_alloc_funcs(usual_malloc, usual_free);

	/* A cancel ends the parse as a failed allocation, and must not be reported as one. */
	qd_poll();
	return root;
}

json_t *
qd_parse_json(const QdSource *source)
{
	char *text = strict_copy(source);
	json_error_t error;
	json_t *root = qd_load_json(text, source->length, JSON_REJECT_DUPLICATES, &error);

	qd_free(text);
	if (root)
		return root;
	if (error.text[0] == '\0' || json_error_code(&error) == json_error_out_of_memory)
		qd_fail(QD_LIMIT_EXCEEDED, "out of memory while reading the flowchart",
				.hint = "Write what repeats as a loop.");

	/* The position is just past the offending token. */
	const char *at = source->text + QD_MIN((size_t) QD_MAX(error.position, 1) - 1, source->length);

	while (at > source->text && (*at & 0xC0) == 0x80)
		at--;
	qd_fail_at((QdPlace){.source = source, .at = at}, QD_MALFORMED_TEXT,
			   "Look for a missing comma, quote or bracket at or before this place.",
			   "flowchart is not valid JSON: %s", complaint(&error));
}

json_t *
qd_json_member(json_t *object, const char *key)
{
	json_t *value = json_object_get(object, key);

	for (void *member = json_object_iter(object); member && !value;
		 member = json_object_iter_next(object, member))
		if (strcasecmp(json_object_iter_key(member), key) == 0)
			value = json_object_iter_value(member);
	return json_is_null(value) ? NULL : value;
}
