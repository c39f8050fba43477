/* Where the numbers stand in a CSV file: its delimiter, and its titles, header and labels. */
#ifndef QD_CSV_LAYOUT_H
#define QD_CSV_LAYOUT_H

#include "core/exchange/reader.h"

typedef struct QdCsvLayout
{
	char delimiter;
	char decimal_mark; /* 0 if only the numbers can show it */
	size_t margin;     /* the empty cells that start each row */
	bool has_labels;   /* in the cell after those */
	bool labels_are_text;
	bool is_named; /* a header has a name for each column */
	size_t columns;
	size_t first_line; /* of numbers */
	size_t empty_rows; /* just before that */
} QdCsvLayout;

/* Reads up to the first line of numbers, and stays on it. Gives a notice of all that it leaves out.
 */
QdCsvLayout qd_find_csv_layout(QdLines *lines, QdReading *reading);

/* Whether the line is digits, a comma and digits: two whole numbers, or else one fraction. */
bool qd_is_comma_pair(QdSpan line);

#endif
