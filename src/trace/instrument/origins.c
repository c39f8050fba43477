#include "trace/instrument/origins.h"

#include <ctype.h>
#include <llvm-c/DebugInfo.h>
#include <stdio.h>
#include <stdlib.h>

#define ORIGIN_ATTRIBUTE "qdet-origin"

/* The C API has no getters for these operands of a scope. */
enum
{
	OUTER_SCOPE = 1,
	NAME = 2,
	SYMBOL = 3 /* of a subprogram */
};

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
char *__cxa_demangle(const char *symbol, char *buffer, size_t *length, int *status);

typedef struct Origin
{
	uint32_t function; /* these two number texts */
	uint32_t file;
	uint32_t line;
} Origin;

static QdStringSet texts;
static QdKeySet origins;
static QD_VECTOR(LLVMValueRef) constants;
static QdIrMap names; /* of subprograms and of files */

static LLVMValueRef
operand_of(LLVMMetadataRef node, unsigned position)
{
	LLVMValueRef value = LLVMMetadataAsValue(LLVMGetGlobalContext(), node);

	return (int) position < LLVMGetNumOperands(value) ? LLVMGetOperand(value, position) : NULL;
}

static LLVMMetadataRef
outer_scope(LLVMMetadataRef scope)
{
	LLVMValueRef outer = operand_of(scope, OUTER_SCOPE);

	return outer && LLVMIsAMDNode(outer) ? LLVMValueAsMetadata(outer) : NULL;
}

static const char *
text_of(LLVMMetadataRef node, unsigned position)
{
	LLVMValueRef operand = operand_of(node, position);
	unsigned length = 0;
	const char *text = operand ? LLVMGetMDString(operand, &length) : NULL;

	return qd_copy_string(text ? text : "", length);
}

/* Where the brackets open that close at the end of these characters; their length if none do. */
static size_t
length_before_brackets(const char *text, size_t length, const char brackets[2])
{
	int depth = 0;

	for (size_t i = length; i-- > 0 && text[length - 1] == brackets[1];)
	{
		depth += (text[i] == brackets[1]) - (text[i] == brackets[0]);
		if (depth == 0)
			return i;
	}
	return length;
}

/* The names of a C++ scope and those around it, but for any that have none. */
static const char *
qualified_name(LLVMMetadataRef scope)
{
	const char *name = "";

	for (; scope; scope = outer_scope(scope))
	{
		LLVMMetadataKind kind = LLVMGetMetadataKind(scope);

		if (kind == LLVMDIFileMetadataKind || kind == LLVMDICompileUnitMetadataKind)
			break;

		const char *part = text_of(scope, NAME);
		size_t length = strcmp(part, "operator<=>") == 0
							? strlen(part)
							: length_before_brackets(part, strlen(part), "<>");

		if (length > 0)
			name = qd_format("%.*s%s%s", (int) length, part, *name ? "::" : "", name);
	}
	return name;
}

const char *
qd_path_of(LLVMMetadataRef scope)
{
	LLVMMetadataRef file = LLVMDIScopeGetFile(scope);

	if (!file)
		return "";
	if (!*qd_ir_slot(&names, file))
	{
		unsigned name_length;
		unsigned folder_length;
		const char *name = LLVMDIFileGetFilename(file, &name_length);
		const char *folder = LLVMDIFileGetDirectory(file, &folder_length);
		char *path = name_length > 0 && name[0] != '/' && folder_length > 0
						 ? qd_format("%.*s/%.*s", folder_length, folder, name_length, name)
						 : qd_copy_string(name_length > 0 ? name : "", name_length);
		char *real_path = realpath(path, NULL);

		*qd_ir_slot(&names, file) = real_path ? real_path : path;
	}
	return *qd_ir_slot(&names, file);
}

/* flang drops the name of the main program, so this reads its PROGRAM statement. */
static const char *
main_program_name(LLVMMetadataRef subprogram)
{
	FILE *source = fopen(qd_path_of(subprogram), "r");
	char *line = NULL;
	size_t capacity = 0;
	char name[64] = "main";

	for (unsigned i = 0; source && i < LLVMDISubprogramGetLine(subprogram); i++)
		if (getline(&line, &capacity, source) < 0)
			break;
	for (char *each = line; each && *each; each++)
		*each = (char) tolower((unsigned char) *each);
	if (line)
		(void) sscanf(line, " program %63[a-z0-9_]", name);
	if (source)
		(void) fclose(source);
	free(line);
	return qd_copy_string(name, strlen(name));
}

/* In "_QMsolverFstepPinner", a capital stands before each name. */
static const char *
demangle_fortran(const char *symbol)
{
	QdBuffer name = {0};

	for (const char *each = symbol + strlen("_Q"); *each; each++)
		if (!isupper((unsigned char) *each))
			qd_append_bytes(&name, each, 1);
		else if (name.count > 0 && !isupper((unsigned char) each[1]))
			qd_append(&name, "::");
	return qd_string(&name);
}

const char *
qd_demangle(const char *symbol)
{
	const char *name =
		qd_starts_with(symbol, "_Z") ? __cxa_demangle(symbol, NULL, NULL, NULL) : NULL;

	if (qd_starts_with(symbol, "_Q"))
		return demangle_fortran(symbol);
	if (!name)
		return symbol;

	const char *end = strrchr(name, ')');

	return end ? qd_copy_string(name, length_before_brackets(name, end + 1 - name, "()")) : name;
}

static const char *
name_of_subprogram(LLVMMetadataRef subprogram)
{
	const char *symbol = text_of(subprogram, SYMBOL);

	if (strcmp(symbol, "_QQmain") == 0)
		return main_program_name(subprogram);
	if (qd_ir.is_fortran)
		return qd_starts_with(symbol, "_Q") ? demangle_fortran(symbol) : text_of(subprogram, NAME);
	return *text_of(subprogram, NAME) ? qualified_name(subprogram) : qd_demangle(symbol);
}

static LLVMMetadataRef
subprogram_around(LLVMMetadataRef scope)
{
	while (LLVMGetMetadataKind(scope) != LLVMDISubprogramMetadataKind)
		scope = outer_scope(scope);
	return scope;
}

const char *
qd_name_of_scope(LLVMMetadataRef scope)
{
	scope = subprogram_around(scope);
	if (!*qd_ir_slot(&names, scope))
	{
		const char *name = name_of_subprogram(scope);

		*qd_ir_slot(&names, scope) = (void *) name;
	}
	return *qd_ir_slot(&names, scope);
}

const char *
qd_name_in_source(LLVMValueRef function)
{
	LLVMMetadataRef subprogram = LLVMGetSubprogram(function);
	const char *symbol = qd_ir_name(function);

	/* A traced body has its function's symbol, and more after a dot. */
	return subprogram ? qd_name_of_scope(subprogram)
					  : qd_demangle(qd_copy_string(symbol, strcspn(symbol, ".")));
}

bool
qd_is_system_header(LLVMMetadataRef scope)
{
	const char *path = scope ? qd_path_of(scope) : "";

	return qd_starts_with(path, "/usr/include/") || qd_starts_with(path, "/usr/lib/") ||
		   qd_starts_with(path, "/usr/local/include/") || strstr(path, "/Eigen/src/");
}

bool
qd_is_from_system(LLVMValueRef function)
{
	LLVMMetadataRef subprogram = LLVMGetSubprogram(function);

	return !subprogram || qd_starts_with(qd_ir_name(function), "_FortranA") ||
		   qd_is_system_header(subprogram);
}

bool
qd_is_standard_symbol(const char *symbol)
{
	return qd_starts_with(symbol, "_ZSt") || qd_starts_with(symbol, "_ZNSt") ||
		   qd_starts_with(symbol, "_ZNKSt") || qd_starts_with(symbol, "_ZN9__gnu_cxx") ||
		   qd_starts_with(symbol, "_ZNK9__gnu_cxx");
}

static uint32_t
number_text(const char *text)
{
	return qd_intern_string(&texts, text, strlen(text));
}

uint32_t
qd_origin_of(LLVMValueRef instruction)
{
	LLVMMetadataRef location = LLVMInstructionGetDebugLoc(instruction);
	Origin origin = {.file = number_text("")};

	/* What was inlined from the standard library works for its caller. */
	while (
		location && LLVMDILocationGetInlinedAt(location) &&
		qd_is_standard_symbol(text_of(subprogram_around(LLVMDILocationGetScope(location)), SYMBOL)))
		location = LLVMDILocationGetInlinedAt(location);
	if (location)
	{
		LLVMMetadataRef scope = LLVMDILocationGetScope(location);

		origin.function = number_text(qd_name_of_scope(scope));
		origin.file = number_text(qd_path_of(scope));
		origin.line = LLVMDILocationGetLine(location);
	}
	else
		origin.function = number_text(
			qd_name_in_source(LLVMGetBasicBlockParent(LLVMGetInstructionParent(instruction))));
	return qd_intern_key(&origins, &origin, sizeof(origin)) + 1;
}

void
qd_mark_origin(LLVMValueRef call, uint32_t origin)
{
	LLVMAddCallSiteAttribute(call, LLVMAttributeFunctionIndex,
							 qd_text_attribute(ORIGIN_ATTRIBUTE, qd_format("%u", origin)));
}

uint32_t
qd_marked_origin(LLVMValueRef call)
{
	LLVMAttributeRef mark = LLVMGetCallSiteStringAttribute(
		call, LLVMAttributeFunctionIndex, ORIGIN_ATTRIBUTE, strlen(ORIGIN_ATTRIBUTE));
	unsigned length;

	return mark ? (uint32_t) strtoul(LLVMGetStringAttributeValue(mark, &length), NULL, 10) : 0;
}

LLVMValueRef
qd_origin_constant(uint32_t origin)
{
	while (constants.count <= origin)
		qd_push(&constants, NULL);
	if (!constants.items[origin])
	{
		uint32_t empty = number_text("");
		Origin place =
			origin > 0 ? ((Origin *) origins.bytes.items)[origin - 1] : (Origin){empty, empty, 0};
		LLVMValueRef fields[] = {qd_add_text(texts.strings.items[place.function]),
								 qd_add_text(texts.strings.items[place.file]),
								 qd_int64(place.line)};

		constants.items[origin] = qd_add_struct("qd.origin", fields, QD_LENGTH(fields), true);
	}
	return constants.items[origin];
}
