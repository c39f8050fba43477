/* The cells of a line of CSV, and numbers as spreadsheets of any country write them. */
#ifndef QD_CELLS_H
#define QD_CELLS_H

#include "core/exchange/lines.h"

/* For a file of one column, which no line can hold. */
#define QD_NO_DELIMITER '\n'

typedef struct QdCell
{
	QdSpan text;      /* without quotes and the blanks around it */
	const char *next; /* where the next cell starts, or NULL after the last */
	bool is_unclosed; /* its quote goes on into the next line */
} QdCell;

/* The cell that starts the span. A space as the delimiter stands for any run of blanks. */
QdCell qd_first_cell(QdSpan rest, char delimiter);

typedef enum QdCellKind
{
	QD_CELL_EMPTY,
	QD_CELL_TEXT,
	QD_CELL_NUMBER,
	QD_CELL_TWO_WAYS /* as 1,234: a fraction if "mark" is the decimal mark, and else whole */
} QdCellKind;

typedef struct QdCellValue
{
	QdCellKind kind;
	double number; /* of two ways, the whole one */
	char mark;     /* the decimal mark that its spelling shows, or 0 */
} QdCellValue;

/* Reads 1.5, 1,5, 1,234.5, 1.234,5, 1 234,5, 1'234.5, 1,5E-3, NaN and their like. */
QdCellValue qd_cell_value(QdSpan text);

/* Whether the line is blank, or a comment. An error such as #N/A is no comment. */
bool qd_is_idle_line(QdSpan line);

#endif
