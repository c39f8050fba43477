/*
 * Initialisers. Within one pair of braces, a cursor points to the next part to be given. It is a
 * stack, since the braces of inner parts may be left out. In
 *
 *     struct { double v[2]; int n; } a[] = {1, 2, 3, [4].n = 5};
 *
 * it goes a[0].v[0], a[0].v[1], a[0].n, and then the designator takes it to a[4].n.
 */
#include "core/program/c/compiler.h"

/* An array or a struct, and which of its parts is next. A number in braces is its own one part. */
typedef struct Level
{
	QdCValue whole;
	int64_t position;
} Level;

typedef struct Span
{
	int64_t start, end;
} Span;

typedef struct Cursor
{
	QD_VECTOR(Level) levels;
	bool is_static;
	QD_VECTOR(Span) given; /* the parts so far, joined where they touch */
} Cursor;

void
qd_c_set_static_value(QdCCompiler *compiler, QdCValue cell, QdCValue constant)
{
	QdChange change = {.address = qd_c_constant_value(compiler, cell.operand).address,
					   .value = qd_c_constant_value(compiler, constant.operand)};

	change.address.offset += cell.displacement;
	change.value.type = cell.type->scalar;
	qd_push(&compiler->program->static_values, change);
}

static bool
is_aggregate(const QdType *type)
{
	return type->kind == QD_TYPE_ARRAY || (type->kind == QD_TYPE_STRUCT && !type->is_complex);
}

static int64_t
part_count(const QdType *type)
{
	if (qd_c_is_open_array(type))
		return type->size_operand == QD_ZERO ? INT32_MAX / QD_MAX(type->of->size, 1) : 1;
	if (type->kind == QD_TYPE_ARRAY)
		return type->size / QD_MAX(type->of->size, 1);
	return is_aggregate(type) ? (int64_t) type->members.count : 1;
}

static QdCValue
next_part(QdCCompiler *compiler, const Cursor *cursor)
{
	const Level *level = qd_top(&cursor->levels);
	const QdType *type = level->whole.type;

	if (level->position >= part_count(type))
		qd_c_invalid(compiler, compiler->token, "Compare it with the array's extent.",
					 "initialiser has too many elements");
	if (type->kind == QD_TYPE_ARRAY)
		return qd_c_part(compiler, level->whole, type->of, level->position * type->of->size);
	if (!is_aggregate(type))
		return level->whole;

	const QdMember *member = &type->members.items[level->position];

	if (member->is_bit_field ||
		(qd_c_is_open_array(member->type) && member->type->size_operand == QD_ZERO))
		qd_c_refuse(compiler, compiler->token, "initialising a bit-field or a flexible array",
					"Give the member a plain type.");
	return qd_c_part(compiler, level->whole, member->type, member->offset);
}

static void
enter_part(QdCCompiler *compiler, Cursor *cursor)
{
	Level inner = {.whole = next_part(compiler, cursor)};

	qd_push(&cursor->levels, inner);
}

/* Goes past the part that has been given, and out of whatever that completes. */
static void
advance(Cursor *cursor)
{
	for (;; cursor->levels.count--)
	{
		Level *level = qd_top(&cursor->levels);
		int64_t count = part_count(level->whole.type);

		level->position = level->whole.type->is_union ? count : level->position + 1;
		if (level->position < count || cursor->levels.count == 1)
			return;
	}
}

static void
designate_member(QdCCompiler *compiler, Cursor *cursor, const QdCToken *name)
{
	/* It fails unless there is such a member, here or in an anonymous one. */
	qd_c_member(compiler, qd_top(&cursor->levels)->whole, name);
	for (qd_top(&cursor->levels)->position = 0;;)
	{
		Level *level = qd_top(&cursor->levels);
		const QdMember *member = &level->whole.type->members.items[level->position];

		qd_tick((size_t) level->position + 1);
		if (member->name && qd_c_is(name, member->name))
			return;
		if (!member->name && qd_find_member(member->type, name->text, &(int32_t){0}))
			enter_part(compiler, cursor);
		else
			level->position++;
	}
}

static void
designate_element(QdCCompiler *compiler, Cursor *cursor)
{
	const QdCToken *start = compiler->token;
	Level *level = qd_top(&cursor->levels);

	level->position = qd_c_integer_constant(compiler);
	if (level->whole.type->kind != QD_TYPE_ARRAY || level->position < 0 ||
		level->position >= part_count(level->whole.type))
		qd_c_fail(compiler, start, QD_BAD_INDEX, "Compare it with the array's extent.",
				  "designator is out of range");
	if (qd_c_is(compiler->token, "..."))
		qd_c_refuse(compiler, start, "a range of elements", "Set them in a loop.");
	qd_c_expect(compiler, "]");
}

/* designators: { "[" constant "]" | "." NAME } "=" */
static void
designators(QdCCompiler *compiler, Cursor *cursor)
{
	for (cursor->levels.count = 1;; enter_part(compiler, cursor))
	{
		if (qd_c_accept(compiler, "."))
			designate_member(compiler, cursor, qd_c_expect_name(compiler, "a member's name"));
		else if (qd_c_accept(compiler, "["))
			designate_element(compiler, cursor);
		else
			qd_c_fail_expected(compiler, "\"=\"");
		if (qd_c_accept(compiler, "="))
			return;
	}
}

/* Braces would have to undo what the part was given before, which nobody writes on purpose. */
static void
refuse_if_given(QdCCompiler *compiler, const Cursor *cursor, QdCValue part)
{
	for (size_t i = 0; i < cursor->given.count; qd_tick(++i))
		if (cursor->given.items[i].start < part.displacement + part.type->size &&
			cursor->given.items[i].end > part.displacement)
			qd_c_refuse(compiler, compiler->token, "initialising a part twice",
						"Remove one of the two.");
}

static void
note_given(Cursor *cursor, QdCValue part)
{
	Span span = {.start = part.displacement, .end = part.displacement + part.type->size};

	if (cursor->given.count > 0 && qd_top(&cursor->given)->end == span.start)
		qd_top(&cursor->given)->end = span.end;
	else
		qd_push(&cursor->given, span);
}

/* "start" is where the value's code starts, of which a constant has none. */
static void
set_part(QdCCompiler *compiler, QdCValue part, QdCValue value, bool is_static, uint32_t start)
{
	if (!is_static)
	{
		qd_c_assign(compiler, part, value);
		return;
	}
	value = qd_c_convert(compiler, value, part.type);
	if (!qd_c_is_constant(value) || start != qd_next_position(compiler->program))
		qd_c_fail(compiler, value.token,
				  is_aggregate(part.type) ? QD_UNSUPPORTED : QD_MALFORMED_TEXT,
				  "Assign it in a function.", "static initialiser is not constant");
	for (int which = 0; which <= part.type->is_complex; which++)
		qd_c_set_static_value(compiler, qd_c_complex_part(compiler, part, which),
							  qd_c_complex_part(compiler, value, which));
}

static bool
takes_string(const QdType *type, const QdCToken *token)
{
	return type->kind == QD_TYPE_ARRAY && type->of->kind == QD_TYPE_NUMBER && type->of->size == 1 &&
		   token->kind == QD_C_STRING && !qd_c_is(token + 1, "[");
}

/* Returns the length with the terminator, which is left out if only it does not fit. */
static int64_t
set_to_string(QdCCompiler *compiler, QdCValue array, bool is_static)
{
	const QdCToken *start = compiler->token;
	QdBuffer bytes = qd_c_string_bytes(compiler);
	int64_t length = (int64_t) bytes.count;

	if (length - 1 > part_count(array.type))
		qd_c_invalid(compiler, start, "Compare it with the array's extent.", "string is too long");
	for (int64_t i = 0; i < length - 1; i++)
		set_part(compiler, qd_c_part(compiler, array, array.type->of, i),
				 qd_c_integer(compiler, bytes.items[i], QD_INT32, start), is_static,
				 qd_next_position(compiler->program));
	qd_free(bytes.items);
	return length;
}

/* Whether a value is for this part as a whole, and not for the first number within it. */
static bool
fills(QdCValue value, const QdType *part)
{
	return !is_aggregate(part) ||
		   (part->kind == QD_TYPE_STRUCT && is_aggregate(value.type) &&
			value.type->kind == QD_TYPE_STRUCT && value.type->size == part->size &&
			value.type->depth == part->depth);
}

/* An item without braces of its own goes to the outermost part at the cursor that can take it. */
static void
bare_item(QdCCompiler *compiler, Cursor *cursor)
{
	uint32_t start = qd_next_position(compiler->program);
	size_t temporaries = compiler->body.temporaries_in_use;
	QdCValue part = next_part(compiler, cursor);

	for (; compiler->token->kind == QD_C_STRING && is_aggregate(part.type);
		 part = next_part(compiler, cursor))
	{
		if (takes_string(part.type, compiler->token))
		{
			set_to_string(compiler, part, cursor->is_static);
			return;
		}
		enter_part(compiler, cursor);
	}

	QdCValue value = qd_c_assignment(compiler);

	for (; !fills(value, part.type); part = next_part(compiler, cursor))
		enter_part(compiler, cursor);
	set_part(compiler, part, value, cursor->is_static, start);
	compiler->body.temporaries_in_use = temporaries;
}

/* list: "{" [ item { "," item } [ "," ] ] "}", where item: [ designators ] initialiser */
static int64_t
list(QdCCompiler *compiler, QdCValue object, bool is_static)
{
	Cursor cursor = {.is_static = is_static};
	int64_t count = 0;

	qd_c_descend(compiler);
	qd_c_expect(compiler, "{");
	qd_push(&cursor.levels, (Level){.whole = object});
	while (!qd_c_accept(compiler, "}"))
	{
		bool is_whole_string = count == 0 && takes_string(object.type, compiler->token);

		if (qd_c_is_among(compiler->token, " [ . "))
			designators(compiler, &cursor);
		if (is_whole_string)
			cursor.levels.items[0].position = set_to_string(compiler, object, is_static) - 1;
		else if (qd_c_is(compiler->token, "{"))
		{
			refuse_if_given(compiler, &cursor, next_part(compiler, &cursor));
			list(compiler, next_part(compiler, &cursor), is_static);
		}
		else
			bare_item(compiler, &cursor);
		note_given(&cursor, next_part(compiler, &cursor));
		count = QD_MAX(count, cursor.levels.items[0].position + 1);
		advance(&cursor);
		if (!qd_c_is(compiler->token, "}"))
			qd_c_expect(compiler, ",");
	}
	qd_free(cursor.levels.items);
	qd_free(cursor.given.items);
	qd_c_ascend(compiler);
	return count;
}

/* initialiser: assignment | STRING | list */
int64_t
qd_c_initialise(QdCCompiler *compiler, QdCValue object, bool is_static)
{
	uint32_t start = qd_next_position(compiler->program);

	if (takes_string(object.type, compiler->token))
		return set_to_string(compiler, object, is_static);
	if (object.type->kind == QD_TYPE_ARRAY || qd_c_is(compiler->token, "{"))
		return list(compiler, object, is_static);
	set_part(compiler, object, qd_c_assignment(compiler), is_static, start);
	return 1;
}
