/*
 * Calls of the runtime. An address goes as an integer, and a hook is declared to touch none of the
 * program's memory, so the optimiser can work around it. One that starts with a pointer may read.
 */
#include "trace/twin/parts.h"

#define MOST_ARGUMENTS 3

/* Instructions of a loop. */
#define MOST_FOR_INLINING 600

/* As LLVM encodes its attribute "memory". */
#define ONLY_OWN_MEMORY 0x0C
#define READS_ALL_MEMORY 0x1D
#define OWN_AND_ARGUMENTS 0x0F

static LLVMAttributeRef
attribute(QdTwins *all, const char *name, uint64_t value)
{
	return LLVMCreateEnumAttribute(all->context, qd_attribute_kind(name), value);
}

LLVMAttributeRef
qd_flag_attribute(QdTwins *all, const char *name)
{
	return attribute(all, name, 0);
}

void
qd_hook_before(QdTwin *twin, LLVMValueRef instruction)
{
	LLVMPositionBuilderBefore(twin->all->builder, instruction);
	LLVMSetCurrentDebugLocation2(twin->all->builder, NULL);
}

static uint64_t
memory_of(LLVMValueRef *arguments, unsigned count)
{
	if (count > 0 && qd_is_ir_pointer(arguments[0]))
		return READS_ALL_MEMORY;
	return count > 0 && qd_is_ir_pointer(arguments[count - 1]) ? OWN_AND_ARGUMENTS
															   : ONLY_OWN_MEMORY;
}

static LLVMValueRef
call_hook(QdTwins *all, const char *name, LLVMTypeRef result, unsigned count,
		  LLVMValueRef *arguments)
{
	static const char *const flags[] = {"nounwind", "willreturn", "nonlazybind", "nocallback"};
	LLVMValueRef hook = LLVMGetNamedFunction(all->module, name);

	if (!hook)
	{
		LLVMTypeRef types[MOST_ARGUMENTS];

		for (unsigned i = 0; i < count; i++)
			types[i] = LLVMTypeOf(arguments[i]);
		hook = LLVMAddFunction(all->module, name, LLVMFunctionType(result, types, count, false));
		for (size_t i = 0; i < QD_LENGTH(flags); i++)
			LLVMAddAttributeAtIndex(hook, LLVMAttributeFunctionIndex,
									qd_flag_attribute(all, flags[i]));
		LLVMAddAttributeAtIndex(hook, LLVMAttributeFunctionIndex,
								attribute(all, "memory", memory_of(arguments, count)));
	}
	return LLVMBuildCall2(all->builder, LLVMGlobalGetValueType(hook), hook, arguments, count, "");
}

LLVMValueRef
qd_call_hook(QdTwin *twin, const char *name, unsigned count, LLVMValueRef *arguments)
{
	return call_hook(twin->all, name, LLVMVoidTypeInContext(twin->all->context), count, arguments);
}

LLVMValueRef
qd_as_word(QdTwin *twin, LLVMValueRef value)
{
	QdTwins *all = twin->all;

	return qd_is_ir_pointer(value) ? LLVMBuildPtrToInt(all->builder, value, all->int64, "")
								   : LLVMBuildIntCast2(all->builder, value, all->int64, false, "");
}

LLVMValueRef
qd_hook_variable(QdTwin *twin, const char *name, LLVMTypeRef type)
{
	LLVMValueRef variable = LLVMGetNamedGlobal(twin->all->module, name);

	return variable ? variable : LLVMAddGlobal(twin->all->module, type, name);
}

void
qd_ask_for_depth(QdTwin *twin)
{
	twin->outer_depth = call_hook(twin->all, "qd_loops_depth", twin->all->int32, 0, NULL);
}

LLVMValueRef
qd_running_depth(QdTwin *twin, const QdIrLoop *loop)
{
	return LLVMBuildAdd(twin->all->builder, twin->outer_depth,
						LLVMConstInt(twin->all->int32, loop ? (uint64_t) loop->depth : 0, false),
						"");
}

static LLVMValueRef
new_shortcut(QdTwins *all)
{
	LLVMTypeRef type = LLVMArrayType2(all->int64, QD_SHORTCUT_WORDS);
	LLVMValueRef shortcut = LLVMAddGlobal(all->module, type, "qd_loops_shortcut");

	LLVMSetInitializer(shortcut, LLVMConstNull(type));
	LLVMSetLinkage(shortcut, LLVMPrivateLinkage);
	return shortcut;
}

/* Whether the builder is in a loop for which longer code pays. */
static bool
is_in_small_loop(QdTwin *twin)
{
	const QdIrLoop *loop = qd_ir_block(&twin->forest, LLVMGetInsertBlock(twin->all->builder))->loop;

	return loop && loop->is_plain && loop->size <= MOST_FOR_INLINING;
}

void
qd_hook_access(QdTwin *twin, LLVMValueRef address, LLVMValueRef size, QdLoopSite site)
{
	unsigned long long bytes = LLVMIsAConstantInt(size) ? LLVMConstIntGetZExtValue(size) : 0;
	LLVMValueRef word = qd_as_word(twin, address);
	LLVMValueRef number = qd_site_number(twin, qd_add_site(twin, site));

	if (bytes != 4 && bytes != 8)
	{
		QD_HOOK(twin, touch, word, qd_as_word(twin, size), number);
		return;
	}

	char *name = qd_format("qd_%sloops_%s%llu", is_in_small_loop(twin) ? "step_" : "",
						   site.kind == QD_SITE_READ ? "read" : "write", bytes);

	qd_call_hook(twin, name, 3, (LLVMValueRef[]){word, number, new_shortcut(twin->all)});
	qd_free(name);
}
