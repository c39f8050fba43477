/* The page that the report and the client share: page.html, with styles and scripts put into it. */
#ifndef QD_PAGE_H
#define QD_PAGE_H

#include "core/base/buffer.h"

/* Defines a string with the text of some QD_FILEs. The assembler reads them, from the include path.
 */
#define QD_EMBED_FILES(symbol, files)                                                              \
	__asm__(".pushsection .rodata\n" #symbol ":\n" files ".byte 0\n.popsection");                  \
	extern const char symbol[] /* NOLINT(bugprone-macro-parentheses) */                            \
		__attribute__((visibility("hidden")))
#define QD_FILE(file) ".incbin \"" file "\"\n"
#define QD_EMBED(symbol, file) QD_EMBED_FILES(symbol, QD_FILE(file))

/* What a page adds to the shared parts. */
typedef struct QdPageParts
{
	const char *head; /* markup */
	const char *style;
	const char *data;    /* any text, which the script finds in the element "data" */
	const char *modules; /* JavaScript; the last starts the site */
} QdPageParts;

/* The whole document, with one style element and one script. */
QdBuffer qd_assemble_page(const QdPageParts *parts);

/* The report, around data in the shape that page/report.js describes. */
QdBuffer qd_report_page(const char *json);

/* The base of the style sheet, for other pages that should look the same. */
const char *qd_report_style(void);

#endif
