/*
 * Each shape gets three functions, which take the expression and its operands' stamps:
 *
 *     evaluate   counts each step, and gives the result
 *     renew      counts the repeats of the last run, evaluates, and remembers this run
 *     recall     takes the last result if the operands are the same, and otherwise renews
 *
 * Only "renew" stays a function, unless the expression accumulates: then it may well run each time.
 */
#include "trace/instrument/shapes.h"

#include "trace/instrument/origins.h"
#include "trace/runtime/value.h"

typedef struct ShapeCode
{
	LLVMValueRef constant; /* the QdExpressionShape */
	LLVMValueRef evaluate;
	LLVMValueRef renew;
	LLVMValueRef recall;
} ShapeCode;

/* Begins one of the three. */
static LLVMValueRef
begin_function(const QdExpressionShape *shape, const char *name, const char *inlining)
{
	LLVMTypeRef types[1 + QD_MAX_OPERANDS] = {qd_ir.pointer};

	for (int i = 0; i < shape->operand_count; i++)
		types[1 + i] = qd_ir.stamp;

	LLVMValueRef function = LLVMAddFunction(
		qd_ir.module, name, LLVMFunctionType(qd_ir.stamp, types, 1 + shape->operand_count, false));

	LLVMSetLinkage(function, LLVMInternalLinkage);
	qd_add_attribute(function, inlining);
	qd_add_attribute(function, "nounwind");
	LLVMPositionBuilderAtEnd(qd_ir.builder, LLVMAppendBasicBlock(function, ""));
	return function;
}

static LLVMValueRef
build_shape_call(LLVMValueRef callee, LLVMValueRef *arguments)
{
	LLVMValueRef call = LLVMBuildCall2(qd_ir.builder, LLVMGlobalGetValueType(callee), callee,
									   arguments, LLVMCountParams(callee), "");

	LLVMSetInstructionCallConv(call, LLVMGetFunctionCallConv(callee));
	return call;
}

static LLVMValueRef
add_evaluate(const QdExpressionShape *shape)
{
	LLVMValueRef function = begin_function(shape, "qd.evaluate", "alwaysinline");
	LLVMValueRef slots = LLVMBuildAlloca(
		qd_ir.builder, LLVMArrayType2(LLVMInt64Type(), QD_SLOT_COUNT * sizeof(QdStampParts) / 8),
		"");

	QD_BUILD_CALL(LLVMVoidType(), "qd_step_constant", slots);
	for (int i = 0; i < shape->operand_count; i++)
		QD_BUILD_CALL(LLVMVoidType(), "qd_step_operand", slots, qd_int32(i),
					  LLVMGetParam(function, 1 + i));
	for (int i = 0; i < shape->step_count; i++)
	{
		const QdExpressionStep *step = &shape->steps[i];

		QD_BUILD_CALL(LLVMVoidType(), "qd_step_operate", slots, qd_int32(QD_FIRST_STEP_SLOT + i),
					  qd_int32(step->chain), qd_int32(step->slots[0]), qd_int32(step->slots[1]),
					  qd_int32(step->slots[2]));
	}
	if (shape->accumulates)
	{
		const QdExpressionStep *last = &shape->steps[shape->step_count - 1];

		QD_BUILD_CALL(LLVMVoidType(), "qd_step_aim", LLVMGetParam(function, 0), slots,
					  qd_int32(QD_FIRST_STEP_SLOT + shape->step_count - 1),
					  qd_int32(last->slots[last->slots[0] == shape->accumulator]),
					  qd_int32(last->chain));
	}
	LLVMBuildRet(qd_ir.builder,
				 QD_BUILD_CALL(qd_ir.stamp, "qd_step_finish", LLVMGetParam(function, 0), slots,
							   qd_int32(QD_FIRST_STEP_SLOT + shape->step_count - 1)));
	return function;
}

static LLVMValueRef
build_operand_address(LLVMValueRef expression, int operand)
{
	return qd_build_offset(expression,
						   offsetof(QdExpression, operands) + operand * sizeof(QdStamp));
}

/* Where the last result is kept: an accumulator's is the operand that the next run should have. */
static LLVMValueRef
build_result_address(const QdExpressionShape *shape, LLVMValueRef expression)
{
	return shape->accumulates ? build_operand_address(expression, shape->accumulator)
							  : qd_build_offset(expression, offsetof(QdExpression, result));
}

static LLVMValueRef
add_renew(const QdExpressionShape *shape, LLVMValueRef evaluate)
{
	LLVMValueRef function =
		begin_function(shape, "qd.renew", shape->accumulates ? "alwaysinline" : "noinline");
	LLVMValueRef arguments[1 + QD_MAX_OPERANDS];

	/* So that a loop keeps its variables in registers. */
	LLVMSetFunctionCallConv(function, LLVMPreserveMostCallConv);
	LLVMGetParams(function, arguments);
	QD_BUILD_CALL(LLVMVoidType(), "qd_step_settle", arguments[0]);
	for (int i = 0; i < shape->operand_count; i++)
		LLVMBuildStore(qd_ir.builder, arguments[1 + i], build_operand_address(arguments[0], i));

	LLVMValueRef result = build_shape_call(evaluate, arguments);

	LLVMBuildStore(qd_ir.builder, result, build_result_address(shape, arguments[0]));
	LLVMBuildRet(qd_ir.builder, result);
	return function;
}

static LLVMValueRef
add_recall(const QdExpressionShape *shape, LLVMValueRef renew)
{
	LLVMBuilderRef builder = qd_ir.builder;
	LLVMValueRef function = begin_function(shape, "qd.recall", "alwaysinline");
	LLVMBasicBlockRef same = LLVMAppendBasicBlock(function, "");
	LLVMBasicBlockRef different = LLVMAppendBasicBlock(function, "");
	LLVMValueRef arguments[1 + QD_MAX_OPERANDS];
	LLVMValueRef differences = qd_ir.no_stamp;
	LLVMValueRef result = NULL;

	LLVMGetParams(function, arguments);
	if (shape->accumulates)
	{
		result = QD_BUILD_CALL(qd_ir.stamp, "qd_step_stride", arguments[0],
							   arguments[1 + shape->accumulator]);
		differences =
			QD_BUILD_CALL(qd_ir.stamp, "qd_step_check_bound", arguments[0], result, differences);
	}
	for (int i = 0; i < shape->operand_count; i++)
		differences = QD_BUILD_CALL(qd_ir.stamp, "qd_step_compare", arguments[0], qd_int32(i),
									arguments[1 + i], differences);
	LLVMBuildCondBr(builder,
					QD_BUILD_CALL(LLVMInt1Type(), "qd_step_repeat", arguments[0], differences),
					same, different);
	LLVMPositionBuilderAtEnd(builder, same);
	if (shape->accumulates)
		LLVMBuildStore(builder, result, build_result_address(shape, arguments[0]));
	else
		result =
			LLVMBuildLoad2(builder, qd_ir.stamp, build_result_address(shape, arguments[0]), "");
	LLVMBuildRet(builder, result);
	LLVMPositionBuilderAtEnd(builder, different);
	LLVMBuildRet(builder, build_shape_call(renew, arguments));
	return function;
}

static ShapeCode
code_of(const QdExpressionShape *shape)
{
	static QdKeySet shapes;
	static QD_VECTOR(ShapeCode) codes;
	uint32_t number = qd_intern_key(&shapes, shape, sizeof(QdExpressionShape));

	if (number == codes.count)
	{
		LLVMBuilderRef own_builder = qd_ir.builder;
		ShapeCode code = {
			.constant = qd_add_global(
				"qd.shape", LLVMConstString((const char *) shape, sizeof(QdExpressionShape), true),
				true)};

		qd_ir.builder = LLVMCreateBuilder();
		code.evaluate = add_evaluate(shape);
		code.renew = add_renew(shape, code.evaluate);
		code.recall = add_recall(shape, code.renew);
		LLVMDisposeBuilder(qd_ir.builder);
		qd_ir.builder = own_builder;
		qd_push(&codes, code);
	}
	return codes.items[number];
}

/* A QdExpression that has not run. */
static LLVMValueRef
add_expression(const QdExpressionShape *shape, LLVMValueRef shape_constant, uint32_t origin)
{
	LLVMValueRef fields[] = {
		shape_constant, qd_origin_constant(origin),
		LLVMConstNull(LLVMArrayType2(LLVMInt8Type(), offsetof(QdExpression, operands) -
														 offsetof(QdExpression, repeats))),
		LLVMConstReal(LLVMDoubleType(), -1),
		LLVMConstNull(LLVMArrayType2(LLVMDoubleType(), 2 * shape->operand_count - 1))};

	return qd_add_struct("qd.expression", fields, QD_LENGTH(fields), false);
}

LLVMValueRef
qd_build_expression(const QdExpressionShape *shape, const LLVMValueRef *operands, uint32_t origin,
					bool may_repeat)
{
	ShapeCode code = code_of(shape);
	LLVMValueRef arguments[1 + QD_MAX_OPERANDS] = {add_expression(shape, code.constant, origin)};

	for (int i = 0; i < shape->operand_count; i++)
		arguments[1 + i] = operands[i];
	return build_shape_call(may_repeat ? code.recall : code.evaluate, arguments);
}
