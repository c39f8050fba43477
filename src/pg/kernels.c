/* Checking a kernel's arguments when it is submitted. */
#include "pg/matrix_store.h"

/* Not the prototypes, among which is a json_object that clashes with jansson's. */
#include "utils/fmgroids.h"

#include "core/kernel/call.h"
#include "core/program/flowchart/json.h"

#define LONGEST_ARGUMENTS 65536

/* Looks a matrix up for the core, and appends "key": id to the JSON members in "ids". */
static void
find_operand(const char *key, const char *name, QdKernelOperand *operand, void *ids)
{
	QdNamedMatrix matrix = qd_named_matrix(qd_text_datum(name));

	operand->matrix_id = matrix.id;
	operand->shape = matrix.shape;
	qd_append_format(ids, "%s\"%s\": " INT64_FORMAT, ((QdBuffer *) ids)->count > 0 ? ", " : "", key,
					 matrix.id);
}

/* Converts jsonb to jansson's form, which the executor reads them from too. */
static json_t *
parse_arguments(Datum args)
{
	const char *text = OidOutputFunctionCall(F_JSONB_OUT, args);
	json_error_t error;

	if (strlen(text) > LONGEST_ARGUMENTS)
		qd_fail(QD_LIMIT_EXCEEDED, "arguments of a kernel are too long",
				.hint = "Store each matrix first, and give its name.");
	text = qd_to_utf8(text, strlen(text));

	json_t *parsed =
		qd_load_json(text, strlen(text), JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, &error);

	if (!parsed)
		qd_fail(QD_BAD_ARGUMENT, "arguments of a kernel cannot be read",
				.hint = "A number must fit a double, and nothing may be nested.");
	return parsed;
}

/* Checks the arguments, and returns the id of each matrix by its key, as in {"a": 7, "b": 9}. */
QD_FUNCTION(qdet_kernel_matrices)
{
	MemoryContext caller = qd_enter();
	QdBuffer ids = {0};

	qd_read_kernel_call(qd_source_of_text(PG_GETARG_TEXT_PP(0))->text,
						parse_arguments(PG_GETARG_DATUM(1)), find_operand, &ids);

	const char *object = MemoryContextStrdup(caller, qd_format("{%s}", qd_string(&ids)));

	qd_leave(caller);
	return OidFunctionCall1(F_JSONB_IN, CStringGetDatum(object));
}
