/* The module's table of sites. */
#include "trace/twin/parts.h"

/* Before every constructor of the program's. */
#define PRIORITY 1

uint32_t
qd_site_text(QdTwins *all, const char *text)
{
	if (all->texts.count == 0)
		qd_append_bytes(&all->texts, "", 1);
	if (!text || !*text)
		return 0;

	uint32_t number = qd_intern_string(&all->text_set, text, strlen(text));

	if (number == all->text_starts.count)
	{
		qd_push(&all->text_starts, (uint32_t) all->texts.count);
		qd_append_bytes(&all->texts, text, strlen(text) + 1);
	}
	return all->text_starts.items[number];
}

QdLoopSite
qd_new_site(QdTwin *twin, QdLoopSiteKind kind, QdUserLine line, const QdIrLoop *loop)
{
	return (QdLoopSite){.kind = kind,
						.file = qd_site_text(twin->all, line.file),
						.line = line.line,
						.loop = loop ? loop->site : 0};
}

uint32_t
qd_add_site(QdTwin *twin, QdLoopSite site)
{
	qd_push(&twin->all->sites, site);
	return (uint32_t) twin->all->sites.count;
}

static LLVMValueRef
add_internal(QdTwins *all, const char *name, LLVMValueRef value)
{
	LLVMValueRef global = LLVMAddGlobal(all->module, LLVMTypeOf(value), name);

	LLVMSetInitializer(global, value);
	LLVMSetLinkage(global, LLVMInternalLinkage);
	LLVMSetAlignment(global, sizeof(uint32_t));
	return global;
}

static LLVMValueRef
first_site_variable(QdTwins *all)
{
	if (!all->first_site)
		all->first_site = add_internal(all, "qd_loops_first_site", LLVMConstNull(all->int32));
	return all->first_site;
}

LLVMValueRef
qd_site_number(QdTwin *twin, uint32_t site)
{
	QdTwins *all = twin->all;

	if (!twin->first_site)
	{
		LLVMBuilderRef builder = LLVMCreateBuilderInContext(all->context);

		LLVMPositionBuilderBefore(builder,
								  LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(twin->function)));
		twin->first_site = LLVMBuildLoad2(builder, all->int32, first_site_variable(all), "");
		LLVMDisposeBuilder(builder);
	}
	return LLVMBuildAdd(all->builder, twin->first_site, LLVMConstInt(all->int32, site - 1, false),
						"");
}

static LLVMValueRef
add_bytes(QdTwins *all, const char *name, const void *bytes, size_t size)
{
	LLVMValueRef global =
		add_internal(all, name, LLVMConstStringInContext2(all->context, bytes, size, true));

	LLVMSetGlobalConstant(global, true);
	return global;
}

static LLVMValueRef
add_constructor(QdTwins *all)
{
	LLVMValueRef constructor =
		LLVMAddFunction(all->module, "qd_loops_constructor",
						LLVMFunctionType(LLVMVoidTypeInContext(all->context), NULL, 0, false));
	LLVMValueRef arguments[] = {
		add_bytes(all, "qd_loops_sites", all->sites.items, all->sites.count * sizeof(QdLoopSite)),
		LLVMConstInt(all->int32, all->sites.count, false),
		add_bytes(all, "qd_loops_texts", all->texts.items, all->texts.count)};
	LLVMTypeRef types[] = {LLVMTypeOf(arguments[0]), all->int32, LLVMTypeOf(arguments[2])};
	LLVMTypeRef type = LLVMFunctionType(all->int32, types, QD_LENGTH(types), false);

	LLVMSetLinkage(constructor, LLVMInternalLinkage);
	LLVMPositionBuilderAtEnd(all->builder,
							 LLVMAppendBasicBlockInContext(all->context, constructor, ""));
	LLVMSetCurrentDebugLocation2(all->builder, NULL);
	LLVMBuildStore(all->builder,
				   LLVMBuildCall2(all->builder, type,
								  LLVMAddFunction(all->module, "qd_loops_register", type),
								  arguments, QD_LENGTH(arguments), ""),
				   first_site_variable(all));
	LLVMBuildRetVoid(all->builder);
	return constructor;
}

void
qd_add_site_table(QdTwins *all)
{
	if (all->sites.count == 0)
		return;

	LLVMValueRef constructor = add_constructor(all);
	LLVMValueRef fields[] = {LLVMConstInt(all->int32, PRIORITY, false), constructor,
							 LLVMConstNull(LLVMTypeOf(constructor))};
	LLVMValueRef entry = LLVMConstStructInContext(all->context, fields, QD_LENGTH(fields), false);
	LLVMValueRef list =
		LLVMAddGlobal(all->module, LLVMArrayType2(LLVMTypeOf(entry), 1), "llvm.global_ctors");

	LLVMSetInitializer(list, LLVMConstArray2(LLVMTypeOf(entry), &entry, 1));
	LLVMSetLinkage(list, LLVMAppendingLinkage);
}
