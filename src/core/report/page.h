/* The report: page.html, with page.css, page.js and the data put into it. */
#ifndef QD_PAGE_H
#define QD_PAGE_H

#include "core/base/buffer.h"

/* Defines a string with a file's text. The assembler reads the file, from the include path. */
#define QD_EMBED(symbol, file)                                                                     \
	__asm__(".pushsection .rodata\n" #symbol ": .incbin \"" file "\"\n.byte 0\n.popsection");      \
	extern const char symbol[] /* NOLINT(bugprone-macro-parentheses) */                            \
		__attribute__((visibility("hidden")))

/* The whole page, around data in the shape that page.js describes. */
QdBuffer qd_report_page(const char *json);

/* The style sheet, for other pages that should look the same. */
const char *qd_report_style(void);

#endif
