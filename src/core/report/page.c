/*
 * The script is written as modules, which is how tsc checks it. A page must be one file, so here
 * they are joined into one module, less their imports. Their top-level names must therefore differ,
 * and a module must come after those whose constants it uses while it loads.
 */
#include "core/report/page.h"

#include "core/base/unicode.h"
#include "core/report/markup.h"

#define SHARED(name) QD_FILE("core/report/page/" name)

QD_EMBED(qd_page_html, "core/report/page.html");
QD_EMBED(qd_page_css, "core/report/page.css");

/* clang-format off */
QD_EMBED_FILES(qd_shared_css, SHARED("parts.css") SHARED("catalog.css") SHARED("graph.css"));
QD_EMBED_FILES(qd_shared_js,
	SHARED("dom.js") SHARED("words.js") SHARED("params.js") SHARED("parts.js")
	SHARED("plots.js") SHARED("formulas.js") SHARED("source.js") SHARED("warnings.js")
	SHARED("layout.js") SHARED("picture.js") SHARED("graph.js")
	SHARED("list.js") SHARED("algorithm.js") SHARED("problem.js") SHARED("compare.js")
	SHARED("traces.js") SHARED("router.js"));
QD_EMBED_FILES(qd_report_js, SHARED("unpack.js") SHARED("report.js"));
/* clang-format on */

/* A file has no server to send its policy. */
static const char report_policy[] =
	"<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
	"style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n";

const char *
qd_report_style(void)
{
	return qd_page_css;
}

/* Copies the template up to the end of the tag, and returns the rest. */
static const char *
copy_through(QdBuffer *page, const char *template, const char *tag)
{
	const char *rest = strstr(template, tag) + strlen(tag);

	qd_append_bytes(page, template, rest - template);
	return rest;
}

/* Leaves out the imports, and writes in ASCII, which any database's encoding can hold. */
static void
append_modules(QdBuffer *page, const char *text)
{
	const char *end = text + strlen(text);

	for (const char *at = text; at < end;)
	{
		QdCharacter character = qd_character(at, end);

		if (*at == '\n' && strncmp(at, "\nimport ", strlen("\nimport ")) == 0)
			character.length = (int) strcspn(at, ";") + 1;
		else if (character.length == 1)
			qd_push(page, *at);
		else
			qd_append_format(page, "\\u%04X", character.code);
		at += character.length;
	}
}

QdBuffer
qd_assemble_page(const QdPageParts *parts)
{
	QdBuffer page = {0};
	const char *rest = copy_through(&page, qd_page_html, "<meta charset=\"utf-8\">\n");

	qd_append(&page, parts->head);
	rest = copy_through(&page, rest, "<style>");
	qd_append_format(&page, "%s%s%s", qd_page_css, qd_shared_css, parts->style);
	rest = copy_through(&page, rest, "<template id=\"data\">");
	qd_append_markup(&page, parts->data);
	rest = copy_through(&page, rest, "<script type=\"module\">");
	append_modules(&page, qd_shared_js);
	append_modules(&page, parts->modules);
	qd_append(&page, rest);
	return page;
}

QdBuffer
qd_report_page(const char *json)
{
	return qd_assemble_page(
		&(QdPageParts){.head = report_policy, .style = "", .data = json, .modules = qd_report_js});
}
