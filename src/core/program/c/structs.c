/* Structs and unions: their tags, and their layout as on 64-bit Linux. */
#include "core/program/c/compiler.h"

/* Every struct type, unless it is complex, is the first member of one of these. */
typedef struct Struct
{
	QdType type;
	const QdCToken *body; /* NULL while it is only declared */
	QdCLazy lazy;
	bool is_complete;
	bool is_in_arrays;
} Struct;

typedef struct Layout
{
	QdType *type;
	int64_t bits; /* in use so far */
} Layout;

static int64_t
round_up(int64_t number, int64_t unit)
{
	return (number + unit - 1) / unit * unit;
}

/* The width is negative unless the member is a bit-field. */
static void
add_member(QdCCompiler *compiler, Layout *layout, QdMember member, int64_t width,
		   const QdCToken *at)
{
	QdType *type = layout->type;
	bool is_open = qd_c_is_open_array(member.type);
	int64_t size = is_open ? 0 : qd_c_fixed_size(compiler, member.type, at);
	int64_t unit = 8 * (int64_t) member.type->alignment;
	int64_t start = type->is_union ? 0 : layout->bits;

	if (qd_element_type(member.type)->size == 0 ||
		(member.type->kind == QD_TYPE_ARRAY && member.type->of->size == 0))
		qd_c_refuse(compiler, at, "a member without a size", "Remove it.");
	if (width <= 0 || start % unit + width > unit)
		start = round_up(start, unit);
	layout->bits = QD_MAX(layout->bits, start + (width < 0 ? 8 * size : width));
	if (layout->bits / 8 > INT32_MAX - 8 || member.type->depth >= QD_C_MAX_TYPE_DEPTH)
		qd_c_fail(compiler, at, QD_LIMIT_EXCEEDED, "Point to the larger parts instead.",
				  "struct is larger than 2 GB, or has more than %d levels", QD_C_MAX_TYPE_DEPTH);
	if (width >= 0 && !member.name)
		return;

	/* "double tail[0]" is the older way to write "double tail[]". */
	if (size == 0)
		member.type = qd_c_array_of(compiler, member.type->of, QD_ZERO, at);
	member.offset = (int32_t) (start / 8);
	member.is_bit_field = width >= 0;
	qd_push(&type->members, member);
	type->is_flexible = size == 0 || member.type->is_flexible;
	type->alignment = QD_MAX(type->alignment, member.type->alignment);
	type->granule = QD_MIN(type->granule, member.type->granule);
	type->depth = QD_MAX(type->depth, member.type->depth + 1);
}

/* members: specifiers [ member { "," member } ] ";", where member: declarator [ ":" constant ] */
static void
member_declaration(QdCCompiler *compiler, Layout *layout)
{
	const QdCToken *start = compiler->token;
	const QdType *base = qd_c_specifiers(compiler).type;

	if (qd_c_is(compiler->token, ";") && base->kind == QD_TYPE_STRUCT &&
		qd_c_is_among(qd_c_next_of(start, " { ; ") - 1, " struct union "))
		add_member(compiler, layout, (QdMember){.type = base}, -1, start);
	while (!qd_c_accept(compiler, ";"))
	{
		const QdCToken *name;
		const QdType *type = qd_c_declarator(compiler, base, &name);
		bool is_bit_field = qd_c_accept(compiler, ":");
		int64_t width = is_bit_field ? qd_c_integer_constant(compiler) : -1;

		qd_poll();
		if (!name && !is_bit_field)
			qd_c_fail_expected(compiler, "a member's name");
		if (is_bit_field && (!qd_is_integer_type(type) || width < 0 || width > 8 * type->size))
			qd_c_invalid(compiler, start, "It takes some bits of an integer.", "invalid bit-field");
		if (name && !qd_is_valid_base(name->text, strlen(name->text)))
			qd_c_invalid(compiler, name, "A name has at most 255 bytes.", "invalid name");
		add_member(compiler, layout, (QdMember){.name = name ? name->text : NULL, .type = type},
				   width, name ? name : start);
		if (!qd_c_is(compiler->token, ";") && !qd_c_accept(compiler, ","))
			qd_c_fail_expected(compiler, "\";\"");
	}
}

/* body: "{" { members } "}". The type changes only if all goes well. */
static void
read_body(QdCCompiler *compiler, void *context)
{
	Struct *definition = context;
	QdType type = {.kind = QD_TYPE_STRUCT,
				   .alignment = 1,
				   .granule = 8,
				   .is_union = definition->type.is_union};
	Layout layout = {.type = &type};
	const QdCToken *open = qd_c_expect(compiler, "{");

	while (!qd_c_accept(compiler, "}"))
		if (!qd_c_accept(compiler, ";"))
			member_declaration(compiler, &layout);
	type.size = round_up(round_up(layout.bits, 8) / 8, type.alignment);
	if (type.size == 0)
		qd_c_refuse(compiler, open, "a struct without a size", "Give it a member.");
	type.is_subscripted = definition->type.is_subscripted;
	type.is_flexible &= !definition->is_in_arrays;
	definition->type = type;
	definition->is_complete = true;
}

bool
qd_c_complete(QdCCompiler *compiler, const QdType *type)
{
	Struct *definition = (Struct *) type;

	if (type->is_complex)
		return true;
	if (definition->body)
		qd_c_once(compiler, &definition->lazy, definition->body, read_body, definition);
	return definition->is_complete;
}

static void
complete_struct(QdCCompiler *compiler, void *context)
{
	qd_c_complete(compiler, *(const QdType **) context);
}

void
qd_c_complete_if_possible(QdCCompiler *compiler, const QdType *type)
{
	qd_c_try(compiler, complete_struct, &type, false);
}

void
qd_c_note_array(const QdType *element, bool is_behind_pointer)
{
	Struct *definition = (Struct *) element;

	if (element->kind != QD_TYPE_STRUCT || element->is_complex)
		return;
	definition->type.is_subscripted |= is_behind_pointer;
	definition->type.is_flexible = false;
	definition->is_in_arrays = true;
}

void
qd_c_open_last_member(QdCCompiler *compiler, const QdType *type, const QdCToken *name)
{
	Struct *definition = (Struct *) type;

	if (type->kind != QD_TYPE_STRUCT || type->is_complex || type->is_union ||
		!qd_c_complete(compiler, type) || definition->is_in_arrays || type->members.count < 2)
		return;

	QdMember *last = qd_top(&definition->type.members);

	if (!last->name || !qd_c_is(name, last->name) || last->type->kind != QD_TYPE_ARRAY ||
		last->type->size != last->type->of->size)
		return;

	QdType *open = qd_c_array_of(compiler, last->type->of, QD_ZERO, name);

	open->size_operand = last->type->size_operand;
	last->type = open;
	definition->type.is_flexible = true;
}

static Struct *
new_struct(QdCCompiler *compiler, const QdCToken *keyword, const QdCToken *tag)
{
	Struct *definition = QD_ZEROED(Struct, 1);

	definition->type.kind = QD_TYPE_STRUCT;
	definition->type.is_union = qd_c_is(keyword, "union");
	if (tag)
		qd_c_bind(compiler, tag, QD_C_TAGGED, (QdCValue){.type = &definition->type});
	return definition;
}

/* The type that a definition of this tag is to fill in, if something has declared it already. */
static Struct *
declared_before(QdCCompiler *compiler, const QdCToken *tag)
{
	const QdCSymbol *local = qd_c_binding(compiler, tag)->local[true];
	const QdType *type = local ? local->value.type : NULL;

	if (compiler->at_file_scope)
		return (Struct *) qd_c_find_tag(compiler, tag);
	return type && type->kind == QD_TYPE_STRUCT && !((Struct *) type)->body ? (Struct *) type
																			: NULL;
}

/* struct: ( "struct" | "union" ) ( NAME | [ NAME ] body ) */
const QdType *
qd_c_struct_specifier(QdCCompiler *compiler)
{
	const QdCToken *keyword = compiler->token++;
	const QdCToken *tag =
		qd_c_is(compiler->token, "{") ? NULL : qd_c_expect_name(compiler, "a tag");
	const QdCToken *body = qd_c_is(compiler->token, "{") ? compiler->token : NULL;
	Struct *definition = NULL;

	if (tag)
		definition =
			body ? declared_before(compiler, tag) : (Struct *) qd_c_find_tag(compiler, tag);
	if (definition && definition->type.kind != QD_TYPE_STRUCT)
		qd_c_invalid(compiler, tag, "Rename one of the two.", "\"%s\" is the tag of an enum",
					 qd_c_shown(tag));
	if (!definition)
		definition = new_struct(compiler, keyword, tag);
	if (body && !definition->body)
		definition->body = body;

	/* In a block the names that it uses may be gone by the time it is needed. */
	if (body && !compiler->at_file_scope)
	{
		definition->lazy.is_started = true;
		qd_c_descend(compiler);
		read_body(compiler, definition);
		qd_c_ascend(compiler);
	}
	else if (body)
		compiler->token = qd_c_step_over(body);
	return &definition->type;
}
