#include "core/report/page.h"

#include "core/report/markup.h"

/* The assembler reads the file, from the include path. It ends with a zero byte. */
#define EMBED(symbol, file)                                                                        \
	__asm__(".pushsection .rodata\n" #symbol ": .incbin \"" file "\"\n.byte 0\n.popsection");      \
	extern const char symbol[] /* NOLINT(bugprone-macro-parentheses) */                            \
		__attribute__((visibility("hidden")))

EMBED(qd_page_html, "core/report/page.html");
EMBED(qd_page_css, "core/report/page.css");
EMBED(qd_page_js, "core/report/page.js");

/* Copies the template up to the end of the tag, and returns the rest. */
static const char *
copy_through(QdBuffer *page, const char *template, const char *tag)
{
	const char *rest = strstr(template, tag) + strlen(tag);

	qd_append_bytes(page, template, rest - template);
	return rest;
}

QdBuffer
qd_report_page(const char *json)
{
	QdBuffer page = {0};
	const char *rest = copy_through(&page, qd_page_html, "<style>");

	qd_append(&page, qd_page_css);
	rest = copy_through(&page, rest, "<template id=\"data\">");
	qd_append_markup(&page, json);
	rest = copy_through(&page, rest, "<script type=\"module\">");
	qd_append(&page, qd_page_js);
	qd_append(&page, rest);
	return page;
}
