#include "core/report/markup.h"

#include "core/base/unicode.h"

/* Whether XML 1.0 allows it in a document. */
static bool
is_xml_character(uint32_t code)
{
	return code >= ' ' ? code != 0xFFFE && code != 0xFFFF && code != QD_BAD_CHARACTER
					   : code == '\t' || code == '\n' || code == '\r';
}

void
qd_append_markup(QdBuffer *markup, const char *text)
{
	const char *end = text + strlen(text);

	for (size_t i = 1; text < end; i++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(i);
		if (*text == '<' || *text == '>' || *text == '&')
			qd_append(markup, *text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;");
		else if (is_xml_character(character.code))
			qd_append_bytes(markup, text, character.length);
		else
			qd_append_character(markup, 0xFFFD);
		text += character.length;
	}
}

const char *
qd_escaped(const char *text)
{
	QdBuffer markup = {0};

	qd_append_markup(&markup, text);
	return qd_string(&markup);
}

QdBuffer
qd_markup_in_ascii(const QdBuffer *markup)
{
	const char *text = markup->items;
	const char *end = text + markup->count;
	QdBuffer ascii = {0};

	for (size_t i = 1; text < end; i++)
	{
		QdCharacter character = qd_character(text, end);

		qd_tick(i);
		if (character.code < 0x80)
			qd_push(&ascii, *text);
		else
			qd_append_format(&ascii, "&#%u;", character.code);
		text += character.length;
	}
	return ascii;
}
