/* Trees back to text. What has not changed is copied from the source, and the rest are edits. */
#include "core/rewrite/rewriter.h"

#define SMALL_TILE 2
#define TALL_TILE 1048576

typedef struct Printer
{
	const QdRewriter *rewriter;
	QdTiling tiling;
	const char *newline;
	const char *step; /* of the indentation */
	QdBuffer text;
	QdEdits *edits;
	const char *copied_to; /* in the source */
	size_t length_then;    /* of the text */
} Printer;

/* Moves the lines of a piece from one indentation to another. */
typedef struct Shift
{
	const char *from;
	const char *to;
} Shift;

typedef struct Context
{
	bool is_in_source; /* all statements around it are where they were */
	bool is_in_braces;
	Shift shift;
} Context;

static void print(Printer *printer, QdTree *statement, Context context);

static void
copy_source(Printer *printer, const char *start, const char *end)
{
	const char *source = printer->rewriter->source->text;

	if (printer->edits &&
		(start != printer->copied_to || printer->text.count > printer->length_then))
		qd_push(
			printer->edits,
			((QdEdit){.start = (size_t) (printer->copied_to - source),
					  .end = (size_t) (start - source),
					  .replacement = qd_copy_string(printer->text.items + printer->length_then,
													printer->text.count - printer->length_then)}));
	qd_append_bytes(&printer->text, start, (size_t) (end - start));
	printer->copied_to = end;
	printer->length_then = printer->text.count;
}

static void
new_line(Printer *printer, const char *indent)
{
	qd_append(&printer->text, printer->newline);
	qd_append(&printer->text, indent);
}

static void
print_shifted(Printer *printer, const char *piece, Shift shift)
{
	for (const char *at = piece; *at; at++)
	{
		if (*at == '\r' && at[1] == '\n')
			continue;
		if (*at != '\n')
		{
			qd_push(&printer->text, *at);
			continue;
		}

		/* Blanks after a splice may be inside a string. */
		bool is_splice = printer->text.count > 0 && *qd_top(&printer->text) == '\\';

		new_line(printer, is_splice || strchr("\r\n", at[1] ? at[1] : ' ') ? "" : shift.to);
		for (const char *old = shift.from; !is_splice && *old && at[1] == *old; old++)
			at++;
	}
}

static const char *
current_indent(Printer *printer)
{
	return qd_indent_at(printer->text.items, printer->text.items + printer->text.count);
}

static const char *
deeper(const Printer *printer, const char *indent)
{
	return qd_format("%s%s", indent, printer->step);
}

static void
start_own_line(Printer *printer)
{
	const char *indent = current_indent(printer);
	size_t before = printer->text.count - strlen(indent);

	if (before > 0 && printer->text.items[before - 1] != '\n')
		new_line(printer, deeper(printer, indent));
}

static void
print_pragma(Printer *printer, const char *pragma)
{
	if (!pragma)
		return;
	start_own_line(printer);
	print_shifted(printer, qd_format("#ifdef _OPENMP\n#pragma omp %s\n#endif\n", pragma),
				  (Shift){"", current_indent(printer)});
}

static const char *
range_text(const QdLoopRange *range)
{
	const char *counter = range->counter;
	const char *declared = range->declares ? qd_format("%s %s", range->type, counter) : counter;
	const char *step =
		range->step ? qd_format("%s %s= %s", counter, range->descends ? "-" : "+", range->step)
					: qd_format("%s%s", counter, range->descends ? "--" : "++");

	if (range->descends)
		return qd_format("for (%s = %s; %s %s %s; %s)", declared,
						 qd_sum_text(qd_sum_plus(range->high, -1)), counter,
						 range->is_unsigned ? ">" : ">=",
						 qd_sum_text(qd_sum_plus(range->low, -range->is_unsigned)), step);

	bool is_inclusive = range->high.terms.count > 0 && range->high.constant == 1;

	return qd_format("for (%s = %s; %s %s %s; %s)", declared, qd_sum_text(range->low), counter,
					 is_inclusive ? "<=" : "<",
					 qd_sum_text(qd_sum_plus(range->high, -is_inclusive)), step);
}

static bool
declares(const QdTree *block)
{
	for (size_t i = 0; i < block->children.count; i++)
		if (block->children.items[i]->is_declaration)
			return true;
	return false;
}

static void
print_children(Printer *printer, const QdTree *parent, const char *indent)
{
	for (size_t i = 0; i < parent->children.count; i++)
	{
		QdTree *child = parent->children.items[i];

		if (i > 0)
			new_line(printer, indent);
		if (child->slot.comment)
			print_shifted(printer, qd_format("%s\n", child->slot.comment),
						  (Shift){child->indent, indent});
		print(printer, child, (Context){.is_in_braces = true});
	}
}

static bool
needs_braces(const QdTree *parent)
{
	if (parent->kind != QD_FOR || parent->children.count != 1)
		return true;

	const QdTree *child = parent->children.items[0];

	return child->kind == QD_COMPOUND || child->is_declaration || child->slot.comment ||
		   child->pragma;
}

static void
print_new(Printer *printer, const QdTree *statement, Context context)
{
	const char *indent = current_indent(printer);
	const char *inner = deeper(printer, indent);
	const char *head = statement->head             ? statement->head
					   : statement->kind == QD_FOR ? range_text(&statement->range)
												   : NULL;

	if (!head && context.is_in_braces && !declares(statement))
	{
		print_children(printer, statement, indent);
		return;
	}
	if (head)
		qd_append(&printer->text, head);
	if (needs_braces(statement))
		qd_append(&printer->text, head ? " {" : "{");
	if (!statement->head && statement->range.comment)
		print_shifted(printer, qd_format(" %s", statement->range.comment), (Shift){"", inner});
	new_line(printer, inner);
	print_children(printer, statement, inner);
	if (needs_braces(statement))
	{
		new_line(printer, indent);
		qd_append(&printer->text, "}");
	}
}

static int
tile_size(QdTiling tiling, QdTileKind tile)
{
	if (tiling == QD_THIN_TILES && tile >= QD_TILE_ROWS)
		return tile == QD_TILE_COLUMNS ? 1 : TALL_TILE;
	return tiling == QD_SMALL_TILES ? SMALL_TILE : qd_tile_sizes[tile].size;
}

static void
declare_tiles(Printer *printer, const QdTree *body)
{
	QdTrees all = qd_flatten(body);
	bool is_used[QD_TILE_COUNT] = {0};
	QdBuffer list = {0};

	for (size_t i = 0; i < all.count; i++)
		is_used[all.items[i]->tile] = true;
	qd_free(all.items);
	for (int tile = QD_NO_TILE + 1; tile < QD_TILE_COUNT; tile++)
	{
		if (is_used[tile])
			qd_append_format(&list, "%s%s = %d", list.count > 0 ? ", " : "",
							 printer->rewriter->tile_names[tile], tile_size(printer->tiling, tile));
	}
	if (list.count == 0)
		return;

	const char *first = body->children.items[0]->slot.start;

	new_line(printer, qd_indent_at(printer->rewriter->source->text, first));
	qd_append_format(&printer->text, "enum { %s };", qd_string(&list));
}

/* The first bytes of the first piece are left out, if the caller has written them. */
static void
print_pieces(Printer *printer, const QdTree *statement, Context context, size_t skipped)
{
	const char *at = statement->slot.start;

	context.is_in_source &= !statement->is_new;
	if (!context.is_in_source && !context.shift.to)
		context.shift = (Shift){statement->indent, current_indent(printer)};
	for (size_t i = 0; i < statement->pieces.count; i++, skipped = 0)
	{
		const char *piece = statement->pieces.items[i];

		if (context.is_in_source)
			copy_source(printer, at + skipped, at + strlen(piece));
		else
			print_shifted(printer, piece, context.shift);
		if (i == statement->children.count)
			break;

		QdTree *child = statement->children.items[i];

		context.is_in_braces = child->slot.is_in_braces;
		print(printer, child, context);
		at = child->slot.end;
	}
}

static void
print_bare(Printer *printer, QdTree *statement, Context context)
{
	const QdTree *body = statement->children.count == 1 ? statement->children.items[0] : NULL;

	/* Then the brace goes on the header's line. */
	bool gains_block = statement->kind == QD_FOR && !statement->obstacle && body &&
					   !body->slot.is_in_braces && body->kind == QD_COMPOUND &&
					   body->pieces.count == 0;

	statement->printed_at = printer->text.count;
	if (statement->pieces.count > 0 && !gains_block)
		print_pieces(printer, statement, context, 0);
	else
		print_new(printer, statement, context);
}

/* An "if" clause would not do: even a team of one takes time to start, and copies its arrays. */
static void
print_twice(Printer *printer, QdTree *loop, Context context)
{
	const char *outer = current_indent(printer);
	const char *indent = context.is_in_braces ? outer : deeper(printer, outer);

	if (!context.is_in_braces)
	{
		qd_append(&printer->text, "{");
		new_line(printer, indent);
	}
	qd_append_format(&printer->text, "if (%s) {", loop->guard);
	for (int arm = 0; arm < 2; arm++)
	{
		new_line(printer, deeper(printer, indent));
		print_pragma(printer, arm == 0 ? loop->pragma : loop->pragma_otherwise);
		print_bare(printer, loop, (Context){.is_in_braces = true});
		new_line(printer, indent);
		qd_append(&printer->text, arm == 0 ? "} else {" : "}");
	}
	if (!context.is_in_braces)
	{
		new_line(printer, outer);
		qd_append(&printer->text, "}");
	}
}

static void
print(Printer *printer, QdTree *statement, Context context)
{
	qd_tick(printer->text.count);
	if (statement->guard)
	{
		print_twice(printer, statement, context);
		return;
	}
	print_pragma(printer, statement->pragma);
	print_bare(printer, statement, context);
}

static void
print_function(Printer *printer, const QdFunctionText *function, const char **comment)
{
	const char *brace = function->body->slot.start;

	if (*comment && qd_is_changed(function->body))
	{
		const char *start = qd_start_of_paragraph(function->written, function->start);

		copy_source(printer, printer->copied_to, QD_MAX(start, printer->copied_to));
		print_shifted(printer, *comment, (Shift){"", ""});
		new_line(printer, "");
		*comment = NULL;
	}
	printer->step = function->indentation;
	copy_source(printer, printer->copied_to, brace + 1);
	declare_tiles(printer, function->body);
	print_pieces(printer, function->body, (Context){.is_in_source = true}, 1);
}

char *
qd_print_program(const QdRewriter *rewriter, QdTiling tiling, const char *comment, QdEdits *edits)
{
	const QdSource *source = rewriter->source;
	Printer printer = {.rewriter = rewriter,
					   .tiling = tiling,
					   .newline = strstr(source->text, "\r\n") ? "\r\n" : "\n",
					   .edits = edits,
					   .copied_to = source->text};

	for (size_t i = 0; i < rewriter->functions.count; i++)
		print_function(&printer, &rewriter->functions.items[i], &comment);
	copy_source(&printer, printer.copied_to, source->text + source->length);
	return qd_string(&printer.text);
}
