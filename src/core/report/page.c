#include "core/report/page.h"

#include "core/report/markup.h"

QD_EMBED(qd_page_html, "core/report/page.html");
QD_EMBED(qd_page_css, "core/report/page.css");
QD_EMBED(qd_page_js, "core/report/page.js");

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
