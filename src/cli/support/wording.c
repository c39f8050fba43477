#include "cli/support/wording.h"

#include "core/base/buffer.h"
#include "core/base/unicode.h"

/* A "*" stands for one run of characters without a quote or a ")", the same on both sides. */
typedef struct Phrase
{
	const char *in_sql;
	const char *in_command;
} Phrase;

/* The first that matches is taken. */
static const Phrase phrases[] = {
	{.in_sql = "branches => '*'", .in_command = "--branches *"},
	{.in_sql = "entry => '*'", .in_command = "--entry *"},
	{.in_sql = "Leave entry out", .in_command = "Leave --entry out"},
	{.in_sql = "qdet.max_operations", .in_command = "--max-operations"},
	{.in_sql = "qdet.max_paths", .in_command = "--max-paths"},
	{.in_sql = "qdet.max_steps", .in_command = "--max-steps"},
	{.in_sql = "Join the files with \"qdet bundle\", and name", .in_command = "Name"},
	{.in_sql = "put #pragma qdet data(name) after it is set", .in_command = "add --data NAME"},
	{.in_sql = "put #pragma qdet data(*) after \"*\" is set", .in_command = "add --data *"},
	{.in_sql = "name it in #pragma qdet data(name)", .in_command = "add --data NAME"},
	{.in_sql = "#pragma qdet data(name) and output(name)",
	 .in_command = "--data NAME and --output NAME"},
	{.in_sql = "add #pragma qdet output(name)", .in_command = "add --output NAME"},
	{.in_sql = "add #pragma qdet data(*)", .in_command = "add --data *"},
	{.in_sql = "add #pragma qdet output(*)", .in_command = "add --output *"},
	{.in_sql = "put {\"*\": 2, \"argv\": [\"name\", \"8\"]} in params",
	 .in_command = "add *=2 'argv=[\"name\", \"8\"]'"},
	{.in_sql = " In a grid for qdet.study(), an array lists the values to try, so an array "
			   "parameter goes inside one: [[0, 2, 4]].",
	 .in_command = " Write n=8, start=0,2,4 or A.n=8."},
	{.in_sql = "in params", .in_command = "on the command line"},
	{.in_sql = "out of params", .in_command = "off the command line"},
	{.in_sql = " If this is a program, pass it to qdet.build() first.", .in_command = ""},
};

static bool
is_in_name(char byte)
{
	return (byte & 0x80) || qd_is_letter((uint32_t) byte) || qd_is_digit(byte);
}

/* Whether the text goes on with the word that ends before it, as "params" does in "params.n". */
static bool
continues_name(const char *at)
{
	return is_in_name(at[-1]) && (is_in_name(at[0]) || (at[0] == '.' && is_in_name(at[1])));
}

/* "a, b" becomes "a,b", which the shell leaves in one piece. */
static void
append_as_one_word(QdBuffer *reworded, const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++)
		if (text[i] != ' ')
			qd_push(reworded, text[i]);
}

/* If the phrase starts at this place, appends its other wording and returns its end. Else NULL. */
static const char *
replace_phrase(QdBuffer *reworded, const Phrase *phrase, const char *at)
{
	const char *gap = at;
	size_t gap_length = 0;

	for (const char *wanted = phrase->in_sql; *wanted; wanted++)
	{
		if (*wanted == '*')
		{
			gap = at;
			gap_length = strcspn(at, "'\")");
			at += gap_length;
		}
		else if (*at++ != *wanted)
			return NULL;
	}
	if (continues_name(at))
		return NULL;
	for (const char *next = phrase->in_command; *next; next++)
		if (*next == '*')
			append_as_one_word(reworded, gap, gap_length);
		else
			qd_push(reworded, *next);
	return at;
}

const char *
qd_reword(const char *text)
{
	QdBuffer reworded = {0};
	bool is_quoted = false;

	for (const char *at = text; *at;)
	{
		bool may_start = !is_quoted && (at == text || !continues_name(at));
		const char *end = NULL;

		for (size_t i = 0; may_start && !end && i < QD_LENGTH(phrases); i++)
			end = replace_phrase(&reworded, &phrases[i], at);
		if (!end)
		{
			is_quoted ^= *at == '"';
			qd_push(&reworded, *at);
		}
		at = end ? end : at + 1;
	}
	return qd_string(&reworded);
}
