/* The report: page.html, with page.css, page.js and the data put into it. */
#ifndef QD_PAGE_H
#define QD_PAGE_H

#include "core/base/buffer.h"

QdBuffer qd_report_page(const char *json);

#endif
